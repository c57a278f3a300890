package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
)

// amountOf returns a sum that prints with its asset's decimals.
func amountOf(asset string, sum decimal.Decimal) onramp.Amount {
	return onramp.Currency(asset).Amount(sum)
}

// holding is one asset in one account.
type holding struct {
	account Account
	asset   string
}

// sums holds the debits and credits of each holding.
type sums map[holding]sides

type sides struct {
	debits, credits decimal.Decimal
	// otherCredits is the part of credits that no purchase paid, on an account that purchases pay.
	otherCredits decimal.Decimal
}

func (s sides) negated() sides { return sides{s.debits.Neg(), s.credits.Neg(), s.otherCredits.Neg()} }

func (s sides) isZero() bool { return s.debits.IsZero() && s.credits.IsZero() }

// takesPurchases picks out the accounts among which a purchase's cash is shared.
func takesPurchases(t AccountType) bool {
	return t == AccountOMS || t == AccountDeveloper || t == AccountGas || t == AccountConversion
}

func (s sums) add(h holding, more sides) {
	total := s[h]
	if !more.debits.IsZero() {
		total.debits = total.debits.Add(more.debits)
	}
	if !more.credits.IsZero() {
		total.credits = total.credits.Add(more.credits)
	}
	if !more.otherCredits.IsZero() {
		total.otherCredits = total.otherCredits.Add(more.otherCredits)
	}
	s[h] = total
}

func (s sums) addAll(other sums) {
	for h, more := range other {
		s.add(h, more)
	}
}

// post adds the sides of a posting that a filter selects.
func (s sums) post(p Posting, filter Account) {
	if selects(filter, p.Debit) {
		s.add(holding{shownAs(p.Debit, filter), p.Asset}, sides{debits: p.Amount.Decimal})
	}
	if selects(filter, p.Credit) {
		credit := sides{credits: p.Amount.Decimal}
		if takesPurchases(p.Credit.Type) && (p.Debit.Type != AccountCustomer || p.Type == PostingManual) {
			credit.otherCredits = credit.credits
		}
		s.add(holding{shownAs(p.Credit, filter), p.Asset}, credit)
	}
}

// beyond takes other away from s, and returns the holdings that are left over.
func (s sums) beyond(other sums) []Balance {
	for h, each := range other {
		s.add(h, each.negated())
	}
	maps.DeleteFunc(s, func(_ holding, left sides) bool { return left.isZero() })
	return s.balances()
}

// shownAs sums customers' accounts by type, unless the filter asks for one.
func shownAs(account, filter Account) Account {
	if account == filter {
		return account
	}
	return summed(account)
}

func (s sums) holdings() []holding {
	return slices.SortedFunc(maps.Keys(s), func(a, b holding) int {
		return cmp.Or(compareAccounts(a.account, b.account), cmp.Compare(a.asset, b.asset))
	})
}

func (s sums) balances() []Balance {
	balances := make([]Balance, 0, len(s))
	for _, h := range s.holdings() {
		debits, credits := s[h].debits, s[h].credits
		balances = append(balances, Balance{
			Account: h.account, Asset: h.asset,
			Debits: amountOf(h.asset, debits), Credits: amountOf(h.asset, credits), Balance: amountOf(h.asset, debits.Sub(credits)),
		})
	}
	return balances
}

// storedSum is one of sums, in a record.
type storedSum struct {
	Account      books.Account `json:"account"`
	Asset        string        `json:"asset"`
	Debits       onramp.Amount `json:"debits"`
	Credits      onramp.Amount `json:"credits"`
	OtherCredits onramp.Amount `json:"otherCredits,omitzero"`
}

func (s sums) toStore() []storedSum {
	stored := make([]storedSum, 0, len(s))
	for _, b := range s.balances() {
		stored = append(stored, storedSum{storedAccount(b.Account), b.Asset, b.Debits, b.Credits, onramp.Amount{Decimal: s[holding{b.Account, b.Asset}].otherCredits}})
	}
	return stored
}

// addStored adds the sums that a filter selects.
func (s sums) addStored(stored []storedSum, filter Account) {
	for _, sum := range stored {
		if account := sum.Account.Public(); selects(filter, account) {
			s.add(holding{account, sum.Asset}, sides{sum.Debits.Decimal, sum.Credits.Decimal, sum.OtherCredits.Decimal})
		}
	}
}
