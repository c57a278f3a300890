package cardorder_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func (s shop) allows(p cardPayment, want string) {
	s.T.Helper()
	flowtest.Equal(s.T, "allowed", fmt.Sprint(flowtest.Must(s.CardOrders.AllowedForPayment(s.ctx(), p.ID))(s.T)), "["+want+"]")
}

func TestReturnedPaymentBuysNothing(t *testing.T) {
	each(t, func(s shop) {
		p := s.unused()
		s.allows(p, "return apply freeze")
		waiting := s.do(s.attach(s.open(), p.TransactionHash))
		returned := flowtest.Must(s.CardOrders.ReturnPayment(s.ctx(), p.ID,
			cardorder.ReturnPaymentParams{RefundTransactionHash: strings.ToUpper(unknownHash), Audit: flowtest.Operator()}))(s.T)
		flowtest.Equal(s.T, "the refund's hash", returned.RefundTransactionHash, unknownHash)
		s.allows(p, "record_refund")
		s.refuses(onramp.ErrInvalidTransition, "", s.giveBack(p, true))

		s.answers(onramp.ErrTransactionHashUsed, s.confirm(waiting))
		s.used(waiting, p.TransactionHash)
		s.do(s.attach(waiting, unknownHash))
		s.used(s.open(), p.TransactionHash)
		s.refuses(onramp.ErrTransactionHashUsed, "transactionHash", s.apply(p, waiting))
		s.Wait(time.Hour)
		s.books(p.TransactionHash, "returned order_closed: 0.00 applied, 0.00 owed, 30.23 returned")
		flowtest.Equal(s.T, "owed", s.waiting(onramp.QueueCardMoneyOwed), nil)
		flowtest.Equal(s.T, "actor", s.History(p.ID)[1].Actor, flowtest.Operator().Actor)
	})
}

func TestReturnLeavesACancelledOrderAsItWas(t *testing.T) {
	inMemory(t, func(s shop) {
		p := s.unused()
		before := s.get(order{ID: p.OrderID})
		s.do(s.giveBack(p, false))
		flowtest.Equal(s.T, "the order", s.get(before), before)
	})
}

func TestExcessAndRefund(t *testing.T) {
	each(t, func(s shop) {
		o, p := s.overpaid()
		s.allows(p, "return freeze")
		s.do(s.giveBack(p, false))
		s.books(p.TransactionHash, "applied: 30.23 applied, 0.00 owed, 69.77 returned")
		s.allows(p, "record_refund")

		flowtest.Equal(s.T, "due without the excess", s.do(s.refund(o)).RefundDue.String(), "30.23")
		s.books(p.TransactionHash, "unapplied order_closed: 0.00 applied, 30.23 owed, 69.77 returned")
		s.do(s.giveBack(p, false))
		s.books(p.TransactionHash, "returned order_closed: 0.00 applied, 0.00 owed, 100.00 returned")
		s.paymentHistory(p, "applied owed returned unapplied returned")

		o, p = s.overpaid()
		flowtest.Equal(s.T, "due with the excess", s.do(s.refund(o)).RefundDue.String(), "100.00")
		s.allows(p, "return freeze")
		s.refuses(onramp.ErrTransactionHashUsed, "transactionHash", s.apply(p, s.open()))
	})
}

func TestApply(t *testing.T) {
	each(t, func(s shop) {
		mismatched := s.do(s.attach(s.open(), s.send(stranger, "31")))
		s.answers(onramp.ErrPaymentMismatch, s.confirm(mismatched))
		p, short := s.payment(mismatched.TransactionHash), s.send(wallet, "5")
		target := s.do(s.attach(s.open(), short))

		s.do(s.apply(p, target))
		paid := s.do(s.confirm(target)) // a client that still polls
		flowtest.Equal(s.T, "the order", []string{string(paid.Status), paid.TransactionHash, paid.AmountPaid.String()}, []string{"READY", p.TransactionHash, "31.00"})
		s.books(p.TransactionHash, "applied: 30.23 applied, 0.77 owed, 0.00 returned")
		flowtest.Equal(s.T, "the other order's hash", s.get(mismatched).TransactionHash, "")
		s.used(mismatched, p.TransactionHash)
		s.refuses(onramp.ErrInvalidTransition, "", s.apply(p, mismatched))
		s.Wait(grace)
		s.books(short, owed(cardorder.PaymentReasonOrderClosed, "5.00"))
	})
}

