package ledger

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// IncomeParams is a period, as in [ListParams].
type IncomeParams struct {
	From, To time.Time
}

// IncomeStatement is what the host earned and spent in a period.
type IncomeStatement struct {
	// From is zero if the period starts with the books. To is excluded.
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	// Complete is as in [Balances].
	Complete bool `json:"complete"`
	// Data has an element for each asset, since assets cannot be added together.
	Data []Income `json:"data"`
}

// MarshalJSON writes an unset From as null.
func (s IncomeStatement) MarshalJSON() ([]byte, error) {
	type plain IncomeStatement
	return json.Marshal(struct {
		plain
		From *time.Time `json:"from"`
	}{plain(s), null.IfZero(s.From)})
}

// Income is the result of a period in one asset.
type Income struct {
	Asset string `json:"asset"`
	// Rows has each type of revenue, which is positive, and of expense, which is negative.
	Rows     []IncomeRow   `json:"rows"`
	Revenue  onramp.Amount `json:"revenue"`
	Expenses onramp.Amount `json:"expenses"`
	// Net is Revenue less Expenses, so a profit is positive.
	Net onramp.Amount `json:"net"`

	// Volume is the cash of the purchases that completed, and Fees is their OMS
	// and developer fees. Neither counts an operator's entry or a payout.
	Volume onramp.Amount `json:"volume"`
	Fees   onramp.Amount `json:"fees"`
}

// IncomeRow is what all the accounts of one type add to the net.
type IncomeRow struct {
	Type   AccountType   `json:"type"`
	Amount onramp.Amount `json:"amount"`
}

// Income returns the income statement of a period. Developer fees are no part of
// it, since the host owes them to their wallets.
func (s *Service) Income(ctx context.Context, params IncomeParams) (IncomeStatement, error) {
	w, err := s.window(ctx, ListParams{From: params.From, To: params.To})
	if err != nil {
		return IncomeStatement{}, err
	}
	change, steady, err := steadily(ctx, s, func(u *write.Unit) (sums, bool, error) {
		change, err := s.changeByType(u, w.start, w.end)
		return change, w.closed || params.From.IsZero(), err
	})
	if err != nil {
		return IncomeStatement{}, err
	}
	return IncomeStatement{From: params.From.UTC(), To: w.at.Add(time.Millisecond), Complete: w.complete && steady, Data: incomeOf(change)}, nil
}

// changeByType returns the sums of a period, for each type of account.
func (s *Service) changeByType(u *write.Unit, start, end position) (sums, error) {
	change := sums{}
	if !start.before(end) {
		return change, nil
	}
	opening, openingErr := s.sharedSums(u, Account{}, start)
	closing, closingErr := s.sharedSums(u, Account{}, end)
	for h, each := range closing {
		change.add(holding{Account{Type: h.account.Type}, h.asset}, each)
	}
	for h, each := range opening {
		change.add(holding{Account{Type: h.account.Type}, h.asset}, each.negated())
	}
	return change, cmp.Or(openingErr, closingErr)
}

func incomeOf(change sums) []Income {
	byAsset := map[string]Income{}
	for _, h := range change.holdings() {
		each, class := change[h], classOf(h.account.Type)
		sold := each.credits.Sub(each.otherCredits)
		counts, purchased := class == revenues || class == expenses, takesPurchases(h.account.Type) && !sold.IsZero()
		if each.isZero() || !counts && !purchased {
			continue
		}
		income, found := byAsset[h.asset]
		if zero := amountOf(h.asset, decimal.Zero); !found {
			income = Income{Asset: h.asset, Rows: []IncomeRow{}, Revenue: zero, Expenses: zero, Net: zero, Volume: zero, Fees: zero}
		}
		if purchased {
			income.Volume.Decimal = income.Volume.Add(sold)
			if h.account.Type == AccountOMS || h.account.Type == AccountDeveloper {
				income.Fees.Decimal = income.Fees.Add(sold)
			}
		}
		if gain := each.credits.Sub(each.debits); counts {
			income.Rows, income.Net.Decimal = append(income.Rows, IncomeRow{h.account.Type, amountOf(h.asset, gain)}), income.Net.Add(gain)
			if class == revenues {
				income.Revenue.Decimal = income.Revenue.Add(gain)
			} else {
				income.Expenses.Decimal = income.Expenses.Sub(gain)
			}
		}
		byAsset[h.asset] = income
	}
	data := make([]Income, 0, len(byAsset))
	for _, asset := range slices.Sorted(maps.Keys(byAsset)) {
		data = append(data, byAsset[asset])
	}
	return data
}

// Debts is what the host owes at an instant.
type Debts struct {
	At time.Time `json:"at"`
	// Complete is as in [Balances].
	Complete bool   `json:"complete"`
	Data     []Debt `json:"data"`
}

// Debt is what is owed in one asset on one account. It is negative if too much was paid.
type Debt struct {
	Account Account       `json:"account"`
	Asset   string        `json:"asset"`
	Amount  onramp.Amount `json:"amount"`
}

// OwedParams selects the instant of [Service.Owed].
type OwedParams struct {
	// At is inclusive, and is now by default.
	At time.Time
}

// Owed returns every liability that is not zero. Each fee wallet is listed, and
// customers' accounts are summed by type. A retail network is listed if the host
// owes it money.
func (s *Service) Owed(ctx context.Context, params OwedParams) (Debts, error) {
	balances, err := s.Balances(ctx, BalancesParams{At: params.At})
	if err != nil {
		return Debts{}, err
	}
	debts := Debts{At: balances.At, Complete: balances.Complete, Data: []Debt{}}
	for _, b := range balances.Data {
		if classOf(b.Account.Type) == liabilities && !b.Balance.IsZero() || b.Account.Type == AccountRetailNetwork && b.Balance.IsNegative() {
			debts.Data = append(debts.Data, Debt{b.Account, b.Asset, amountOf(b.Asset, b.Balance.Neg())})
		}
	}
	return debts, nil
}
