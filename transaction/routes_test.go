package transaction_test

import (
	"cmp"
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// vault is a deliverer that names itself, and keeps its own keys.
type vault struct {
	name string
	// answer is what becomes of a new key: Delivered by default.
	answer transaction.Outcome
	mu     sync.Mutex
	keys   map[string]transaction.Outcome
}

func (v *vault) DelivererName() string { return v.name }

func (v *vault) settle(key string, outcome transaction.Outcome) (result, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.keys == nil {
		v.keys = map[string]transaction.Outcome{}
	}
	if known := v.keys[key]; outcome != "" && (known == "" || known == transaction.Pending) {
		v.keys[key] = outcome
	}
	if v.keys[key] == "" {
		return result{}, onramp.ErrNotFound
	}
	return result{Outcome: v.keys[key], Failure: transaction.Failure{Code: transaction.FailureCancelled}}, nil
}

func (v *vault) Deliver(_ context.Context, d transaction.Delivery) (result, error) {
	return v.settle(d.Key, cmp.Or(v.answer, transaction.Delivered))
}

func (v *vault) FindDelivery(_ context.Context, key string) (result, error) { return v.settle(key, "") }

func (v *vault) CancelDelivery(_ context.Context, key string) (result, error) {
	return v.settle(key, transaction.Failed)
}

func (v *vault) wire(w *sandbox.Wiring) { w.Transactions.Deliverer = v }

func (v *vault) retired(w *sandbox.Wiring) {
	w.Transactions.Routes = []transaction.Route{{Deliverer: v, Retired: true}}
}

func TestADeliveryStaysWithTheDelivererThatWasAsked(t *testing.T) {
	e, old, next := ft.New(t, ft.Memory(t)), &vault{name: "old", answer: transaction.Pending}, &vault{name: "next"}
	id := start(e)
	e.Instance(old.wire).Wait(0)
	switched := e.Instance(next.wire)
	switched.Wait(2 * time.Hour)
	ft.Equal(t, "left alone", []any{get(e, id).Deliverer, len(next.keys), waiting(e, onramp.QueueLateDeliveries)}, []any{"old", 0, []string{id}})

	do(e, switched.Transactions.Hold, id)
	ft.Equal(t, "rejecting it", try(e, switched.Transactions.Reject, id), "outcome_unknown")
	do(e, switched.Transactions.Approve, id)
	ft.Equal(t, "by its own process", try(e, e.Instance(old.wire).Transactions.Reassign, id), "invalid_transition")
	ft.Equal(t, "without the override", try(e, switched.Transactions.Reassign, id), "override_required override")
	ft.Must(switched.Transactions.Reassign(t.Context(), id, overriding))(t)
	switched.Wait(0)
	ft.Equal(t, "reassigned", []any{state(get(e, id)), get(e, id).Deliverer, len(next.keys)}, []any{completed, "next", 1})
}

func TestACancelledDeliveryEndsWithoutItsDeliverer(t *testing.T) {
	e, next := ft.New(t, ft.Memory(t)), &vault{name: "next"}
	id := heldAfterClearing(e)
	for _, act := range []action{e.Transactions.Freeze, e.Transactions.Unfreeze, e.Transactions.Approve} {
		do(e, act, id)
	}
	switched := e.Instance(next.wire)
	switched.Wait(0)
	ft.Equal(t, "result", []any{state(do(e, switched.Transactions.CompleteRefund, id)), len(next.keys)}, []any{refunded, 0})
}

func TestADeliveryThatNobodyWasAskedForGoesToTheNewDeliverer(t *testing.T) {
	e, old, next := ft.New(t, ft.Memory(t)), &vault{name: "old"}, &vault{name: "next"}
	ft.Must(e.Core.Pause(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	id := start(e)
	e.Instance(old.wire).Wait(0)
	ft.Must(e.Core.Resume(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	e.Instance(next.wire).Wait(0)
	ft.Equal(t, "result", []any{state(get(e, id)), len(old.keys), len(next.keys)}, []any{completed, 0, 1})
}

func TestARetiredDelivererFinishesItsWorkAndGetsNoMore(t *testing.T) {
	old, next := &vault{name: "old", answer: transaction.Pending}, &vault{name: "next"}
	e := ft.New(t, ft.Memory(t), old.wire)
	finished, moved := start(e), start(e)
	payment := e.Payment(greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code, "200")
	e.Wait(0)
	restored := e.Backup(next.wire, old.retired)
	e.Deposit(payment)
	e.Wait(0)

	e = restored
	ft.Must(e.Transactions.Reassign(t.Context(), moved, overriding))(t)
	forgotten, fresh := e.Deposit(payment).TransactionID, start(e)
	old.answer = transaction.Delivered
	e.Wait(time.Minute)
	for id, want := range map[string]string{finished: "old", forgotten: "old", moved: "next", fresh: "next"} {
		ft.Equal(t, "delivery", []string{state(get(e, id)), get(e, id).Deliverer}, []string{completed, want})
	}
	ft.Equal(t, "the moved key", old.keys[get(e, moved).DeliveryKey], transaction.Failed)
}

func TestEachAssetHasItsOwnDelivererAndStrayCashMeetsThemAll(t *testing.T) {
	usdc, rest := &vault{name: "usdc"}, &vault{name: "rest"}
	e := ft.New(t, ft.Memory(t), rest.wire, func(w *sandbox.Wiring) {
		w.Transactions.Routes = []transaction.Route{{Deliverer: usdc, Network: "Polygon", Assets: []string{"USDC"}}}
	})
	params := ft.CashInParams(e.Customer(), greenDot)
	params.Destination.Asset, params.Destination.Network = "eth", "ethereum"
	eth, dollars := e.Deposit(e.Payment(greenDot, ft.Must(e.CashIns.Create(t.Context(), params))(t).Instructions.Code, "200")).TransactionID, start(e)
	e.Wait(0)
	ft.Equal(t, "deliverers", []string{get(e, eth).Deliverer, get(e, dollars).Deliverer}, []string{"rest", "usdc"})

	stray := e.Deposit(strayCash())
	rest.keys[strayKey] = transaction.Delivered // as before a restore
	apply := retail.ApplyToParams{ResourceID: e.CashIn(e.Customer(), greenDot).ID, Audit: ft.Operator()}
	ft.Equal(t, "applying it to another asset", ft.Fault(e.Till.ApplyTo(t.Context(), stray.ID, apply)), "already_delivered")
	delete(rest.keys, strayKey)
	ft.Must(e.Till.Return(t.Context(), stray.ID, ft.Operator()))(t)
	ft.Equal(t, "returning it", []transaction.Outcome{usdc.keys[strayKey], rest.keys[strayKey]}, []transaction.Outcome{transaction.Failed, transaction.Failed})
}

func TestStrayCashThatARetiredDelivererPaidForCanBeApplied(t *testing.T) {
	old, next := &vault{name: "old", keys: map[string]transaction.Outcome{strayKey: transaction.Delivered}}, &vault{name: "next"}
	e := ft.New(t, ft.Memory(t), next.wire, old.retired)
	stray := e.Deposit(strayCash())
	ft.Equal(t, "returning it", ft.Fault(e.Till.Return(t.Context(), stray.ID, ft.Operator())), "already_delivered")
	apply := retail.ApplyToParams{ResourceID: e.CashIn(e.Customer(), greenDot).ID, Audit: ft.Operator()}
	id := ft.Must(e.Till.ApplyTo(t.Context(), stray.ID, apply))(t).TransactionID
	e.Wait(0)
	ft.Equal(t, "result", []any{state(get(e, id)), get(e, id).Deliverer, len(next.keys)}, []any{completed, "old", 0})
}

// hanging ignores its deadline.
type hanging struct{ release chan struct{} }

func (h hanging) Deliver(context.Context, transaction.Delivery) (result, error) {
	<-h.release
	return result{Outcome: transaction.Pending}, nil
}

func TestADelivererThatHangsShutsNoOtherOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stuck := hanging{make(chan struct{})}
		defer close(stuck.release)
		e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) {
			w.Core.Concurrency, w.Transactions.Routes = 1, []transaction.Route{{Deliverer: stuck, Name: "eth", Assets: []string{"eth"}}}
		})
		params := ft.CashInParams(e.Customer(), greenDot)
		params.Destination.Asset, params.Destination.Network = "eth", "ethereum"
		e.Deposit(e.Payment(greenDot, ft.Must(e.CashIns.Create(t.Context(), params))(t).Instructions.Code, "200"))
		e.Wait(0)
		<-time.After(time.Second) // by when the call counts as hung
		id := start(e)
		e.Wait(0)
		ft.Equal(t, "the other asset", state(get(e, id)), completed)
	})
}
