package cardorder_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func (s shop) recordRefund(p cardPayment, hash string, override bool) call {
	return func() (order, error) {
		audit := flowtest.Operator()
		audit.Override = override
		return onPayment(s.CardOrders.RecordRefund(s.ctx(), p.ID, cardorder.RecordRefundParams{RefundTransactionHash: hash, Audit: audit}))
	}
}

// returns checks a payment's returns, each as its amount, its status and the end of its hash.
func (s shop) returns(p cardPayment, want ...string) {
	s.T.Helper()
	var got []string
	for _, r := range s.payment(p.TransactionHash).Returns {
		got = append(got, strings.TrimSpace(fmt.Sprint(r.Amount, " ", r.Status, " ", r.TransactionHash[max(len(r.TransactionHash)-2, 0):])))
	}
	flowtest.Equal(s.T, "returns", got, want)
}

func refundHash(end string) string { return "0x" + strings.Repeat("0", 62) + end }

func TestAReturnWaitsUntilItsHashIsRecorded(t *testing.T) {
	each(t, func(s shop) {
		o, p := s.overpaid()
		s.refuses(onramp.ErrInvalidTransition, "", s.recordRefund(p, refundHash("a1"), false))
		s.do(s.giveBack(p, false), s.refund(o), s.giveBack(p, false))
		flowtest.Equal(s.T, "what to send the second time", s.payment(p.TransactionHash).LastReturn().Amount.String(), "30.23")
		s.returns(p, "69.77 unsent", "30.23 unsent")

		s.refuses(onramp.ErrInvalidArgument, "refundTransactionHash", s.recordRefund(p, "", false))
		s.refuses(onramp.ErrInvalidArgument, "refundTransactionHash", s.recordRefund(p, p.TransactionHash, false))
		s.do(s.recordRefund(p, refundHash("a1"), false), s.recordRefund(p, refundHash("A1"), false))
		s.returns(p, "69.77 sent a1", "30.23 unsent")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueCardReturnsUnsent), []string{p.ID})

		s.do(s.recordRefund(p, refundHash("b2"), false))
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueCardReturnsUnsent), nil)
		s.refuses(onramp.ErrOverrideRequired, "override", s.recordRefund(p, refundHash("c3"), false))
		s.do(s.recordRefund(p, refundHash("c3"), true))
		s.returns(p, "69.77 sent a1", "30.23 sent c3")
		s.paymentHistory(p, "applied owed returned unapplied returned returnSent returnSent returnSent")
		flowtest.Equal(s.T, "found by the refund's hash", flowtest.Must(s.Core.Search(s.ctx(), refundHash("c3")))(s.T)[0].ID, p.ID)
	})
}

func TestAReturnByOtherMeansLeavesTheQueueWithTheOverride(t *testing.T) {
	inMemory(t, func(s shop) {
		p := s.unused()
		s.do(s.giveBack(p, false), s.recordRefund(p, "", true))
		s.returns(p, "30.23 sent")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueCardReturnsUnsent), nil)
	})
}

func TestAnOrderTellsWhatIsOwedOnItsShortPayments(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.open()
		owes := func(want string) {
			s.T.Helper()
			flowtest.Equal(s.T, "owed", flowtest.Must(s.CardOrders.Owed(s.ctx(), o.ID))(s.T).String(), want)
		}
		owes("0.00")
		first, second := s.send(wallet, "25"), s.send(wallet, "5.23")
		for _, short := range []string{first, second} {
			s.answers(onramp.ErrPaymentInsufficient, s.confirm(s.do(s.attach(o, short))))
		}
		s.do(s.attach(o, s.send(wallet, "31")), s.confirm(o))
		owes("31.00")
		s.do(s.giveBack(s.payment(first), false))
		owes("6.00")
	})
}

func TestAHashIsFoundWithoutItsPrefix(t *testing.T) {
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		bare := strings.ToUpper(p.TransactionHash[2:])
		flowtest.Equal(s.T, "the order", s.do(s.find(bare)).ID, o.ID)
		flowtest.Equal(s.T, "the payment", s.payment(bare).ID, p.ID)
		var found []string
		for _, result := range flowtest.Must(s.Core.Search(s.ctx(), bare))(s.T) {
			found = append(found, result.ID)
		}
		flowtest.Equal(s.T, "the search", slices.Sorted(slices.Values(found)), []string{o.ID, p.ID})
	})
}

func TestErasureRemovesTheNotesOnAPaymentFromASecondWallet(t *testing.T) {
	inMemory(t, func(s shop) {
		const second, third = "0x00000000000000000000000000000000000000dd", "0x00000000000000000000000000000000000000Ee"
		o := s.open(func(c *person) { c.Wallets = []string{wallet, third} })
		notOnFile, unclaimed, strangers := s.send(second, "30.23"), s.send(third, "1"), s.send(stranger, "1")
		s.answers(onramp.ErrPaymentMismatch, s.confirm(s.do(s.attach(o, notOnFile))))
		s.do(s.cancel(o))
		s.Wait(grace)
		notes := map[string]string{notOnFile: "", unclaimed: "", strangers: flowtest.Operator().Note}
		for hash := range notes {
			s.do(s.giveBack(s.payment(hash), false))
		}
		flowtest.Must(s.Core.Erase(s.ctx(), o.CustomerID, onramp.EraseParams{Audit: flowtest.Operator()}))(s.T)
		s.Wait(time.Minute)
		for hash, want := range notes {
			events := s.History(s.payment(hash).ID)
			flowtest.Equal(s.T, "the note on the return of "+hash, events[len(events)-1].Note, want)
		}
	}, scanning)
}
