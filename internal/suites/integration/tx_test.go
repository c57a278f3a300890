package integration

import (
	"context"
	"database/sql"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// payBothFlows creates and pays a cash-in and a template, and orders a card.
func payBothFlows(ctx context.Context, env *flowtest.Env, customer string) {
	t := env.T
	params := flowtest.CashInParams(customer, sandbox.CornerShop)
	params.IdempotencyKey = "key"
	cashIn := flowtest.Must(env.CashIns.Create(ctx, params))(t)
	template := flowtest.Must(env.Templates.Create(ctx, flowtest.TemplateParams(customer, sandbox.CornerShop, "50")))(t)
	for _, code := range []string{cashIn.Instructions.Code, template.Barcode} {
		deposit := flowtest.Must(env.Till.Deposit(ctx, env.Payment(sandbox.CornerShop, code, "50")))(t)
		flowtest.Equal(t, "deposit", deposit.Status, retail.StatusApplied)
	}
	flowtest.Must(env.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: customer}))(t)
	flowtest.Equal(t, "seen from inside", len(flowtest.Must(env.Till.List(ctx, retail.ListParams{}))(t).Data), 2)
	flowtest.Equal(t, "seen from outside", len(flowtest.Must(env.Till.List(t.Context(), retail.ListParams{}))(t).Data), 0)
}

func TestMoneyMovesOnlyAfterTheHostCommits(t *testing.T) {
	eachHost(t, func(t *testing.T, h host) {
		var moves atomic.Int64
		env := h.start(t, func(w *sandbox.Wiring) {
			w.Core.Observer = func(_ context.Context, o onramp.Observation) {
				if o.Name == "Deliverer.Deliver" || o.Name == "Initiator.Initiate" {
					moves.Add(1)
				}
			}
		})
		customer := env.Customer()
		env.Wait(0) // the worker's own first records
		before := h.count(t, "onramp_records")
		run(env)
		attempt := func() hostTx {
			tx := h.begin(sql.LevelDefault)
			check(t, tx.exec(addNote))
			payBothFlows(tx.ctx, env, customer)
			check(t, env.Core.RunDue(tx.ctx))
			flowtest.Equal(t, "calls that move money", moves.Load(), 0)
			return tx
		}

		check(t, attempt().rollback())
		env.Wait(0)
		flowtest.Equal(t, "records of any kind, and notes", []int{h.count(t, "onramp_records"), h.count(t, "notes")}, []int{before, 0})

		check(t, attempt().commit())
		env.Wait(0)
		flowtest.Equal(t, "notes", h.count(t, "notes"), 1)
		flowtest.Equal(t, "completed", h.count(t, "onramp_transactions WHERE status = 'completed'"), 2)
		flowtest.Equal(t, "deliveries", flowtest.Must(env.World.Tally(t.Context(), customer))(t).Deliveries, 2)
		flowtest.Equal(t, "calls that move money", moves.Load(), 3)
	})
}

func TestAReplayAndARefusalLeaveTheTransactionUsable(t *testing.T) {
	eachHost(t, func(t *testing.T, h host) {
		var conflicts atomic.Int64
		env := h.start(t, func(w *sandbox.Wiring) {
			w.Core.Observer = func(_ context.Context, o onramp.Observation) {
				if o.Type == onramp.ObservedConflict {
					conflicts.Add(1)
				}
			}
		})
		params := flowtest.CashInParams(env.Customer(), sandbox.GreenDot)
		params.IdempotencyKey = "before"
		before := flowtest.Must(env.CashIns.Create(t.Context(), params))(t)

		tx := h.begin(sql.LevelDefault)
		check(t, tx.exec(addNote))
		flowtest.Equal(t, "a replay of an earlier call", flowtest.Must(env.CashIns.Create(tx.ctx, params))(t), before)
		params.IdempotencyKey = "inside"
		inside := flowtest.Must(env.CashIns.Create(tx.ctx, params))(t)
		flowtest.Equal(t, "a replay of its own", flowtest.Must(env.CashIns.Create(tx.ctx, params))(t), inside)
		params.SponsorGas = true
		_, err := env.CashIns.Create(tx.ctx, params)
		flowtest.Refused(t, err, onramp.ErrIdempotencyKeyReused)
		check(t, tx.exec(addNote))
		check(t, tx.commit())

		flowtest.Equal(t, "notes, cash-ins, events", []int{h.count(t, "notes"), h.count(t, "onramp_cash_ins"), h.count(t, "onramp_events")}, []int{2, 2, 2})
		if conflicts.Load() == 0 {
			t.Error("no commit conflicted, so the savepoint is untested")
		}
	})
}

