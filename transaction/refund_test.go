package transaction_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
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
		"delivered":   {says(transaction.Delivered), "already_delivered", completed, owed},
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
		"failed, then delivered": {sandbox.Refuse, result{Outcome: transaction.Delivered, TxHash: "0x1"}, "processing failed contradicted"},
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

func TestARefundAfterAContradictionNeedsTheOverride(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := start(e, delivery(sandbox.Refuse))
	answerLate(e, result{Outcome: transaction.Delivered})
	ft.Equal(t, "without", try(e, e.Transactions.CompleteRefund, id), "override_required override")
	ft.Equal(t, "queue", waiting(e, onramp.QueueContradictions), []string{id})
	ft.Must(e.Transactions.CompleteRefund(t.Context(), id, onramp.Audit{Actor: "ops", Override: true}))(t)
	ft.Equal(t, "with", []any{state(get(e, id)), waiting(e, onramp.QueueContradictions)}, []any{refunded, []string(nil)})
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

func TestARefundIsRefusedOnceTheCryptoHasGoneOutAfterAll(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := start(e, delivery(sandbox.Refuse))
	e.Wait(0)
	ft.Must(0, e.World.DeliverAnyway(t.Context(), get(e, id).CustomerID, get(e, id).DeliveryKey))(t)
	ft.Equal(t, "refund", []any{try(e, e.Transactions.CompleteRefund, id), sent(e, id)}, []any{"already_delivered", 1})
}
