package integration

import (
	"context"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/postgres"
)

func TestWorkersThatWaitForAHostsTransactionStarveNoTill(t *testing.T) {
	t.Parallel()
	schema, ctx := stores.Schema(t), t.Context()
	config := stores.Pool(t).Config()
	config.MaxConns = 2 // one for the host, and one that a waiting worker would keep
	pool := pgtest.ConnectConfig(t, config)
	st := flowtest.Must(postgres.New(ctx, pool, postgres.Config{Schema: schema}))(t)
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) { w.Core.Store = st })
	var held []cashin.CashIn
	for range 3 {
		held = append(held, env.CashIn(env.Customer(), sandbox.GreenDot))
	}
	tx := flowtest.Must(pool.Begin(ctx))(t)
	defer tx.Rollback(context.Background()) //nolint:errcheck // does nothing after the first
	for _, cashIn := range held {
		flowtest.Must(env.CashIns.Refresh(onramp.WithTx(ctx, st.Tx(tx)), cashIn.ID, cashin.RefreshParams{}))(t)
	}
	env.Clock.Advance(2 * time.Hour)
	payment := env.Payment(sandbox.GreenDot, env.CashIn(env.Customer(), sandbox.GreenDot).Instructions.Code, "50")

	stop, watcher := run(env), stores.Pool(t)
	for blocked := false; !blocked; {
		check(t, watcher.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_stat_activity
			WHERE wait_event_type = 'Lock' AND strpos(query, $1) > 0)`, schema).Scan(&blocked))
	}
	// A worker that waited for its row would keep the connection for a minute and a half.
	patient, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	deposit := flowtest.Must(env.Till.Authorize(patient, retail.AuthorizeParams(payment)))(t)
	flowtest.Equal(t, "status", deposit.Status, retail.StatusAuthorized)

	stop()
	check(t, tx.Rollback(ctx))
	env.Wait(0)
	for _, cashIn := range held {
		history := env.History(cashIn.ID)
		flowtest.Equal(t, "the last event", history[len(history)-1].Name, onramp.EventCashInExpired)
	}
}
