package cardorder_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

type cardPayment = cardorder.CardPayment

func (s shop) payments(params cardorder.PaymentListParams) (all []cardPayment) {
	s.T.Helper()
	for p, err := range s.CardOrders.AllPayments(s.ctx(), params) {
		s.ok(err)
		flowtest.Equal(s.T, "the sum of the parts", p.Applied.Add(p.Owed.Decimal).Add(p.Returned.Decimal).String(), p.Amount.Decimal.String())
		all = append(all, p)
	}
	return all
}

// payment returns the one payment of a transaction.
func (s shop) payment(hash string) cardPayment {
	s.T.Helper()
	all := s.payments(cardorder.PaymentListParams{TransactionHash: hash})
	if len(all) != 1 {
		s.T.Fatalf("%s has the payments %+v, want one", hash, all)
	}
	return all[0]
}

// books checks every payment of a transaction, in any order.
func (s shop) books(hash string, want ...string) {
	s.T.Helper()
	flowtest.Equal(s.T, "payments", s.summaries(hash), slices.Sorted(slices.Values(want)))
}

func (s shop) summaries(hash string) (got []string) {
	s.T.Helper()
	for _, p := range s.payments(cardorder.PaymentListParams{TransactionHash: hash}) {
		status := strings.TrimSpace(string(p.Status) + " " + string(p.Reason))
		got = append(got, fmt.Sprintf("%s: %s applied, %s owed, %s returned", status, p.Applied, p.Owed, p.Returned))
	}
	slices.Sort(got)
	return got
}

func owed(reason cardorder.PaymentReason, amount string) string {
	return fmt.Sprintf("unapplied %s: 0.00 applied, %s owed, 0.00 returned", reason, amount)
}

const appliedInFull = "applied: 30.23 applied, 0.00 owed, 0.00 returned"

// send mines a final transfer of EURe to the recipient.
func (s shop) send(from, amount string) string {
	s.T.Helper()
	return s.mine(sandbox.ChainTransaction{Transfers: euros(from, amount)})
}

// unused returns the payment of a customer who paid and then cancelled.
func (s shop) unused() cardPayment {
	s.T.Helper()
	o, hash := s.open(), s.send(wallet, "30.23")
	s.do(s.attach(o, hash), s.cancel(o))
	s.Wait(grace)
	return s.payment(hash)
}

// overpaid returns a ready order, and its payment of 100.00.
func (s shop) overpaid() (order, cardPayment) {
	s.T.Helper()
	o, hash := s.open(), s.send(wallet, "100")
	return s.do(s.attach(o, hash), s.confirm(o)), s.payment(hash)
}

// An operator's actions are calls too. Their order is empty.
func onPayment(_ cardPayment, err error) (order, error) { return order{}, err }

func (s shop) giveBack(p cardPayment, override bool) call {
	return func() (order, error) {
		audit := flowtest.Operator()
		audit.Override = override
		return onPayment(s.CardOrders.ReturnPayment(s.ctx(), p.ID, cardorder.ReturnPaymentParams{Audit: audit}))
	}
}

func (s shop) apply(p cardPayment, o order) call {
	return func() (order, error) {
		return onPayment(s.CardOrders.ApplyPayment(s.ctx(), p.ID, cardorder.ApplyPaymentParams{OrderID: o.ID, Audit: flowtest.Operator()}))
	}
}

func (s shop) freeze(p cardPayment) call {
	return func() (order, error) {
		return onPayment(s.CardOrders.FreezePayment(s.ctx(), p.ID, flowtest.Operator()))
	}
}

func (s shop) unfreeze(p cardPayment) call {
	return func() (order, error) {
		return onPayment(s.CardOrders.UnfreezePayment(s.ctx(), p.ID, flowtest.Operator()))
	}
}

func (s shop) returnsOnlyOverridden(p cardPayment) {
	s.T.Helper()
	s.answers(onramp.ErrOverrideRequired, s.giveBack(p, false))
	flowtest.Equal(s.T, "needs the override", s.payment(p.TransactionHash).NeedsOverride, true)
	s.do(s.giveBack(p, true))
}

// paymentHistory checks a payment's events, each named without its prefix.
func (s shop) paymentHistory(p cardPayment, want string) {
	s.T.Helper()
	flowtest.Equal(s.T, "the payment's events", strings.ReplaceAll(fmt.Sprint(s.EventNames(p.ID)), "card_payment.", ""), "["+want+"]")
}

// waiting returns the ids in one of the backlog's queues.
func (s shop) waiting(queue onramp.Queue) (ids []string) {
	s.T.Helper()
	for _, item := range flowtest.Must(s.Core.Waiting(s.ctx(), queue, 100))(s.T) {
		ids = append(ids, item.ID)
	}
	return ids
}

// inMemory runs a test whose store does not matter.
func inMemory(t *testing.T, test func(shop), customize ...func(*wiring)) {
	t.Helper()
	t.Parallel()
	test(shop{flowtest.New(t, flowtest.Memory(t)), new(tape), new(tape)}.with(customize...))
}

type activatorFunc func() error

func (f activatorFunc) ActivateCard(context.Context, cardorder.Activation) error { return f() }
