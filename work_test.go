package onramp_test

import (
	"bytes"
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

type deliverer func(context.Context, transaction.Delivery) error

func (d deliverer) Deliver(ctx context.Context, delivery transaction.Delivery) (transaction.DeliveryResult, error) {
	return transaction.DeliveryResult{Outcome: transaction.Delivered}, d(ctx, delivery)
}

func (d deliverer) wire(w *sandbox.Wiring) { w.Transactions = transaction.Config{Deliverer: d} }

// run keeps the worker going, inside a synctest bubble, until stop is called or
// the test ends.
func run(env *flowtest.Env) (stop func()) {
	ctx, cancel := context.WithCancel(env.T.Context())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := env.Core.Run(ctx); err != nil {
			env.T.Error(err)
		}
	}()
	synctest.Wait()
	stop = func() { cancel(); <-stopped }
	env.T.Cleanup(stop)
	return stop
}

// pass lets the bubble's time and the sandbox's clock go by together.
func pass(env *flowtest.Env, d time.Duration) {
	env.Clock.Advance(d)
	<-time.After(d)
	synctest.Wait()
}

func buy(env *flowtest.Env, customerID string) (transactionID string) {
	return env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(customerID, sandbox.GreenDot).Instructions.Code, "200")).TransactionID
}

func statusOf(env *flowtest.Env, transactionID string) transaction.Status {
	synctest.Wait()
	return flowtest.Must(env.Transactions.Get(env.T.Context(), transactionID))(env.T).Status
}

func TestRunStartsItsOwnWorkAtOnceAndPollsForTheRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		env := flowtest.New(t, flowtest.Memory(t))
		run(env)
		own, foreign := buy(env, env.Customer()), buy(env.Instance(), env.Customer())
		flowtest.Equal(t, "its own, with no time passed", statusOf(env, own), transaction.StatusCompleted)
		flowtest.Equal(t, "another's, before a poll", statusOf(env, foreign), transaction.StatusProcessing)
		pass(env, time.Second)
		flowtest.Equal(t, "another's, after it", statusOf(env, foreign), transaction.StatusCompleted)
		flowtest.Refused(t, env.Core.Run(t.Context()), onramp.ErrInvalidArgument)
	})
}

func TestRunBoundsItsConcurrencyAndClearsABacklogWithoutPolling(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const purchases = 400
		var calls atomic.Int64
		release := make(chan struct{})
		env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) { w.Core.Concurrency = 3 },
			deliverer(func(context.Context, transaction.Delivery) error { calls.Add(1); <-release; return nil }).wire)
		run(env)
		customer, last := env.Customer(), ""
		for range purchases {
			last = buy(env, customer)
		}
		synctest.Wait()
		flowtest.Equal(t, "calls at once", calls.Load(), 3)
		close(release)
		flowtest.Equal(t, "the last", statusOf(env, last), transaction.StatusCompleted)
		flowtest.Equal(t, "calls in all", calls.Load(), purchases)
	})
}

func TestAProviderThatMisbehavesDelaysNothingElse(t *testing.T) {
	for name, misbehave := range map[string]func(context.Context){
		"panics":              func(context.Context) { panic("broken") },
		"waits":               func(ctx context.Context) { <-ctx.Done() },
		"ignores its context": func(context.Context) { <-time.After(time.Hour) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var calls atomic.Int64
				env := flowtest.New(t, flowtest.Memory(t), deliverer(func(ctx context.Context, _ transaction.Delivery) error {
					if calls.Add(1) == 1 {
						misbehave(ctx)
						return context.DeadlineExceeded
					}
					return nil
				}).wire)
				stop := run(env)
				stuck := buy(env, env.Customer())
				flowtest.Equal(t, "the first", statusOf(env, stuck), transaction.StatusProcessing)
				flowtest.Equal(t, "the next", statusOf(env, buy(env, env.Customer())), transaction.StatusCompleted)
				pass(env, 20*time.Second)
				pass(env, 5*time.Second)
				flowtest.Equal(t, "the first, asked again", statusOf(env, stuck), transaction.StatusCompleted)
				stop()
				pass(env, time.Hour) // for the abandoned call to end
			})
		})
	}
}

func TestRunRecordsItsOpenCallsAsItStops(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		env := flowtest.New(t, flowtest.Memory(t), deliverer(func(ctx context.Context, _ transaction.Delivery) error {
			<-ctx.Done()
			return ctx.Err()
		}).wire)
		stop := run(env)
		id := buy(env, env.Customer())
		synctest.Wait()
		stop()
		// The next process need not wait for the lease to run out.
		env.Instance().Wait(5 * time.Second)
		flowtest.Equal(t, "status", statusOf(env, id), transaction.StatusCompleted)
	})
}

