package transaction_test

import (
	"net/url"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestStuckWorkShowsWhyAndCanBeRetriedNow(t *testing.T) {
	for provider, lastError := range map[sandbox.Provider]string{
		sandbox.ProviderScreener:  "Screener.Screen: the simulated Screener is down",
		sandbox.ProviderDeliverer: "Deliverer.Deliver: the simulated Deliverer is down",
	} {
		e := ft.New(t, ft.Memory(t))
		setDown(e, provider, true)
		id := start(e)
		e.Wait(0)
		e.Wait(time.Minute)
		got := get(e, id)
		ft.Equal(t, "stuck", []any{got.Attempts, got.LastError, got.NextAttemptAt.After(e.Clock.Now())}, []any{2, lastError, true})
		ft.Equal(t, "a customer's view", got.CustomerView().Handling, transaction.Handling{})

		setDown(e, provider, false)
		ft.Equal(t, "next attempt", do(e, e.Transactions.Retry, id).NextAttemptAt, e.Clock.Now())
		e.Wait(0)
		got = get(e, id)
		ft.Equal(t, "retried", []any{e.Happenings(id), got.Attempts, got.LastError}, []any{"processing retried completed", 0, ""})
	}
}

func TestACallbackDuringAnAttemptIsNotLost(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id, outcome := start(e), transaction.Pending
	e.Instance(deliverer(func(transaction.Delivery) (result, error) {
		stale := outcome
		if outcome = transaction.Delivered; stale == transaction.Pending {
			do(e, e.Transactions.Retry, id)
		}
		return result{Outcome: stale}, nil
	}).wire).Wait(0)
	ft.Equal(t, "state", state(get(e, id)), completed)
}

func TestASlowScreeningDoesNotUseUpTheDeliverysAlarm(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := start(e, delivery(sandbox.StayPending))
	for _, down := range []bool{true, false} {
		setDown(e, sandbox.ProviderScreener, down)
		for range 3 {
			e.Wait(time.Hour)
		}
	}
	ft.Equal(t, "history", e.Happenings(id), "processing delayed delayed")
}

func TestTransactionsThatFailTogetherAreRetriedApart(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	setDown(e, sandbox.ProviderDeliverer, true)
	times := map[time.Time]bool{}
	for range 20 {
		id := start(e)
		e.Wait(0)
		times[get(e, id).NextAttemptAt] = true
	}
	if len(times) < 10 {
		t.Errorf("20 retries fall on %d instants", len(times))
	}
}

func TestPausedDeliveriesWaitAndStartAtOnceOnResume(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		worker := e.Instance()
		ft.Must(e.Core.Pause(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
		id, held := start(e), start(e, reviewed)
		worker.Wait(time.Hour)
		ft.Equal(t, "paused, but screened", []any{sent(e, id), get(e, id).Attempts, state(get(e, held))}, []any{0, 0, review})
		ft.Equal(t, "says so", []bool{get(e, id).Paused, get(e, id).CustomerView().Paused, get(e, held).Paused}, []bool{true, false, false})
		ft.Must(e.Core.Resume(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
		worker.Wait(0)
		ft.Equal(t, "resumed", e.Happenings(id), "processing completed")
	})
}

func TestAnOutageShowsWithinMinutesAndAResumeTriesAtOnce(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	setDown(e, sandbox.ProviderDeliverer, true)
	id := start(e)
	e.Wait(0)
	ft.Equal(t, "after one error", waiting(e, onramp.QueueFailingProviders), nil)
	for range 8 {
		e.Wait(5 * time.Minute)
		ft.Equal(t, "failing", waiting(e, onramp.QueueFailingProviders), []string{id})
	}
	ft.Must(e.Core.Pause(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	setDown(e, sandbox.ProviderDeliverer, false)
	ft.Must(e.Core.Resume(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	e.Wait(0)
	ft.Equal(t, "resumed", []any{state(get(e, id)), waiting(e, onramp.QueueFailingProviders)}, []any{completed, []string(nil)})
}

func TestAProvidersErrorIsKeptOnlyAsItsClass(t *testing.T) {
	e := ft.New(t, ft.Memory(t), deliverer(func(transaction.Delivery) (result, error) {
		return result{}, &url.Error{Op: "Post", URL: "https://custody.test/send?key=secret", Err: errDown}
	}).wire)
	id := start(e)
	e.Wait(0)
	ft.Equal(t, "last error", get(e, id).LastError, "Deliverer.Deliver: network error")
}