func TestApplyNeedsAnOpenOrderThatItCovers(t *testing.T) {
	inMemory(t, func(s shop) {
		s.offer("FREE", share("1"))
		p := s.unused()
		elsewhere := s.with(func(w *wiring) { w.CardOrders.Terms.Recipient = stranger }).open()
		for _, o := range []order{{}, {ID: "co_none"}, s.open(referred("FREE")), elsewhere} {
			s.refuses(onramp.ErrInvalidArgument, "order", s.apply(p, o))
		}
		s.refuses(onramp.ErrInvalidTransition, "", s.apply(p, s.paid()))
		s.refuses(onramp.ErrNotFound, "id", s.apply(cardPayment{ID: "cp_none"}, s.open()))
		flowtest.Equal(s.T, "no actor", flowtest.Fault(s.CardOrders.FreezePayment(s.ctx(), p.ID, onramp.Audit{})), "invalid_argument actor")
		flowtest.Equal(s.T, "a bad hash", flowtest.Fault(s.CardOrders.ReturnPayment(s.ctx(), p.ID,
			cardorder.ReturnPaymentParams{RefundTransactionHash: "0x1", Audit: flowtest.Operator()})), "invalid_argument refundTransactionHash")

		parts := s.do(s.attach(s.open(), s.mine(sandbox.ChainTransaction{Transfers: append(euros(wallet, "20"), euros(wallet, "21")...)})))
		s.Wait(grace)
		s.refuses(onramp.ErrPaymentInsufficient, "order", s.apply(s.payment(parts.TransactionHash), parts))
	})
}

func TestOneSendersReturnLeavesAnothersPayment(t *testing.T) {
	inMemory(t, func(s shop) {
		hash := s.mine(sandbox.ChainTransaction{Transfers: slices.Concat(euros(stranger, "50"), euros(wallet, "40"), euros(sandbox.Payer, "31"))})
		s.do(s.cancel(s.do(s.attach(s.open(), hash))))
		s.Wait(0)
		anyone := s.open(noWallet)
		s.Wait(grace)
		bySender := map[string]cardPayment{}
		for _, p := range s.payments(cardorder.PaymentListParams{TransactionHash: hash}) {
			bySender[p.Sender] = p
		}
		s.do(s.giveBack(bySender[stranger], false))

		flowtest.Equal(s.T, "paid with the largest that is left", s.do(s.attach(anyone, hash), s.confirm(anyone)).AmountPaid.String(), "40.00")
		s.refuses(onramp.ErrTransactionHashUsed, "transactionHash", s.apply(bySender[sandbox.Payer], s.open()))
		s.allows(bySender[sandbox.Payer], "return freeze")
	}, anySender)
}

func TestFreeze(t *testing.T) {
	each(t, func(s shop) {
		p := s.unused()
		s.refuses(onramp.ErrInvalidTransition, "", s.unfreeze(p))
		s.do(s.freeze(p))
		s.allows(p, "unfreeze")
		flowtest.Equal(s.T, "what the customer sees", s.payment(p.TransactionHash).CustomerView(), p.CustomerView())
		shown := string(flowtest.Must(json.Marshal(p.CustomerView()))(s.T))
		flowtest.Equal(s.T, "the customer's JSON has the flag", strings.Contains(shown, "frozen"), false)
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueFrozen), []string{p.ID})
		o := s.open()
		for _, action := range []call{s.giveBack(p, true), s.apply(p, o), s.freeze(p)} {
			s.refuses(onramp.ErrFrozen, "", action)
		}

		s.answers(onramp.ErrPaymentPending, s.confirm(s.do(s.attach(o, p.TransactionHash))))
		for range 3 {
			s.Wait(day)
		}
		s.history(o, "created updated")
		s.do(s.unfreeze(p))
		s.Wait(10 * time.Minute)
		s.is(o, ready)
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueFrozen), nil)
		s.refuses(onramp.ErrInvalidTransition, "", s.freeze(p)) // nothing is owed
	})
}

func TestFrozenExcessStopsTheRefundButNotTheCard(t *testing.T) {
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s.do(s.freeze(p))
		s.refuses(onramp.ErrFrozen, "", s.refund(o))
		flowtest.Equal(s.T, "allowed", fmt.Sprint(flowtest.Must(s.CardOrders.Allowed(s.ctx(), o.ID))(s.T)), "[update create_card]")
		s.do(s.card(o, pin()))
	})
}
