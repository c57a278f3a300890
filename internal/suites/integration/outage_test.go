package integration

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/postgres"
)

func errOf[T any](_ T, err error) error { return err }

// writes returns a call of each flow that may be repeated.
func writes(env *flowtest.Env) map[string]func(context.Context) error {
	customer := env.Customer()
	payment := env.Payment(sandbox.GreenDot, env.CashIn(customer, sandbox.GreenDot).Instructions.Code, "50")
	cashIn, template := flowtest.CashInParams(customer, sandbox.GreenDot), flowtest.TemplateParams(customer, sandbox.GreenDot, "50")
	cashIn.IdempotencyKey, template.IdempotencyKey = "key", "key"
	card := cardorder.CreateParams{IdempotencyKey: "key", CustomerID: customer}
	return map[string]func(context.Context) error{
		"cash-in":    func(ctx context.Context) error { return errOf(env.CashIns.Create(ctx, cashIn)) },
		"template":   func(ctx context.Context) error { return errOf(env.Templates.Create(ctx, template)) },
		"card order": func(ctx context.Context) error { return errOf(env.CardOrders.Create(ctx, card)) },
		"authorize": func(ctx context.Context) error {
			return errOf(env.Till.Authorize(ctx, retail.AuthorizeParams(payment)))
		},
		"deposit": func(ctx context.Context) error { return errOf(env.Till.Deposit(ctx, payment)) },
		"work":    env.Core.RunDue,
	}
}

// failsInTime makes a call while the fault stands, so its return shows that the
// deadline ended it, or that it did not wait at all.
func failsInTime(t *testing.T, name string, call func(context.Context) error) error {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	answered := make(chan error, 1)
	go func() { answered <- call(ctx) }()
	err := await(t, answered)
	flowtest.Equal(t, name+" is retryable", flowtest.Refused(t, err, onramp.ErrUnavailable).Retryable(), true)
	return err
}

// lines is a log that drops what nobody reads.
type lines chan string

func (l lines) Write(p []byte) (int, error) {
	select {
	case l <- string(p):
	default:
	}
	return len(p), nil
}

func TestADatabaseThatIsDownGivesARetryableErrorWithoutItsPassword(t *testing.T) {
	t.Parallel()
	server := pgtest.Private(t, pgtest.Options{})
	password := flowtest.Must(pgx.ParseConfig(server.URL()))(t).Password
	pool, log := pgtest.Connect(t, server.URL()), make(lines, 1000)
	st := flowtest.Must(postgres.New(t.Context(), pool, postgres.Config{}))(t)
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.Core.Store, w.Core.Logger = st, slog.New(slog.NewJSONHandler(log, nil))
	})
	calls := writes(env)
	calls["list"] = func(ctx context.Context) error { return errOf(env.CashIns.List(ctx, cashin.ListParams{})) }
	calls["overdue"] = func(ctx context.Context) error { return errOf(env.Core.Overdue(ctx)) }

	server.Crash()
	stop := run(env)
	said := await(t, log)
	for name, call := range calls {
		said += fmt.Sprintf("%+v\n", failsInTime(t, name, call))
	}
	stop()
	for range len(log) {
		said += <-log
	}
	if strings.Contains(said, password) || !strings.Contains(said, "connect") {
		t.Errorf("want the cause and no password in:\n%s", said)
	}

	check(t, server.Restart(t.Context()))
	pool.Reset()
	for _, call := range calls {
		check(t, call(t.Context()))
	}
}

func TestADatabaseThatIsSlowGivesARetryableErrorAtTheDeadline(t *testing.T) {
	t.Parallel()
	eachHost(t, func(t *testing.T, h host) {
		env := h.start(t)
		calls := writes(env)
		env.Clock.Advance(time.Hour) // so that there is work
		blocker := h.begin(0)
		if _, isPostgres := h.store.(*postgres.Store); isPostgres {
			check(t, blocker.exec("LOCK TABLE onramp_records"))
		}
		for name, call := range calls {
			if err := failsInTime(t, name, call); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s: got %v, want the deadline as its cause", name, err)
			}
		}
		check(t, blocker.rollback())
		delete(calls, "work") // it would wait for, and report, the work that the deadline cut off
		for _, call := range calls {
			check(t, call(t.Context()))
		}
		for view, want := range map[string]int{"onramp_cash_ins": 2, "onramp_order_templates": 1, "onramp_card_orders": 1, "onramp_deposits": 1} {
			flowtest.Equal(t, view, h.count(t, view), want)
		}
	})
}
