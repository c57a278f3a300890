package postgres_test

import (
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/workload"
)

// A plan is made once and then kept while the table grows, so it must be right
// whatever the statistics were. auto_explain shows what ran inside the functions.
func TestEveryQuerySeeksAnIndex(t *testing.T) {
	url := pgtest.Private(t, pgtest.Options{Settings: []string{"autovacuum=off"}}).URL()
	pool, size := pgtest.Connect(t, url), workload.Size(t)
	for _, tt := range []struct {
		name     string
		rows     int
		analyzed bool
	}{
		{"new table", 0, false},
		{"vacuumed while empty", 0, true},
		{"vacuumed with one row", 1, true},
		{"vacuumed while tiny", 60, true},
		{"true statistics", size, true},
	} {
		t.Run(tt.name, func(t *testing.T) {
			st := open(t, pool, tt.name)
			must(t, workload.Fill(t.Context(), st, 0, tt.rows))
			if tt.analyzed {
				execute(t, pool, `VACUUM ANALYZE "`+tt.name+`".onramp_records`)
			}
			checkPlans(t, url, tt.name, func() { must(t, workload.Fill(t.Context(), st, tt.rows, max(tt.rows, 3000))) })
		})
	}
}

func checkPlans(t *testing.T, url, schema string, grow func()) {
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
	for _, shape := range workload.Shapes() {
		_, err := st.List(t.Context(), shape.Query)
		must(t, err)
	}
	_, _ = st.Get(t.Context(), store.Key{})
	wantOutcome(t, commit(t, st, put("absent", 1, 2)), "conflict")
	grow()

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

	// The store's own commits hide notices, so these go through a host's transaction.
	tx, err := pool.Begin(t.Context())
	must(t, err)
	defer tx.Rollback(t.Context()) //nolint:errcheck // the test has its result by then
	check("update", "onramp_by_id", func() error { return commit(t, st.Tx(tx), store.Write{Record: r, Prev: r.Version}) })
	check("delete", "onramp_by_id", func() error { return commit(t, st.Tx(tx), store.Write{Record: r, Prev: r.Version, Delete: true}) })
}
