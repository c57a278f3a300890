package backoffice_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

// The markers, in a form that a card can carry too.
const (
	personal   = "ZYXPERSON"
	compliance = "ZYXREVIEW"
)

// marked is a customer with a settled history, and a marker in all its free text.
type marked struct {
	*flowtest.Env
	customer string
	keyed    cashin.CreateParams

	mu       sync.Mutex
	healthy  bool
	received []onramp.Event
}

// Deliver fails a purchase of 100.00, after an outage, in words that quote it.
func (m *marked) Deliver(_ context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	switch {
	case !d.Amount.Equal(flowtest.Dec("95")):
		return transaction.DeliveryResult{Outcome: transaction.Delivered}, nil
	case m.Clock.Now().Hour() < 15:
		return transaction.DeliveryResult{}, errors.New("no answer about " + personal)
	}
	return transaction.DeliveryResult{Outcome: transaction.Failed, Failure: transaction.Failure{Message: personal}}, nil
}

func (m *marked) Screen(_ context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	if t.Source.AmountGross.Equal(flowtest.Dec("300")) {
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: compliance}, nil
	}
	return transaction.ScreeningResult{Verdict: transaction.Clear}, nil
}

func (m *marked) Initiate(context.Context, ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	return ordertemplate.InitiationResult{Outcome: ordertemplate.Refused, Reason: personal}, nil
}

func (m *marked) receive(_ context.Context, event onramp.Event) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.healthy && bytes.Contains(event.Data, []byte(personal)) {
		return errors.New("cannot take " + personal)
	}
	m.received = append(m.received, event)
	return nil
}

func (m *marked) wire(w *sandbox.Wiring) {
	w.Transactions.Deliverer, w.Transactions.Screener, w.Templates.Initiator = m, m, m
}

func (m *marked) subscribe(env *flowtest.Env) {
	m.ok(webhook.New(env.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "crm", Handler: webhook.Func(m.receive)}}}))
}

func (m *marked) ok(_ any, err error) {
	m.T.Helper()
	flowtest.Must(0, err)(m.T)
}

func newMarked(env *flowtest.Env) *marked {
	m := &marked{}
	m.Env = env.Instance(m.wire)
	m.subscribe(m.Env)
	m.customer = m.Customer(func(c *sandbox.Customer) { c.Name, c.Address.Address1 = personal, personal })
	m.payCash()
	m.orderCards()
	m.Wait(2 * time.Hour)
	return m
}

func (m *marked) payCash() {
	ctx, t, metadata := m.T.Context(), m.T, map[string]string{personal: personal}
	note, review := onramp.Audit{Actor: "ops", Note: personal}, onramp.Audit{Actor: "officer", Note: compliance}
	pay := func(amount string) retail.Deposit {
		m.keyed = flowtest.CashInParams(m.customer, sandbox.GreenDot)
		m.keyed.IdempotencyKey, m.keyed.Metadata = personal+amount, metadata
		return m.Deposit(m.Payment(sandbox.GreenDot, flowtest.Must(m.CashIns.Create(ctx, m.keyed))(t).Instructions.Code, amount))
	}
	failing, held, stray := pay("100").TransactionID, pay("300").TransactionID, pay("900").ID
	pay("200")
	m.Wait(0)
	m.Wait(2 * time.Hour)
	m.ok(m.Transactions.Retry(ctx, failing, note))
	m.Wait(2 * time.Hour)
	m.ok(m.Transactions.CompleteRefund(ctx, failing, note))

	m.ok(m.Transactions.Freeze(ctx, held, review))
	m.ok(m.Transactions.Unfreeze(ctx, held, review))
	m.ok(m.Transactions.Reject(ctx, held, review))
	note.Override = true // this deliverer cannot cancel
	m.ok(m.Transactions.CompleteRefund(ctx, held, note))
	m.ok(m.Till.Freeze(ctx, stray, review))
	m.ok(m.Till.Unfreeze(ctx, stray, review))
	m.ok(m.Till.Return(ctx, stray, note))

	params := flowtest.TemplateParams(m.customer, sandbox.CornerShop, "50")
	params.Metadata = metadata
	template := flowtest.Must(m.Templates.Create(ctx, params))(t)
	for range 25 { // more events than one commit of an erasure takes
		m.ok(m.Templates.Update(ctx, template.ID, ordertemplate.UpdateParams{Amount: new(flowtest.Dec("60"))}))
	}
	m.ok(m.Till.Return(ctx, m.Deposit(m.Payment(sandbox.CornerShop, template.Barcode, "60")).ID, note))
}

func (m *marked) orderCards() {
	ctx, note := m.T.Context(), onramp.Audit{Actor: "ops", Note: personal}
	address := &onramp.Address{Address1: personal, Address2: personal, City: personal, PostalCode: personal, State: personal, Country: "DE"}
	refunded := m.ReadyOrder(cardorder.CreateParams{CustomerID: m.customer, ShippingAddress: address, IdempotencyKey: personal})
	m.ok(m.CardOrders.Refund(ctx, refunded.ID, note))
	payment := flowtest.Must(m.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{CustomerID: m.customer}))(m.T).Data[0]
	m.ok(m.CardOrders.FreezePayment(ctx, payment.ID, onramp.Audit{Actor: "officer", Note: compliance}))
	m.ok(m.CardOrders.UnfreezePayment(ctx, payment.ID, onramp.Audit{Actor: "officer", Note: compliance}))
	m.ok(m.CardOrders.ReturnPayment(ctx, payment.ID, cardorder.ReturnPaymentParams{Audit: note}))
	m.ok(m.CardOrders.CreateCard(ctx, m.ReadyOrder(cardorder.CreateParams{CustomerID: m.customer, Virtual: true}).ID, cardorder.CreateCardParams{}))
}

// holding returns the kinds of which a stored record, byte for byte, has the marker.
func (m *marked) holding(marker string) (kinds []string) {
	for _, kind := range kernel.Kinds() {
		records := flowtest.Must(m.Store.List(m.T.Context(), store.Query{Kind: kind.Name, Limit: 10_000}))(m.T)
		if slices.ContainsFunc(records, func(r store.Record) bool {
			return bytes.Contains(bytes.ToUpper(slices.Concat(r.Data, []byte(r.ID+r.Owner+r.Status))), []byte(marker))
		}) {
			kinds = append(kinds, kind.Name)
		}
	}
	return kinds
}