func TestALeaseKeepsOtherWorkersAwayUntilItRunsOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		env := flowtest.New(t, flowtest.Memory(t), deliverer(func(context.Context, transaction.Delivery) error { <-release; return nil }).wire)
		run(env)
		id, other := buy(env, env.Customer()), env.Instance()
		synctest.Wait()
		other.Wait(29 * time.Second)
		flowtest.Equal(t, "during the lease", statusOf(env, id), transaction.StatusProcessing)
		other.Wait(time.Second)
		flowtest.Equal(t, "after it", statusOf(env, id), transaction.StatusCompleted)
	})
}

func TestRunDueWaitsForWhatRunHasInHand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		env := flowtest.New(t, flowtest.Memory(t), deliverer(func(context.Context, transaction.Delivery) error {
			<-time.After(10 * time.Second)
			return nil
		}).wire)
		run(env)
		id := buy(env, env.Customer())
		env.Wait(0)
		flowtest.Equal(t, "status", statusOf(env, id), transaction.StatusCompleted)
	})
}

// rewrite changes a cash-in's stored bytes behind the library's back.
func rewrite(env *flowtest.Env, id, old, replacement string) []byte {
	record := flowtest.Must(env.Store.Get(env.T.Context(), store.Key{Kind: "cash_in", ID: id}))(env.T)
	write := store.Write{Record: record, Prev: record.Version}
	write.Data = bytes.Replace(record.Data, []byte(old), []byte(replacement), 1)
	if err := env.Store.Commit(env.T.Context(), []store.Write{write}); err != nil {
		env.T.Fatal(err)
	}
	return write.Data
}

func TestRecordsThatCannotBeWorkedDelayNoOther(t *testing.T) {
	for name, work := range map[string]func(*flowtest.Env){
		"Run": func(env *flowtest.Env) { run(env) },
		"RunDue": func(env *flowtest.Env) {
			if err := env.Core.RunDue(env.T.Context()); err == nil || !strings.Contains(err.Error(), "300 due records") {
				env.T.Errorf("got %v, want the stuck records counted", err)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				env := flowtest.New(t, flowtest.Memory(t))
				customer := env.Customer()
				for range 300 { // more than one search returns
					rewrite(env, env.CashIn(customer, sandbox.GreenDot).ID, "{", "damaged")
				}
				healthy := env.CashIn(customer, sandbox.GreenDot)
				env.Clock.Advance(time.Hour)
				work(env)
				flowtest.Equal(t, "events", env.EventNames(healthy.ID), []onramp.EventName{"cash_in.created", "cash_in.expired"})
			})
		})
	}
}

func TestARecordFromANewerBuildIsRefused(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
	newer := rewrite(env, cashIn.ID, `{"format":3,`, `{"format":99,"novelty":true,`)

	_, getErr := env.CashIns.Get(t.Context(), cashIn.ID)
	_, listErr := env.CashIns.List(t.Context(), cashin.ListParams{})
	_, refreshErr := env.CashIns.Refresh(t.Context(), cashIn.ID, cashin.RefreshParams{})
	_, depositErr := env.Till.Deposit(t.Context(), env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
	for _, err := range []error{getErr, listErr, refreshErr, depositErr, env.Advance(t.Context(), time.Hour)} {
		if flowtest.Refused(t, err, onramp.ErrUnavailable); !strings.Contains(err.Error(), "upgrade the library") {
			t.Errorf("%v does not say what to do", err)
		}
	}
	flowtest.Equal(t, "stored", flowtest.Must(env.Store.Get(t.Context(), store.Key{Kind: "cash_in", ID: cashIn.ID}))(t).Data, newer)
}

func TestTheWorkerPrunesReceiptsAndDeadCodes(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		params := flowtest.CashInParams(env.Customer(), sandbox.GreenDot)
		params.IdempotencyKey = "key"
		flowtest.Must(env.CashIns.Create(t.Context(), params))(t)
		for _, step := range []struct {
			wait            time.Duration
			receipts, codes int
		}{{24*time.Hour - time.Millisecond, 1, 1}, {time.Millisecond, 0, 1}, {(89*24+1)*time.Hour - time.Millisecond, 0, 1}, {time.Millisecond, 0, 0}} {
			env.Wait(step.wait)
			for kind, want := range map[string]int{"receipt": step.receipts, "code": step.codes} {
				flowtest.Equal(t, kind, len(flowtest.Must(env.Store.List(t.Context(), store.Query{Kind: kind, Limit: 9}))(t)), want)
			}
		}
	})
}

func TestRunDueKeepsToTheScheduleWhenTheClockStepsBack(t *testing.T) {
	var (
		calls atomic.Int64
		env   *flowtest.Env
	)
	env = flowtest.New(t, flowtest.Memory(t), deliverer(func(context.Context, transaction.Delivery) error {
		if calls.Add(1) > 1 {
			return nil
		}
		env.Clock.Advance(-20 * time.Minute)
		return context.DeadlineExceeded
	}).wire)
	buy(env, env.Customer())
	env.Wait(0)
	flowtest.Equal(t, "calls", calls.Load(), 1)
}
