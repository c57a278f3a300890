package sqlite

import (
	"context"
	"database/sql"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/store/internal/workload"
)

// explainer notes the plan of the last query that it ran.
type explainer struct {
	session
	plan string
}

func (e *explainer) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	rows, err := e.session.QueryContext(ctx, "EXPLAIN QUERY PLAN "+query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for e.plan = ""; rows.Next(); {
		var id, parent, unused int
		var step string
		if err := rows.Scan(&id, &parent, &unused, &step); err != nil {
			return nil, err
		}
		e.plan += step + "\n"
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	return e.session.QueryContext(ctx, query, args...)
}

func TestEveryListSeeksAnIndex(t *testing.T) {
	st, err := Open(t.Context(), filepath.Join(t.TempDir(), "onramp.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()
	if err := workload.Fill(t.Context(), st, 0, workload.Size(t)); err != nil {
		t.Fatal(err)
	}
	for _, shape := range workload.Shapes() {
		t.Run(shape.Name, func(t *testing.T) {
			e, start := &explainer{session: st.DB()}, time.Now()
			found, err := list(t.Context(), e, shape.Query)
			if err != nil || len(found) == 0 {
				t.Fatalf("List found %d records: %v", len(found), err)
			}
			t.Logf("%v\n%s", time.Since(start), e.plan)
			bound := "id<?)"
			if strings.HasSuffix(shape.Index, "_due") {
				bound = "due<?)"
			}
			if !strings.Contains(e.plan, "USING INDEX "+shape.Index+" (") || !strings.Contains(e.plan, bound) ||
				strings.Contains(e.plan, "SCAN") || strings.Contains(e.plan, "TEMP B-TREE") {
				t.Errorf("want a bounded search of %s with no scan or sort", shape.Index)
			}
		})
	}
}
