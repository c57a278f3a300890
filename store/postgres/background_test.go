package postgres_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/onramp/onramp/internal/background"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/storetest"
)

// worker makes every commit as the worker would.
type worker struct{ store.Store }

func (w worker) Commit(ctx context.Context, writes []store.Write) error {
	return w.Store.Commit(background.Mark(ctx), writes)
}

func TestConformanceInTheBackground(t *testing.T) {
	storetest.Run(t, func(t *testing.T) store.Store { return worker{open(t, server.Pool(t), server.Schema(t))} })
}

func TestTheWorkerGivesUpARowThatAHostHolds(t *testing.T) {
	schema := server.Schema(t)
	st := open(t, server.Pool(t), schema)
	must(t, commit(t, st, put("a", 0, 1)))
	holder := beginPgx(t, server.URL(t), schema, "READ COMMITTED")
	must(t, commit(t, holder, put("a", 1, 2)))
	wantOutcome(t, commit(t, worker{st}, put("a", 1, 3), put("b", 0, 1)), "conflict")
	must(t, holder.rollback())
	must(t, commit(t, worker{st}, put("a", 1, 3), put("b", 0, 1)))
}

func TestABatchPlannedOnATinyTableStaysCheap(t *testing.T) {
	schema, pool := server.Schema(t), server.Pool(t)
	must(t, commit(t, open(t, pool, schema), put("a", 0, 1), put("b", 0, 1), put("c", 0, 1)))
	execute(t, pool, "VACUUM ANALYZE "+schema+".onramp_records")
	tx, err := pool.Begin(t.Context())
	must(t, err)
	defer tx.Rollback(context.Background()) //nolint:errcheck // nothing is kept
	ask := func(sql string, args ...any) (answer int64) {
		must(t, tx.QueryRow(t.Context(), fmt.Sprintf(sql, schema), args...).Scan(&answer))
		return answer
	}
	const (
		batch = `SELECT %s.onramp_commit(true, '{k,k}', ARRAY['a', $1], ARRAY[$2::bigint, 1], ARRAY[$2::bigint + 1, 0],
			'{"",""}', '{"",""}', '{NULL,NULL}', '{1,1}', '{0,0}', '')::int`
		blocks = `SELECT sum(pg_stat_get_xact_blocks_fetched(oid)) FROM pg_class WHERE relnamespace = '%s'::regnamespace`
	)
	landed := ask(batch, "b", 1)
	ask(`WITH more AS (INSERT INTO %s.onramp_records SELECT 1, NULL, 'k', n, '', '', '' FROM generate_series(1, 20000) AS n) SELECT 0`)
	before := ask(blocks)
	landed += ask(batch, "c", 2)
	if read := ask(blocks) - before; landed != 2 || read > 40 {
		t.Errorf("%d of 2 batches landed, and the second read %d blocks", landed, read)
	}
}
