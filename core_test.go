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

func TestACoreThatWasNotBuiltGivesErrors(t *testing.T) {
	ctx := t.Context()
	for _, core := range []*onramp.Core{nil, {}} {
		_, overdueErr := core.Overdue(ctx)
		_, eventsErr := core.Events(ctx, onramp.EventListParams{})
		_, eventErr := core.Event(ctx, "id", onramp.DeveloperView)
		_, serviceErr := cashin.New(core, cashin.Config{})
		for _, err := range []error{core.Run(ctx), core.RunDue(ctx), overdueErr, eventsErr, eventErr, serviceErr} {
			flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "core")
		}
	}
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

		event := onramp.OverdueWork{Kind: "event", ID: env.History(first.ID)[0].ID, Due: first.CreatedAt, Late: 121 * time.Minute}
		flowtest.Equal(t, "overdue", flowtest.Must(bare.Overdue(t.Context()))(t), []onramp.OverdueWork{
			event, {Kind: "cash_in", ID: first.ID, Due: first.Instructions.ExpiresAt, Late: 61 * time.Minute},
		})
		env.Wait(0)
		flowtest.Equal(t, "after a worker ran", flowtest.Must(bare.Overdue(t.Context()))(t), []onramp.OverdueWork{event})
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
