package transaction_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

var errDown = errors.New("down")

// heldAfterClearing returns a transaction that was held when its delivery had been tried.
func heldAfterClearing(e *ft.Env) string {
	id := start(e, delivery(sandbox.StayPending))
	e.Wait(0)
	return do(e, e.Transactions.Hold, id).ID
}

func TestAHoldStopsTheDeliveryUntilItIsApproved(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := heldAfterClearing(e)
	script(e, id, delivery(sandbox.Succeed))
	e.Wait(24 * time.Hour)
	ft.Equal(t, "held", []any{sent(e, id), get(e, id).ReviewCause}, []any{0, transaction.ReviewByOperator})
	do(e, e.Transactions.Approve, id)
	e.Wait(0)
	ft.Equal(t, "history", e.Happenings(id), "processing underReview reviewApproved completed")
}

func TestApprovingAHoldDoesNotSkipTheScreener(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := start(e, reviewed)
	do(e, e.Transactions.Hold, id)
	do(e, e.Instance(noScreener).Transactions.Approve, id)
	e.Wait(0)
	ft.Equal(t, "held again", []any{sent(e, id), get(e, id).ReviewCause}, []any{0, transaction.ReviewByScreener})
}

func TestACallThatIsUnderWayWhenAHoldLands(t *testing.T) {
	for outcome, want := range map[transaction.Outcome]string{
		transaction.Delivered:   "completed false",
		transaction.Failed:      review + " true",
		transaction.Pending:     review + " false",
		transaction.NeedsReview: review + " false",
	} {
		e := ft.New(t, ft.Memory(t))
		id := start(e)
		e.Instance(deliverer(func(transaction.Delivery) (result, error) {
			do(e, e.Transactions.Hold, id)
			return result{Outcome: outcome}, nil
		}).wire).Wait(0)
		ft.Equal(t, string(outcome), fmt.Sprint(state(get(e, id)), " ", get(e, id).DeliveryCancelled), want)
	}
}

func TestRejectAndFreezeNeedTheDeliverersCancel(t *testing.T) {
	notFound := answer{err: onramp.ErrNotFound}
	for name, test := range map[string]struct {
		wire        func(*sandbox.Wiring)
		code, state string
	}{
		"no cancel":        {deliverer(func(transaction.Delivery) (result, error) { return result{}, errDown }).wire, "outcome_unknown", review},
		"no answer":        {custodian{find: notFound, cancel: answer{err: errDown}}.wire, "outcome_unknown", review},
		"key is not found": {custodian{find: notFound, cancel: notFound}.wire, "outcome_unknown", review},
		"unknown outcome":  {custodian{find: notFound}.wire, "outcome_unknown", review},
		"not yet":          {custodian{find: notFound, cancel: says(transaction.Pending)}.wire, "outcome_unknown", review},
		"too late":         {custodian{find: notFound, cancel: says(transaction.Delivered)}.wire, "already_delivered", completed},
		"cancelled":        {custodian{find: notFound, cancel: says(transaction.Failed)}.wire, "<nil>", ""},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			s := e.Instance(test.wire).Transactions
			for success, act := range map[string]action{owed: s.Reject, review: s.Freeze} {
				id, want := heldAfterClearing(e), test.state
				if want == "" {
					want = success
				}
				ft.Equal(t, "answer", []string{try(e, act, id), state(get(e, id))}, []string{test.code, want})
				ft.Equal(t, "frozen", get(e, id).Frozen, test.state == "" && success == review)
			}
		})
	}
}

func TestWithoutACancelOnlyApprovalIsAllowed(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id, plain := heldAfterClearing(e), e.Instance(deliverer(func(transaction.Delivery) (result, error) { return result{}, errDown }).wire)
	ft.Equal(t, "allowed", ft.Must(plain.Transactions.Allowed(t.Context(), id))(t), []transaction.Action{transaction.ActionApprove})
}

func TestACancelIsRefusedInTheHostsTransaction(t *testing.T) {
	st := ft.SQLite(t, t.TempDir()+"/onramp.db")
	e := ft.New(t, st)
	id, tx := heldAfterClearing(e), ft.Must(st.DB().BeginTx(t.Context(), nil))(t)
	defer func() { _ = tx.Rollback() }()
	ft.Equal(t, "error", ft.Fault(e.Transactions.Reject(onramp.WithTx(t.Context(), st.Tx(tx)), id, ft.Operator())), "invalid_argument ctx")
}

