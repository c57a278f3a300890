package audit

import (
	"maps"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/transaction"
)

type account struct {
	asset string
	role  onramp.AccountType
}

// postings: each transaction's entries leave every account with what the till
// took, the terms say and the custodian sent.
func postings(r *review) {
	for _, t := range r.transactions {
		credit := map[account]decimal.Decimal{}
		for _, p := range r.postings[t.ID] {
			from, to := account{p.Asset, p.Debit.Type}, account{p.Asset, p.Credit.Type}
			credit[from] = credit[from].Sub(p.Amount.Decimal)
			credit[to] = credit[to].Add(p.Amount.Decimal)
		}
		maps.DeleteFunc(credit, func(_ account, balance decimal.Decimal) bool { return balance.IsZero() })
		if want := r.balancesOf(t); !maps.EqualFunc(credit, want, decimal.Decimal.Equal) {
			r.breach("%s is %s and credits %v, want %v", t.ID, r.status[t.ID], credit, want)
		}
	}
}

func (r *review) balancesOf(t transaction.Transaction) map[account]decimal.Decimal {
	s := splitOf(t)
	credit := map[account]decimal.Decimal{}
	cash := func(role onramp.AccountType, minor int64) {
		credit[account{t.Source.Asset, role}] = world.Money(currencyOf(t), minor)
	}
	cash(ledger.AccountRetailNetwork, -s.gross)
	switch {
	case t.SubStatus == transaction.SubStatusRefundCompleted:
		return nil
	case t.Status == transaction.StatusFailed:
		cash(ledger.AccountRefunds, s.gross)
	case t.Status == transaction.StatusProcessing:
		cash(ledger.AccountCustomer, s.gross)
	default:
		cash(ledger.AccountDeveloper, s.developer)
		cash(ledger.AccountOMS, s.oms)
		cash(ledger.AccountGas, world.GasCents)
		cash(ledger.AccountConversion, s.net)
		if t.RefundPaid {
			delete(credit, account{t.Source.Asset, ledger.AccountRetailNetwork})
			cash(ledger.AccountLoss, -s.gross)
		}
		sent := r.books.Deliveries[t.DeliveryKey].Amount
		credit[account{"usdc", ledger.AccountCustody}] = sent
		credit[account{"usdc", ledger.AccountConversion}] = sent.Neg()
	}
	return credit
}
