package cardorder_test

import (
	"fmt"
	"testing"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func (s shop) returnIt(p cardPayment) func(shop) []call {
	return func(s shop) []call { return []call{s.giveBack(p, false)} }
}

// outcome sums up an order and the payment that it may have used.
func (s shop) outcome(o order, p cardPayment) func(_, _ order) string {
	return func(_, _ order) string {
		o, p := s.get(o), s.payment(p.TransactionHash)
		return fmt.Sprintf("%s due=%v, %s/%s/%s", o.Status, o.RefundDue, p.Applied, p.Owed, p.Returned)
	}
}

const (
	orderWon  = "READY due=<nil>, 30.23/0.00/0.00"
	returnWon = "PENDINGTRANSACTION due=<nil>, 0.00/0.00/30.23"
)

func TestRaceReturnAgainstAttachAndConfirm(t *testing.T) {
	race(t, func(s shop) duel {
		p, o := s.unused(), s.open()
		return duel{s.returnIt(p), claim(o, p.TransactionHash), s.outcome(o, p)}
	}, "ok, transaction_hash_used: "+returnWon, "invalid_transition, ok: "+orderWon)
}

func TestRaceReturnAgainstApply(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		p, o := s.unused(), s.open()
		return duel{s.returnIt(p), func(s shop) []call { return []call{s.apply(p, o)} }, s.outcome(o, p)}
	}, "ok, transaction_hash_used: "+returnWon, "invalid_transition, ok: "+orderWon)
}

func TestRaceTwoReturns(t *testing.T) {
	const once = ": CANCELLED due=<nil>, 0.00/0.00/30.23"
	raceInMemory(t, func(s shop) duel {
		p := s.unused()
		return duel{s.returnIt(p), s.returnIt(p), s.outcome(order{ID: p.OrderID}, p)}
	}, "ok, invalid_transition"+once, "invalid_transition, ok"+once)
}

func TestRaceApplyAgainstAnotherOrder(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		p, a, b := s.unused(), s.open(), s.open()
		return duel{func(s shop) []call { return []call{s.apply(p, a)} }, claim(b, p.TransactionHash),
			func(_, _ order) string {
				return s.holding(a, p.TransactionHash) + " " + s.holding(b, p.TransactionHash)
			}}
	},
		"ok, transaction_hash_used: READY+hash PENDINGTRANSACTION",
		"ok, payment_missing: READY+hash PENDINGTRANSACTION",
		"invalid_transition, ok: PENDINGTRANSACTION READY+hash")
}

func TestRaceReturnOfAnExcessAgainstRefund(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		o, p := s.overpaid()
		return duel{s.returnIt(p), only(shop.refund, o), s.outcome(o, p)}
	}, "ok, ok: CANCELLED due=30.23, 0.00/30.23/69.77", "ok, ok: CANCELLED due=100.00, 0.00/0.00/100.00")
}

func TestRaceFreezeAgainstConfirm(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		p, o := s.unused(), s.open()
		return duel{func(s shop) []call { return []call{s.freeze(p)} }, claim(o, p.TransactionHash), s.outcome(o, p)}
	}, "ok, payment_pending: PENDINGTRANSACTION due=<nil>, 0.00/30.23/0.00", "invalid_transition, ok: "+orderWon)
}

func TestRaceScanAgainstConfirm(t *testing.T) {
	t.Parallel()
	flowtest.Interleave(t, flowtest.Memory, func(env *flowtest.Env) flowtest.Race {
		s := shop{Env: env}
		s.Wait(0)
		o, hash := s.open(), s.send(wallet, "30.23")
		s.Clock.Advance(grace)
		return flowtest.Race{
			A: func(env *flowtest.Env) { env.Wait(0) },
			B: func(env *flowtest.Env) {
				for _, c := range claim(o, hash)(shop{Env: env}) {
					if _, err := c(); err != nil {
						env.T.Error(err)
					}
				}
			},
			Check: func(*testing.T) { s.books(hash, appliedInFull) },
		}
	}, scanning)
}

// A second confirmation ends the watch, which leaves the slow one nothing to write
// but the payment. Then an operator spends the payment elsewhere, and refunds it.
func TestASlowConfirmationDoesNotTakeARefundedPaymentFromItsOrder(t *testing.T) {
	t.Parallel()
	interrupt := func(first, second int64) (reached bool) {
		e := flowtest.New(t, flowtest.Memory(t))
		ctx, customer := t.Context(), e.Customer(otherWallet)
		flowtest.Must(0, e.World.SetCoupon(ctx, "TEN", cardorder.Coupon{Amount: flowtest.Dec("10")}))(t)
		dear := flowtest.Must(e.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: customer, Virtual: true}))(t)
		cheap := flowtest.Must(e.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: customer, Virtual: true, CouponCode: "TEN"}))(t)
		transfer := sandbox.Transfer{Token: dear.Payment.Token, From: sandbox.Payer, To: dear.Payment.Recipient, Amount: flowtest.Dec("25")}
		hash := flowtest.Must(e.World.Mine(ctx, sandbox.ChainTransaction{Transfers: []sandbox.Transfer{transfer}}))(t)
		flowtest.Must(e.CardOrders.AttachTransaction(ctx, dear.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
		confirm := func(e *flowtest.Env) { _, _ = e.CardOrders.ConfirmPayment(ctx, dear.ID) } // 25.00 is too little
		payment := func() cardorder.CardPayment {
			return flowtest.Must(e.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{TransactionHash: hash}))(t).Data[0]
		}
		spent := &flowtest.Interrupted{Store: e.Store, At: second, Do: func() {
			flowtest.Must(e.CardOrders.ApplyPayment(ctx, payment().ID, cardorder.ApplyPaymentParams{OrderID: cheap.ID, Audit: flowtest.Operator()}))(t)
			flowtest.Must(e.CardOrders.Refund(ctx, cheap.ID, flowtest.Operator()))(t)
		}}
		confirm(e.Instance((&flowtest.Interrupted{Store: spent, At: first, Do: func() { confirm(e) }}).Wire))
		if spent.Reached() {
			got := payment()
			flowtest.Equal(t, fmt.Sprint("steps ", first, second), []string{got.OrderID, string(got.Reason)}, []string{cheap.ID, "order_closed"})
		}
		return spent.Reached()
	}
	for first := int64(1); interrupt(first, first); first++ {
		for second := first + 1; interrupt(first, second); {
			second++
		}
	}
}
