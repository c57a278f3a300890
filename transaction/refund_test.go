package transaction_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestTheLookUpIsAskedBeforeCashGoesBack(t *testing.T) {
	for name, test := range map[string]struct {
		find               answer
		code               string
		rejected, refunded string
	}{
		"unknown key": {answer{err: onramp.ErrNotFound}, "<nil>", owed, refunded},
		"failed":      {says(transaction.Failed), "<nil>", owed, refunded},
		"no answer":   {answer{err: errDown}, "unavailable", review, owed},
		"pending":     {says(transaction.Pending), "outcome_unknown", review, owed},
		"delivered":   {says(transaction.Delivered), "already_delivered", completed, completed},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			held, failed := start(e, reviewed), start(e, delivery(sandbox.Refuse))
			e.Wait(0)
			s := e.Instance(custodian{find: test.find, cancel: test.find}.wire).Transactions
			ft.Equal(t, "reject", []string{try(e, s.Reject, held), state(get(e, held))}, []string{test.code, test.rejected})
			// The override does not get past the look-up.
			code := ft.Fault(s.CompleteRefund(t.Context(), failed, onramp.Audit{Actor: "ops", Override: true}))
			ft.Equal(t, "refund", []string{code, state(get(e, failed))}, []string{test.code, test.refunded})
			ft.Equal(t, "contradicted", get(e, failed).Contradiction != nil, name == "delivered")
		})
	}
}

// answerLate has a worker hear the answer after its lease has run out, and
// another worker has recorded what the sandbox says.
func answerLate(e *ft.Env, late result) {
	e.Instance(deliverer(func(transaction.Delivery) (result, error) {
		e.Wait(time.Minute)
		return late, nil
	}).wire).Wait(0)
}

func TestADelivererThatContradictsItselfIsOnRecord(t *testing.T) {
	for name, test := range map[string]struct {
		first   sandbox.Behavior
		late    result
		history string
	}{
		"failed, then delivered": {sandbox.Refuse, result{Outcome: transaction.Delivered, TxHash: "0x1"}, "processing failed contradicted completed"},
		"delivered, then failed": {sandbox.Succeed, result{Outcome: transaction.Failed}, "processing completed contradicted"},
		"delivered twice":        {sandbox.Succeed, result{Outcome: transaction.Delivered, TxHash: "0x1"}, "processing completed contradicted"},
		"delivered both times":   {sandbox.Succeed, result{Outcome: transaction.Delivered}, "processing completed"},
		"failed both times":      {sandbox.Refuse, result{Outcome: transaction.Failed}, "processing failed"},
		"a stale pending":        {sandbox.Refuse, result{Outcome: transaction.Pending}, "processing failed"},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			id := start(e, delivery(test.first))
			answerLate(e, test.late)
			ft.Equal(t, "history", e.Happenings(id), test.history)
			if got := get(e, id).Contradiction; got != nil {
				ft.Equal(t, "record", *got, transaction.Contradiction{Provider: transaction.ProviderDeliverer, Outcome: test.late.Outcome, TxHash: test.late.TxHash, At: e.Clock.Now()})
			}
		})
	}
}

func TestADeliveryAfterItsCancelCompletesTheTransaction(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := heldAfterClearing(e)
	for _, act := range []action{e.Transactions.Freeze, e.Transactions.Unfreeze, e.Transactions.Approve} {
		do(e, act, id)
	}
	e.Instance(custodian{deliver: says(transaction.Delivered)}.wire).Wait(0)
	ft.Equal(t, "history", e.Happenings(id), "processing underReview frozen unfrozen reviewApproved contradicted completed")
}

