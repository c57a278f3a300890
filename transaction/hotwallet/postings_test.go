package hotwallet_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
)

func TestTheLedgerHasTheGasThatWasReallySpent(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.finalize() // before there is a ledger, so that the catch-up has to find it
	books := flowtest.Must(ledger.New(r.Core, ledger.Config{}))(t)
	r.buy(2, 3)
	r.finalize()
	r.paid(1, 2, 3)

	var spent decimal.Decimal
	receipts, _ := r.chain.Receipts()
	for _, receipt := range receipts {
		spent = spent.Add(decimal.New(receipt.GasUsed*receipt.Price, -18))
	}
	got := map[string]decimal.Decimal{}
	for _, b := range flowtest.Must(books.Balances(r.ctx, ledger.BalancesParams{}))(t).Data {
		if b.Asset == "eth" {
			got[b.Account.String()] = b.Balance.Decimal
		}
	}
	flowtest.Equal(t, "balances", got, map[string]decimal.Decimal{"gas_spent:polygon": spent, "custody:polygon": spent.Neg()})
	flowtest.Equal(t, "differences", flowtest.Must(books.Verify(r.ctx))(t).Differences, []ledger.Difference{})

	gas := flowtest.Must(books.Postings(r.ctx, ledger.ListParams{Account: ledger.Account{Type: ledger.AccountGasSpent}}))(t).Data
	flowtest.Equal(t, "the first memo", gas[0].Memo, r.transaction(1).Destination.TxHash)
	flowtest.Equal(t, "the transfer's postings", flowtest.Must(books.PostingsOf(r.ctx, gas[0].ResourceID))(t), gas[:1])
}
