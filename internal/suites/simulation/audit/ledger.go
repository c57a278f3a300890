package audit

import (
	"maps"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

func ledgerInvariants() []invariant {
	return []invariant{{"ledger", ledgerAgrees}, {"ledger", ledgerVerifies}, {"closed books", closedBooks}}
}

// balances has the balances that are not zero, debits positive, under keys such as "oms usd".
type balances map[string]decimal.Decimal

func (b balances) add(accountType ledger.AccountType, id, asset string, amount decimal.Decimal) {
	key := ledger.Account{Type: accountType, ID: id}.String() + " " + asset
	if b[key] = b[key].Add(amount); b[key].IsZero() {
		delete(b, key)
	}
}

// cash adds cents or yen.
func (b balances) cash(currency onramp.Currency, accountType ledger.AccountType, id string, minor int64) {
	b.add(accountType, id, string(currency), world.Money(currency, minor))
}

func (b balances) addAll(all []ledger.Balance) balances {
	for _, each := range all {
		b.add(each.Account.Type, each.Account.ID, each.Asset, each.Balance.Decimal)
	}
	return b
}

// ledgerAgrees: once all is settled, each account of the ledger holds what the
// tills, the custodian and the chain say that it should.
func ledgerAgrees(r *review) {
	if !r.settled {
		return
	}
	want, owed := balances{}, map[ledger.Account]bool{}
	r.expectCash(want)
	r.expectPurchases(want, owed)
	r.expectCardMoney(want)
	r.expectPayouts(want)
	expectRemittances(want, r.books.Files)

	now, err := r.host.Ledger.Balances(r.ctx, ledger.BalancesParams{Account: ledger.Account{Type: ledger.AccountBank}})
	if r.failed(err) {
		return
	} else if !now.Complete {
		r.breach("the books are not complete")
	}
	got, end := balances{}, now.At.Add(time.Hour) // a fast clock dates entries ahead
	all, err := r.host.Ledger.Balances(r.ctx, ledger.BalancesParams{At: end})
	r.failed(err)
	got.addAll(all.Data)
	for account := range owed { // which leaves nothing under the type alone
		own, err := r.host.Ledger.Balances(r.ctx, ledger.BalancesParams{At: end, Account: account})
		r.failed(err)
		for _, b := range own.Data {
			got.add(account.Type, account.ID, b.Asset, b.Balance.Decimal)
			got.add(account.Type, "", b.Asset, b.Balance.Neg())
		}
	}
	if !maps.EqualFunc(got, want, decimal.Decimal.Equal) {
		r.breach("the ledger has %v, want %v", got, want)
	}
}

func (r *review) expectCash(want balances) {
	for slip := range r.books.Cash() {
		want.cash(world.CurrencyOf(slip.Network), ledger.AccountRetailNetwork, slip.Network, slip.Cents)
	}
	for _, d := range r.deposits {
		started, currency := r.books.Initiations[d.ResourceID], world.CurrencyOf(d.Network)
		switch {
		case d.ReceivedAt.IsZero():
		case d.Status == retail.StatusReturned:
			want.cash(currency, ledger.AccountRetailNetwork, d.Network, -minorOf(d))
		case d.Frozen:
			want.cash(currency, ledger.AccountFrozen, "", -minorOf(d))
		case d.TransactionID == "":
			want.cash(currency, ledger.AccountUnapplied, d.Network, -minorOf(d))
		case started.Outcome == ordertemplate.Started && d.TransactionID == world.HostPurchase(started.Key):
			want.cash(currency, ledger.AccountInitiator, "", -world.Minor(currency, started.Gross))
		}
	}
}

// expectPurchases also notes the customers' accounts that are not empty.
func (r *review) expectPurchases(want balances, owed map[ledger.Account]bool) {
	networks := map[string]string{}
	for _, d := range r.deposits {
		networks[d.ID] = d.Network
	}
	for _, t := range r.transactions {
		s, currency, own := splitOf(t), currencyOf(t), ledger.Account{Type: ledger.AccountCustomer, ID: t.CustomerID}
		switch {
		case t.SubStatus == transaction.SubStatusRefundCompleted:
			want.cash(currency, ledger.AccountRetailNetwork, networks[t.DepositID], -s.gross)
		case t.Frozen:
			want.cash(currency, ledger.AccountFrozen, "", -s.gross)
		case t.Status == transaction.StatusCompleted:
			sent := r.books.Deliveries[t.DeliveryKey].Amount
			wallet := ""
			if r.rules.Payouts {
				wallet = world.FeeWallet
			}
			if t.RefundPaid {
				want.cash(currency, ledger.AccountRetailNetwork, networks[t.DepositID], -s.gross)
				want.cash(currency, ledger.AccountLoss, "", s.gross)
			}
			want.cash(currency, ledger.AccountDeveloper, wallet, -s.developer-sponsored(t))
			want.cash(currency, ledger.AccountDeveloper, "", sponsored(t))
			want.cash(currency, ledger.AccountOMS, "", -s.oms)
			want.cash(currency, ledger.AccountGas, "", -world.GasCents)
			want.cash(currency, ledger.AccountConversion, "", -s.net)
			want.add(ledger.AccountConversion, "", "usdc", sent)
			want.add(ledger.AccountCustody, "polygon", "usdc", sent.Neg())
		case t.Status == transaction.StatusFailed:
			own.Type = ledger.AccountRefunds
			fallthrough
		default:
			want.cash(currency, own.Type, own.ID, -s.gross)
			owed[own] = true
		}
	}
}

func (r *review) expectCardMoney(want balances) {
	for _, p := range r.cardPayments {
		transfer, _ := r.books.Transfer(p.TransactionHash)
		held := world.Cents(transfer.Received()[p.Sender]).Sub(p.Returned.Decimal)
		owed := ledger.AccountCardOwed
		if p.Frozen {
			owed = ledger.AccountFrozen
		}
		want.add(ledger.AccountCardTreasury, "", "eure", held)
		want.add(ledger.AccountCardSales, "", "eure", p.Applied.Neg())
		want.add(owed, "", "eure", p.Applied.Sub(held))
	}
}

// ledgerVerifies: the ledger's own check finds nothing.
func ledgerVerifies(r *review) {
	if !r.settled {
		return
	}
	verification, err := r.host.Ledger.Verify(r.ctx)
	r.failed(err)
	for _, difference := range verification.Differences {
		r.breach("%+v", difference)
	}
}

// closedBooks: balances that were reported complete never change, whatever
// commits were in flight and however the clocks differed.
func closedBooks(r *review) {
	for _, closing := range r.books.Closings {
		if !r.settled {
			return
		}
		again, err := r.host.Ledger.Balances(r.ctx, ledger.BalancesParams{At: closing.At})
		then, now := balances{}.addAll(closing.Data), balances{}.addAll(again.Data)
		if !r.failed(err) && !maps.EqualFunc(then, now, decimal.Decimal.Equal) {
			r.breach("the balances at %s were complete as %v, and are now %v", closing.At, then, now)
		}
	}
}