func TestApprovingACancelledDeliveryLeadsToARefund(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := heldAfterClearing(e)
	script(e, id, delivery(sandbox.Succeed))
	for _, act := range []action{e.Transactions.Freeze, e.Transactions.Unfreeze, e.Transactions.Approve} {
		do(e, act, id)
	}
	e.Wait(0)
	ft.Equal(t, "result", []any{state(get(e, id)), sent(e, id)}, []any{owed, 0})
}

func TestRaceOfADeliveryAndARejection(t *testing.T) {
	t.Parallel()
	stores.Each(t, func(t *testing.T, open ft.Open) {
		ft.Interleave(t, open, func(e *ft.Env) ft.Race {
			id := start(e, delivery(sandbox.TimeOut)) // the lost reply leaves crypto sent, but not on record
			return ft.Race{
				A: func(e *ft.Env) { e.Wait(0) },
				B: func(e *ft.Env) { try(e, e.Transactions.Hold, id); try(e, e.Transactions.Reject, id) },
				Check: func(t *testing.T) {
					e.Wait(time.Hour)
					if got := fmt.Sprint(state(get(e, id)), " ", sent(e, id)); got != owed+" 0" && got != "completed 1" {
						t.Errorf("state and deliveries: %s", got)
					}
				},
			}
		}, noScreener)
	})
}

func TestADelivererCanAskForAReview(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id, blocked := start(e), says(transaction.NeedsReview)
	blocked.Failure.Message = "the token's issuer blocks this address"
	e.Instance(custodian{deliver: blocked}.wire).Wait(0)
	got := get(e, id)
	ft.Equal(t, "review", []string{state(got), string(got.ReviewCause), got.ReviewReason, e.History(id)[1].Note},
		[]string{review, "deliverer", blocked.Failure.Message, blocked.Failure.Message})
	do(e, e.Transactions.Approve, id)
	e.Wait(0)
	ft.Equal(t, "approved", []any{state(get(e, id)), get(e, id).ReviewReason}, []any{completed, ""})
}

func TestAVoidHoldsAnyUnfinishedTransaction(t *testing.T) {
	for name, test := range map[string]struct {
		script         func(*sandbox.Customer)
		worked, paused bool
		approval       string
	}{
		"not yet screened": {approval: "<nil>"},
		"paused":           {worked: true, paused: true, approval: "<nil>"},
		"accepted":         {script: delivery(sandbox.StayPending), worked: true, approval: "<nil>"},
		"under review":     {script: reviewed, worked: true, approval: "override_required override"},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			if test.paused {
				ft.Must(e.Core.Pause(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
			}
			payment := e.Payment(greenDot, e.CashIn(e.Customer(test.script), greenDot).Instructions.Code, "200")
			id := e.Deposit(payment).TransactionID
			if test.worked {
				e.Wait(0)
			}
			void(e, payment)
			ft.Must(e.Core.Resume(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
			script(e, id, delivery(sandbox.Succeed))
			e.Wait(time.Minute)
			ft.Equal(t, "result", []any{e.Happenings(id), get(e, id).VoidRefused, sent(e, id)}, []any{"processing underReview", true, 0})
			ft.Equal(t, "approval", try(e, e.Transactions.Approve, id), test.approval)
			e.Wait(0)
			ft.Equal(t, "an approved void needs nobody", waiting(e, onramp.QueueVoidedPurchases), nil)
		})
	}
}

func void(e *ft.Env, payment retail.DepositParams) {
	_, err := e.Till.Void(e.T.Context(), retail.VoidParams{Network: greenDot, Reference: payment.Reference})
	ft.Refused(e.T, err, onramp.ErrInvalidTransition)
}

func TestADeliveryThatAVoidCameTooLateForWaitsForAPerson(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	payment := e.Payment(greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code, "200")
	deposit := e.Deposit(payment)
	e.Instance(deliverer(func(transaction.Delivery) (result, error) {
		void(e, payment)
		return result{Outcome: transaction.Delivered}, nil
	}).wire).Wait(0)
	ft.Equal(t, "result", []any{state(get(e, deposit.TransactionID)), waiting(e, onramp.QueueVoidedPurchases)}, []any{completed, []string{deposit.ID}})
}
