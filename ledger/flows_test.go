package ledger_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

// purchase is the books after 200.00 has bought 192 USDC.
func purchase() figures {
	return figures{
		"retail_network:greendot usd": "200.00", "oms usd": "-5.00", "developer:wlt_fees usd": "-3.00",
		"conversion usd": "-192.00", "conversion usdc": "192.00", "custody:polygon usdc": "-192.00",
	}
}

func holding(account string) figures {
	return figures{"retail_network:greendot usd": "200.00", account + " usd": "-200.00"}
}

func TestAPurchaseKeepsThePostingsOfItsTransaction(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		deposit := pay(b.Env, b.Customer(), "200.00")
		b.Wait(time.Second)
		b.expect("after delivery", purchase())

		own := ft.Must(b.Transactions.Postings(t.Context(), deposit.TransactionID))(t)
		for i := range own {
			own[i].BookedAt = own[i].Date
		}
		ft.Equal(t, "postings", b.all(ledger.ListParams{}), own)
		ft.Equal(t, "the transaction's", ft.Must(b.PostingsOf(t.Context(), deposit.TransactionID))(t), b.all(ledger.ListParams{}))
		ft.Equal(t, "the deposit's", ft.Must(b.PostingsOf(t.Context(), deposit.ID))(t), []ledger.Posting{})
	})
}

type initiator ordertemplate.InitiationResult

func (i initiator) Initiate(context.Context, ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	return ordertemplate.InitiationResult(i), nil
}

func answering(outcome ordertemplate.Outcome, transactionID string) func(*sandbox.Wiring) {
	return func(w *sandbox.Wiring) {
		w.Templates.Initiator = initiator{Outcome: outcome, TransactionID: transactionID}
	}
}

// story is some cash's way through the flows. After each step it says what the books hold.
type story struct {
	wiring func(*sandbox.Wiring)
	run    func(e *ft.Env, then func(string, figures))
}

func stories() map[string]story {
	payTemplate := func(e *ft.Env) {
		params := ft.TemplateParams(e.Customer(), greenDot, "200.00")
		params.DeveloperFees = ft.DeveloperFees()
		e.Deposit(e.Payment(greenDot, ft.Must(e.Templates.Create(e.T.Context(), params))(e.T).Barcode, "200.00"))
	}
	return map[string]story{
		"stray cash is frozen and returned": {run: func(e *ft.Env, then func(string, figures)) {
			id := e.Deposit(e.Payment(greenDot, "0", "200.00")).ID
			then("as reported", holding("unapplied:greendot"))
			for range 2 {
				act(e, e.Till.Freeze, id)
				then("frozen", holding("frozen"))
				act(e, e.Till.Unfreeze, id)
				then("unfrozen", holding("unapplied:greendot"))
			}
			act(e, e.Till.Return, id)
			then("returned", figures{})
		}},
		"late cash is applied": {run: func(e *ft.Env, then func(string, figures)) {
			payment := e.Payment(greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code, "200.00")
			e.Authorize(payment)
			e.Wait(13 * time.Hour)
			then("with no cash yet", figures{})
			id := e.Deposit(payment).ID
			then("as reported", holding("unapplied:greendot"))
			act(e, e.Till.Apply, id)
			then("applied", purchase())
		}},
		"late cash is returned": {run: func(e *ft.Env, then func(string, figures)) {
			id := pay(e, e.Customer(), "600.00").ID
			then("as reported", figures{"retail_network:greendot usd": "600.00", "unapplied:greendot usd": "-600.00"})
			act(e, e.Till.Return, id)
			then("returned", figures{})
		}},
		"cash arrives in an outage": {run: func(e *ft.Env, then func(string, figures)) {
			payment := e.Payment(greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code, "200.00")
			ft.Must(0, e.World.SetDown(e.T.Context(), sandbox.ProviderRateSource, true))(e.T)
			ft.Equal(e.T, "the till's answer", ft.Fault(e.Till.Deposit(e.T.Context(), payment)), "unavailable")
			then("as received", holding("unapplied:greendot"))
			ft.Must(0, e.World.SetDown(e.T.Context(), sandbox.ProviderRateSource, false))(e.T)
			e.Deposit(payment)
			then("judged", purchase())
		}},
		"a review ends in a refund": {run: func(e *ft.Env, then func(string, figures)) {
			id := pay(e, e.Customer(func(c *sandbox.Customer) { c.Review = true }), "200.00").TransactionID
			then("under review", holding("customer"))
			act(e, e.Transactions.Freeze, id)
			then("frozen", holding("frozen"))
			act(e, e.Transactions.Unfreeze, id)
			act(e, e.Transactions.Reject, id)
			then("rejected", holding("refunds"))
			act(e, e.Transactions.Freeze, id)
			then("frozen again", holding("frozen"))
			act(e, e.Transactions.Unfreeze, id)
			act(e, e.Transactions.CompleteRefund, id)
			then("refunded", figures{})
		}},
		"the initiator approves": {answering(ordertemplate.Approved, ""), func(e *ft.Env, then func(string, figures)) {
			payTemplate(e)
			then("delivered", purchase())
		}},
		"the initiator refuses": {answering(ordertemplate.Refused, ""), func(e *ft.Env, then func(string, figures)) {
			payTemplate(e)
			then("refused", holding("unapplied:greendot"))
		}},
		"the host starts the purchase": {answering(ordertemplate.Started, "order-1"), func(e *ft.Env, then func(string, figures)) {
			payTemplate(e)
			then("started", holding("initiator"))
		}},
		"under an id like the library's": {answering(ordertemplate.Started, "txn_01JGFJJZ000000000000000000"), func(e *ft.Env, then func(string, figures)) {
			payTemplate(e)
			then("started", holding("initiator"))
		}},
	}
}