func TestAFailedTransactionWhoseCryptoWentOutCompletes(t *testing.T) {
	confirm := func(e *ft.Env, id string) {
		ft.Must(0, e.World.DeliverAnyway(e.T.Context(), get(e, id).CustomerID, get(e, id).DeliveryKey))(e.T)
		ft.Equal(e.T, "refund", try(e, e.Transactions.CompleteRefund, id), "already_delivered")
	}
	// late has a slow worker hear of the delivery, after the failure and what follows it.
	late := func(e *ft.Env, id string, meanwhile action) {
		e.Instance(deliverer(func(transaction.Delivery) (result, error) {
			e.Wait(time.Minute)
			do(e, meanwhile, id)
			return result{Outcome: transaction.Delivered}, nil
		}).wire).Wait(0)
	}
	for name, test := range map[string]struct {
		learn      func(*ft.Env, string)
		refundPaid bool
	}{
		"found by the look-up":       {func(e *ft.Env, id string) { e.Wait(0); confirm(e, id) }, false},
		"and the shop had paid":      {func(e *ft.Env, id string) { e.Wait(0); confirm(e, id) }, true},
		"after the confirmed refund": {func(e *ft.Env, id string) { late(e, id, e.Transactions.CompleteRefund) }, true},
		"while frozen": {func(e *ft.Env, id string) {
			late(e, id, e.Transactions.Freeze)
			ft.Equal(e.T, "frozen", state(get(e, id)), owed)
			do(e, e.Transactions.Unfreeze, id)
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			plain := start(e)
			e.Wait(0)
			id := start(e, delivery(sandbox.Refuse))
			test.learn(e, id)
			queues := func() [][]string {
				return [][]string{waiting(e, onramp.QueueRefundsOwed), waiting(e, onramp.QueueContradictions)}
			}
			ft.Equal(t, "corrected", []any{state(get(e, id)), get(e, id).Failure == nil, queues()}, []any{completed, true, [][]string{nil, {id}}})

			before := ft.Must(e.Transactions.Postings(t.Context(), id))(t)
			got := ft.Must(e.Transactions.ResolveContradiction(t.Context(), id, transaction.Resolution{RefundPaid: test.refundPaid}, ft.Operator()))(t)
			ft.Equal(t, "resolved", []any{got.RefundPaid, queues()}, []any{test.refundPaid, [][]string{nil, nil}})
			ft.Equal(t, "earlier postings", ft.Must(e.Transactions.Postings(t.Context(), id))(t)[:len(before)], before)
			want := balances(e, plain)
			if test.refundPaid {
				want["usd loss"] = "200"
				delete(want, "usd retail_network")
			}
			ft.Equal(t, "balances", balances(e, id), want)
			ft.Equal(t, "again", ft.Fault(e.Transactions.ResolveContradiction(t.Context(), id, transaction.Resolution{}, ft.Operator())), "invalid_transition")
		})
	}
}

func TestARefundNeedsTheOverrideIfTheCashMayBeBack(t *testing.T) {
	failure := func(code transaction.FailureCode) result {
		return result{Outcome: transaction.Failed, Failure: transaction.Failure{Code: code}}
	}
	plain := func(r result) func(*sandbox.Wiring) {
		return deliverer(func(transaction.Delivery) (result, error) { return r, nil }).wire
	}
	cancels := func(r result) func(*sandbox.Wiring) {
		return custodian{answer{result: r}, answer{result: r}, answer{result: r}}.wire
	}
	for name, test := range map[string]struct {
		wire     func(*sandbox.Wiring)
		rejected bool
		want     string
	}{
		"a revert":                          {cancels(failure("revert")), false, "<nil>"},
		"somebody else's cancel":            {cancels(failure(transaction.FailureCancelled)), false, "override_required override"},
		"no code, from one that can cancel": {cancels(failure("")), false, "override_required override"},
		"no code, from one that cannot":     {plain(failure("")), false, "<nil>"},
		"a key that cannot be cancelled":    {plain(failure("")), true, "override_required override"},
		"its own cancel":                    {func(*sandbox.Wiring) {}, true, "<nil>"},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t), test.wire)
			id := start(e, func(c *sandbox.Customer) { c.Review = test.rejected })
			if e.Wait(0); test.rejected {
				do(e, e.Transactions.Reject, id)
			}
			if ft.Equal(t, "refund", try(e, e.Transactions.CompleteRefund, id), test.want); test.want != "<nil>" {
				ft.Must(e.Transactions.CompleteRefund(t.Context(), id, overriding))(t)
			}
		})
	}
}

func TestARefundNeedsTheOverrideThoughTheVoidWasOverriddenOnce(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	payment := e.Payment(greenDot, e.CashIn(e.Customer(delivery(sandbox.Refuse)), greenDot).Instructions.Code, "200")
	ft.Must(e.Till.Void(t.Context(), retail.VoidParams{Network: greenDot, Reference: payment.Reference}))(t)
	id := ft.Must(e.Till.Apply(t.Context(), e.Deposit(payment).ID, overriding))(t).TransactionID
	e.Wait(0)
	ft.Equal(t, "refund", try(e, e.Transactions.CompleteRefund, id), "override_required override")
}

func TestACancelThatTakesTwoCallsIsStillTheTransactionsOwn(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := heldAfterClearing(e)
	slow := e.Instance(custodian{find: answer{err: onramp.ErrNotFound}, cancel: says(transaction.Pending)}.wire)
	ft.Equal(t, "first", try(e, slow.Transactions.Reject, id), "outcome_unknown")
	cancelled := answer{result: result{Outcome: transaction.Failed, Failure: transaction.Failure{Code: transaction.FailureCancelled}}}
	later := e.Instance(custodian{find: cancelled}.wire).Transactions
	ft.Equal(t, "then", []string{try(e, later.Reject, id), try(e, later.CompleteRefund, id)}, []string{"<nil>", "<nil>"})
}