func TestARivalCommitAtEachIsolationLevel(t *testing.T) {
	for _, level := range []sql.IsolationLevel{sql.LevelReadCommitted, sql.LevelRepeatableRead, sql.LevelSerializable} {
		t.Run(level.String(), func(t *testing.T) {
			eachPostgresHost(t, func(t *testing.T, h host) {
				env := h.start(t)
				customer := env.Customer()
				env.Template(customer, sandbox.GreenDot, "20")
				params := flowtest.TemplateParams(customer, sandbox.GreenDot, "30")

				tx := h.begin(level)
				check(t, tx.exec(addNote))
				raced := &beforeCommit{Store: tx.store, do: func() { env.Template(customer, sandbox.GreenDot, "40") }}
				mine, err := env.Templates.Create(onramp.WithTx(t.Context(), store.Tx{Store: raced}), params)
				if level != sql.LevelReadCommitted {
					if server, ok := errors.AsType[*pgconn.PgError](err); !ok || server.Code != "40001" {
						t.Fatalf("got %v, want a serialization failure", err)
					}
					flowtest.Equal(t, "retryable", flowtest.Refused(t, err, onramp.ErrUnavailable).Retryable(), true)
					check(t, tx.rollback())
					tx = h.begin(level)
					check(t, tx.exec(addNote))
					mine, err = env.Templates.Create(tx.ctx, params)
				}
				check(t, err)
				check(t, tx.commit())

				active := flowtest.Must(env.Templates.List(t.Context(), ordertemplate.ListParams{Status: ordertemplate.StatusCreated}))(t)
				flowtest.Equal(t, "active", active.Data, []ordertemplate.Template{mine})
				flowtest.Equal(t, "notes, templates", []int{h.count(t, "notes"), h.count(t, "onramp_order_templates")}, []int{1, 3})
			})
		})
	}
}

// beforeCommit lets a rival in between a call's reads and its first commit.
type beforeCommit struct {
	store.Store
	do   func()
	done bool
}

func (b *beforeCommit) Commit(ctx context.Context, writes []store.Write) error {
	if !b.done {
		b.done = true
		b.do()
	}
	return b.Store.Commit(ctx, writes)
}

type watchedCustomers struct {
	onramp.Customers
	calls, joined *atomic.Int64
}

func (w watchedCustomers) Customer(ctx context.Context, id string) (onramp.Customer, error) {
	if w.calls.Add(1); kernel.Joined(ctx) {
		w.joined.Add(1)
	}
	return w.Customers.Customer(ctx, id)
}

func TestProvidersStayOutOfTheTransaction(t *testing.T) {
	eachHost(t, func(t *testing.T, h host) {
		var calls, joined atomic.Int64
		env := h.start(t, func(w *sandbox.Wiring) { w.Core.Customers = watchedCustomers{w.Core.Customers, &calls, &joined} })
		order := env.ReadyOrder(cardorder.CreateParams{CustomerID: env.Customer(), Virtual: true})
		calls.Store(0)

		tx := h.begin(sql.LevelDefault)
		_, err := env.CardOrders.CreateCard(tx.ctx, order.ID, cardorder.CreateCardParams{})
		flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "ctx")
		cashIn := flowtest.Must(env.CashIns.Create(tx.ctx, flowtest.CashInParams(order.CustomerID, sandbox.GreenDot)))(t)
		check(t, tx.commit())
		flowtest.Equal(t, "calls, and those with the transaction", []int64{calls.Load(), joined.Load()}, []int64{1, 0})
		flowtest.Equal(t, "cards", flowtest.Must(env.World.Tally(t.Context(), order.CustomerID))(t).Cards, 0)

		_, err = env.CashIns.Refresh(tx.ctx, cashIn.ID, cashin.RefreshParams{})
		flowtest.Refused(t, err, onramp.ErrUnavailable) // and not a write outside the transaction that has ended
	})
}
