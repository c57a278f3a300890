package onramp_test

import (
	"bytes"
	"context"
	"log/slog"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

func TestNewReportsEveryBadSetting(t *testing.T) {
	_, err := onramp.New(onramp.Config{ProviderTimeout: -1, IdempotencyLifetime: -1, PollInterval: -1, Concurrency: -1})
	flowtest.Equal(t, "errors", strings.Split(err.Error(), "\n"), []string{
		"invalid_argument: Store: is required",
		"invalid_argument: Customers: is required",
		"invalid_argument: ProviderTimeout: must not be negative",
		"invalid_argument: IdempotencyLifetime: must not be negative",
		"invalid_argument: PollInterval: must not be negative",
		"invalid_argument: Concurrency: must not be negative",
	})
}

func TestNewRefusesANilPointerInAnInterface(t *testing.T) {
	_, err := onramp.New(onramp.Config{Store: (*memory.Store)(nil), Customers: (*instant)(nil), Clock: (*sandbox.Clock)(nil)})
	flowtest.Equal(t, "errors", strings.Split(err.Error(), "\n"), []string{
		"invalid_argument: Store: is required",
		"invalid_argument: Customers: is required",
		"invalid_argument: Clock: holds a nil pointer: leave it unset",
	})
}

func TestEveryMethodNamesAMissingCoreOrContext(t *testing.T) {
	var none context.Context
	built := flowtest.New(t, flowtest.Memory(t)).Core
	for _, tt := range []struct {
		core  *onramp.Core
		ctx   context.Context
		param string
	}{{nil, t.Context(), "core"}, {&onramp.Core{}, t.Context(), "core"}, {built, onramp.WithActor(onramp.WithTx(none, store.Tx{}), "a"), "ctx"}} {
		core, ctx, audit := tt.core, tt.ctx, flowtest.Operator()
		for _, fault := range []string{
			flowtest.Fault(0, core.Run(ctx)), flowtest.Fault(0, core.RunDue(ctx)), flowtest.Fault(0, core.CatchUp(ctx)),
			flowtest.Fault(core.Overdue(ctx)), flowtest.Fault(core.Backlog(ctx)), flowtest.Fault(core.Waiting(ctx, onramp.QueueFrozen, 1)),
			flowtest.Fault(core.Events(ctx, onramp.EventListParams{})), flowtest.Fault(core.Event(ctx, "id", onramp.DeveloperView)),
			flowtest.Fault(core.Pause(ctx, onramp.PauseDeliveries, audit)), flowtest.Fault(core.Resume(ctx, onramp.PauseDeliveries, audit)),
			flowtest.Fault(core.Pauses(ctx)), flowtest.Fault(core.Search(ctx, "text")),
			flowtest.Fault(core.Erase(ctx, "id", onramp.EraseParams{Audit: audit})), flowtest.Fault(core.ErasureStatus(ctx, "id")),
		} {
			flowtest.Equal(t, "fault", fault, "invalid_argument "+tt.param)
		}
	}
	flowtest.Equal(t, "a service", flowtest.Fault(cashin.New(nil, cashin.Config{})), "invalid_argument core")
}

func TestOverdueShowsWorkThatNobodyDoes(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		first := env.CashIn(env.Customer(), sandbox.GreenDot)
		env.Clock.Advance(time.Minute)
		env.CashIn(env.Customer(), sandbox.GreenDot)
		env.Clock.Advance(2 * time.Hour)
		bare := flowtest.Must(onramp.New(onramp.Config{Store: env.Store, Clock: env.Clock, Customers: instant{}}))(t)
		if err := bare.RunDue(t.Context()); err != nil {
			t.Fatal(err)
		}

		flowtest.Equal(t, "overdue", flowtest.Must(bare.Overdue(t.Context()))(t), []onramp.OverdueWork{
			{Kind: "cash_in", ID: first.ID, Due: first.Instructions.ExpiresAt, Late: 61 * time.Minute},
		})
		env.Wait(0)
		flowtest.Equal(t, "after a worker ran", flowtest.Must(bare.Overdue(t.Context()))(t), nil)
	})
}

func TestObserverHearsOfCommitsConflictsAndProviderCalls(t *testing.T) {
	var heard []string
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.Core.Observer = func(_ context.Context, o onramp.Observation) {
			heard = append(heard, string(o.Type)+" "+o.Name)
			panic("an observer's panic must change nothing")
		}
	})
	params := flowtest.CashInParams(env.Customer(), sandbox.GreenDot)
	params.IdempotencyKey = "key"
	first := flowtest.Must(env.CashIns.Create(t.Context(), params))(t)
	calls := []string{
		"provider_call LocationFinder.Location", "provider_call Customers.Customer",
		"provider_call Wallets.CanReceive", "provider_call RateSource.Quote",
	}
	flowtest.Equal(t, "a create", heard, append(calls, "commit cashin.Create"))

	heard = nil
	flowtest.Equal(t, "replay", flowtest.Must(env.CashIns.Create(t.Context(), params))(t), first)
	flowtest.Equal(t, "its replay", heard, append(calls, "conflict cashin.Create", "commit cashin.Create"))
}

func TestLogsCarryIdsAndNoPersonalData(t *testing.T) {
	var logged bytes.Buffer
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.Core.Logger = slog.New(slog.NewTextHandler(&logged, &slog.HandlerOptions{Level: slog.LevelDebug}))
	})
	cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
	stray := env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "900"))
	for text, want := range map[string]bool{
		"level=DEBUG msg=\"event committed\" event=cash_in.created":  true,
		"level=WARN msg=\"event committed\" event=deposit.unapplied": true,
		cashIn.ID: true, stray.ID: true,
		cashIn.Instructions.Code: false, "wlt_customer": false, "Sandbox Customer": false,
	} {
		if strings.Contains(logged.String(), text) != want {
			t.Errorf("want %q logged: %t, in:\n%s", text, want, &logged)
		}
	}
}

func TestAnEmptyTransactionWritesNothing(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	_, err := env.CashIns.Create(onramp.WithTx(t.Context(), store.Tx{}), flowtest.CashInParams(env.Customer(), sandbox.GreenDot))
	flowtest.Refused(t, err, onramp.ErrUnavailable)
	flowtest.Equal(t, "cash-ins", flowtest.Must(env.CashIns.List(t.Context(), cashin.ListParams{}))(t).Data, []cashin.CashIn{})
}