func act[T any](e *ft.Env, action func(context.Context, string, onramp.Audit) (T, error), id string) {
	e.T.Helper()
	ft.Must(action(e.T.Context(), id, ft.Operator()))(e.T)
}

func (s story) wire(w *sandbox.Wiring) {
	if s.wiring != nil {
		s.wiring(w)
	}
}

func TestEveryDollarIsInTheBooksAtEveryStep(t *testing.T) {
	t.Parallel()
	for name, s := range stories() {
		for _, step := range []time.Duration{0, time.Minute} { // with 0, every entry has the same date
			t.Run(name+"/"+step.String(), func(t *testing.T) {
				b := newBooks(t, ft.Memory(t), s.wire)
				s.run(b.Env, func(when string, want figures) {
					b.expect(when, want)
					b.Wait(step)
				})
			})
		}
	}
}

func TestCardMoneyIsInTheBooks(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		ctx := t.Context()
		order := ft.Must(b.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: b.Customer(), Virtual: false}))(t)
		order.Payment.AmountDue.Decimal = ft.Dec("31.000000000000000001")
		hash := ft.Must(b.World.Pay(ctx, order))(t)
		ft.Must(b.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
		ft.Must(b.CardOrders.ConfirmPayment(ctx, order.ID))(t)
		b.expect("paid", figures{"card_treasury eure": "31.000000000000000001", "card_sales eure": "-30.23", "card_owed eure": "-0.770000000000000001"})

		id := ft.Must(b.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{}))(t).Data[0].ID
		act(b.Env, b.CardOrders.FreezePayment, id)
		b.expect("frozen", figures{"card_treasury eure": "31.000000000000000001", "card_sales eure": "-30.23", "frozen eure": "-0.770000000000000001"})
		act(b.Env, b.CardOrders.UnfreezePayment, id)
		act(b.Env, b.CardOrders.Refund, order.ID)
		b.expect("refunded", figures{"card_treasury eure": "31.000000000000000001", "card_owed eure": "-31.000000000000000001"})
		ft.Must(b.CardOrders.ReturnPayment(ctx, id, cardorder.ReturnPaymentParams{Audit: ft.Operator()}))(t)
		b.expect("returned", figures{})

		var types []ledger.PostingType
		for _, p := range b.all(ledger.ListParams{}) {
			types = append(types, p.Type)
		}
		ft.Equal(t, "postings", types, []ledger.PostingType{
			ledger.PostingCardReceived, ledger.PostingCardApplied, ledger.PostingFreeze, ledger.PostingUnfreeze,
			ledger.PostingCardRefunded, ledger.PostingCardReturned,
		})
	})
}

func TestSponsoredGasIsTheDevelopersCost(t *testing.T) {
	b := newBooks(t, ft.Memory(t), func(w *sandbox.Wiring) {
		w.Pricing.Rates = pricing.FixedRates{"usdc": {Rate: ft.Dec("1"), Gas: ft.Dec("0.25")}}
	})
	params := ft.CashInParams(b.Customer(), greenDot)
	params.SponsorGas = true
	b.Deposit(b.Payment(greenDot, ft.Must(b.CashIns.Create(t.Context(), params))(t).Instructions.Code, "200.00"))
	want := purchase()
	want["developer usd"], want["gas usd"] = "0.25", "-0.25"
	b.expect("after delivery", want)
}

func TestANetworksPaymentIsInTheBooks(t *testing.T) {
	for paid, want := range map[string]figures{
		"196.05": {"bank usd": "196.05"},
		"190.00": {"bank usd": "190.00", "retail_network:greendot usd": "6.05"},
		"0.00":   {"retail_network:greendot usd": "196.05"},
	} {
		b := newBooks(t, ft.Memory(t))
		settlements := ft.Must(settlement.New(b.Core, settlement.Config{}))(t)
		payment, from := b.Payment(greenDot, "0", "200.00"), b.Clock.Now().Truncate(day)
		b.Deposit(payment)
		b.Wait(day)
		file := strings.NewReader("reference,amount,commission\n" + payment.Reference + ",200.00,3.95\n")
		id := ft.Must(settlements.Import(t.Context(), settlement.ImportParams{Network: greenDot, From: from, To: from.Add(day), File: file}))(t).ID
		b.expect("imported", holding("unapplied:greendot"))

		ft.Must(settlements.RecordPayment(t.Context(), id, settlement.RecordPaymentParams{Amount: ft.Dec(paid), Audit: ft.Operator()}))(t)
		want["unapplied:greendot usd"], want["commission:greendot usd"] = "-200.00", "3.95"
		b.expect("paid "+paid, want)
	}
}
