package postgres_test

import (
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/workload"
)

// The plans are made with no statistics, with those of a table that was tiny,
// and with true ones. auto_explain shows what really ran inside the functions.
func TestEveryQuerySeeksAnIndex(t *testing.T) {
	url := pgtest.Private(t, pgtest.Options{Settings: []string{"autovacuum=off"}}).URL()
	pool := pgtest.Connect(t, url)
	st, size := open(t, pool, ""), workload.Size(t)
	analyze := func() {
		_, err := pool.Exec(t.Context(), "ANALYZE")
		must(t, err)
	}
	must(t, workload.Fill(t.Context(), st, 0, 3000))
	t.Run("no statistics", func(t *testing.T) { checkPlans(t, url, "") })
	must(t, workload.Fill(t.Context(), st, 3000, size))
	analyze()
	t.Run("true statistics", func(t *testing.T) { checkPlans(t, url, "") })

	outgrown := open(t, pool, "outgrown")
	must(t, workload.Fill(t.Context(), outgrown, 0, 60))
	analyze()
	must(t, workload.Fill(t.Context(), outgrown, 60, size))
	t.Run("stale statistics", func(t *testing.T) { checkPlans(t, url, "outgrown") })
}

func checkPlans(t *testing.T, url, schema string) {
	var plan string // of the last statement on the table
	pool := tunedPool(t, url, func(c *pgxpool.Config) {
		c.MaxConns = 1
		c.ConnConfig.OnNotice = func(_ *pgconn.PgConn, n *pgconn.Notice) {
			if strings.Contains(n.Message, " on onramp_records") {
				plan = n.Message
			}
		}
	})
	st := open(t, pool, schema)
	_, err := pool.Exec(t.Context(), `LOAD 'auto_explain'; SET auto_explain.log_min_duration = 0;
		SET auto_explain.log_nested_statements = on; SET auto_explain.log_level = notice`)
	must(t, err)
	check := func(name, index string, run func() error) {
		start := time.Now()
		plan = ""
		must(t, run())
		t.Logf("%s: %v", name, time.Since(start))
		if !strings.Contains(plan, " using "+index+" on ") || strings.Contains(plan, "Sort") {
			t.Errorf("%s: want an index scan of %s with no sort, got %s", name, index, plan)
		}
	}
	for _, shape := range workload.Shapes() {
		check(shape.Name, shape.Index, func() error {
			found, err := st.List(t.Context(), shape.Query)
			if len(found) == 0 {
				t.Errorf("%s: no records", shape.Name)
			}
			return err
		})
	}
	var r store.Record
	check("get", "onramp_by_id", func() error {
		r, err = st.Get(t.Context(), store.Key{Kind: "delivery", ID: "000000099"})
		return err
	})
	check("update", "onramp_by_id", func() error { return commit(t, st, store.Write{Record: r, Prev: r.Version}) })
	check("delete", "onramp_by_id", func() error { return commit(t, st, store.Write{Record: r, Prev: r.Version, Delete: true}) })
	must(t, commit(t, st, store.Write{Record: r}))
}
