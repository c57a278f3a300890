package transaction_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
)

// ledger takes postings as a host would, and fails the test if an old one changes.
type ledger struct {
	postings []onramp.Posting
	balances map[string]decimal.Decimal
}

func (l *ledger) expect(e *ft.Env, id string, want map[string]decimal.Decimal) {
	t, postings := e.T, ft.Must(e.Transactions.Postings(e.T.Context(), id))(e.T)
	t.Helper()
	ft.Equal(t, "old postings", postings[:len(l.postings)], l.postings)
	for _, p := range postings[len(l.postings):] {
		ft.Equal(t, "posting", []any{p.ID, p.Date, p.Amount.IsPositive()}, []any{fmt.Sprint(id, ".", len(l.postings)+1), e.Clock.Now(), true})
		debit, credit := p.Asset+" "+string(p.Debit.Type), p.Asset+" "+string(p.Credit.Type)
		l.balances[debit], l.balances[credit] = l.balances[debit].Add(p.Amount.Decimal), l.balances[credit].Sub(p.Amount.Decimal)
		l.postings = append(l.postings, p)
	}
	for _, balances := range []map[string]decimal.Decimal{l.balances, want} {
		maps.DeleteFunc(balances, func(_ string, d decimal.Decimal) bool { return d.IsZero() })
	}
	ft.Equal(t, "balances", l.balances, want)
}

func TestCashIsPostedInItsOwnCurrency(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := e.Deposit(e.Payment(sandbox.Konbini, e.Template(e.Customer(), sandbox.Konbini, "5000").Barcode, "5000"))
	e.Wait(0)
	txn := get(e, ft.Must(e.Till.Get(t.Context(), id.ID))(t).TransactionID)
	ft.Equal(t, "yen", []string{txn.Source.Asset, balances(e, txn.ID)["jpy retail_network"]}, []string{"jpy", "5000"})
}

func TestPostingsAccountForEveryCentInEveryState(t *testing.T) {
	type balances = map[string]decimal.Decimal
	e, random, ctx := ft.New(t, ft.Memory(t)), rand.New(rand.NewPCG(5, 6)), t.Context()
	for round := range 150 {
		gas, gross := decimal.New(random.Int64N(3)*random.Int64N(100), -2), decimal.New(2000+random.Int64N(48001), -2)
		ft.Must(0, e.World.SetQuote(ctx, "usdc", pricing.Quote{Rate: decimal.New(1+random.Int64N(1e9), -8), Gas: gas}))(t)
		params := ft.CashInParams(e.Customer(reviewed, delivery([]sandbox.Behavior{sandbox.Succeed, sandbox.Refuse}[round%2])), greenDot)
		params.SponsorGas = random.IntN(2) == 0
		params.DeveloperFees = []fees.Rule{fees.Percentage(decimal.New(random.Int64N(300), -3)), fees.Fixed(decimal.New(random.Int64N(3), 0))}[:random.IntN(3)]
		id := e.Deposit(e.Payment(greenDot, ft.Must(e.CashIns.Create(ctx, params))(t).Instructions.Code, gross.String())).TransactionID

		books := ledger{[]onramp.Posting{}, balances{}}
		for range 2 { // taken, then under review
			books.expect(e, id, balances{"usd retail_network": gross, "usd customer": gross.Neg()})
			e.Wait(time.Second)
		}
		if round%5 == 0 {
			ft.Must(e.Transactions.Reject(ctx, id, ft.Operator()))(t)
		} else {
			ft.Must(e.Transactions.Approve(ctx, id, ft.Operator()))(t)
			e.Wait(0)
		}
		if round%2 == 1 || round%5 == 0 {
			books.expect(e, id, balances{"usd retail_network": gross, "usd refunds": gross.Neg()})
			e.Wait(time.Second)
			ft.Must(e.Transactions.CompleteRefund(ctx, id, ft.Operator()))(t)
			books.expect(e, id, balances{})
			continue
		}
		txn := get(e, id)
		earned, crypto := txn.Source.FeesDeducted.Developer.Decimal, txn.Destination.AmountNet.Decimal
		if params.SponsorGas {
			earned = earned.Sub(gas)
		}
		books.expect(e, id, balances{
			"usd retail_network": gross, "usd developer": earned.Neg(), "usd oms": txn.Source.FeesDeducted.OMS.Neg(), "usd gas": gas.Neg(),
			"usd conversion": txn.Source.AmountNet.Neg(), "usdc conversion": crypto, "usdc custody": crypto.Neg(),
		})
	}
}
