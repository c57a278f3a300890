package integration

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/sqlite"
)

const null = "NULL"

func views() []string {
	return strings.Fields("onramp_cash_ins onramp_order_templates onramp_deposits onramp_transactions onramp_card_orders " +
		"onramp_card_payments onramp_settlements onramp_breaks onramp_payouts onramp_events")
}

func selectRows(t *testing.T, db *sql.DB, query string) (all []row) {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query)
	check(t, err)
	defer rows.Close()
	columns := flowtest.Must(rows.Columns())(t)
	for rows.Next() {
		cells := make([]any, len(columns))
		for i := range cells {
			cells[i] = new(any)
		}
		check(t, rows.Scan(cells...))
		r := row{}
		for i, column := range columns {
			r[column] = *cells[i].(*any)
		}
		all = append(all, r)
	}
	check(t, rows.Err())
	return all
}

// spell gives one spelling to a value from either driver or from the Go API.
func spell(t *testing.T, column string, cell any) string {
	if cell != nil && (column == "metadata" || column == "data") {
		var parsed any
		check(t, json.Unmarshal(fmt.Appendf(nil, "%s", cell), &parsed))
		return string(flowtest.Must(json.Marshal(parsed))(t))
	}
	switch cell := cell.(type) {
	case nil:
		return null
	case blank:
		return ""
	case bool:
		return map[bool]string{false: "0", true: "1"}[cell]
	case time.Time:
		return cell.UTC().Format("2006-01-02T15:04:05.000Z")
	case float64:
		t.Errorf("%s is a float", column)
	}
	return fmt.Sprint(cell)
}

func TestEveryColumnAgreesWithTheGoAPI(t *testing.T) {
	manual := string(flowtest.Must(os.ReadFile("../../../docs/sql-views.md"))(t))
	eachDatabase(t, func(t *testing.T, st store.Store, db *sql.DB) {
		for view, wanted := range wantedRows(busyWorld(t, st)) {
			got := selectRows(t, db, "SELECT * FROM "+view+" ORDER BY id DESC")
			if len(got) != len(wanted) || len(got[0]) != len(wanted[0]) {
				t.Fatalf("%s: got %d rows like %v, want %d like %v", view, len(got), got[0], len(wanted), wanted[0])
			}
			for column := range got[0] {
				seen := map[string]bool{null: true, "0": true}
				for i, want := range wanted {
					cell, known := want[column]
					if at, isTime := cell.(time.Time); cell == "" || isTime && at.IsZero() {
						cell = nil
					}
					text := spell(t, column, got[i][column])
					if seen[text] = true; !known || text != spell(t, column, cell) {
						t.Errorf("%s.%s of %s: got %q, want %q", view, column, want["id"], text, spell(t, column, cell))
					}
				}
				if len(seen) == 2 {
					t.Errorf("%s.%s has a value in no row, so it is untested", view, column)
				}
				if !strings.Contains(manual, "`"+strings.TrimSuffix(column, "_cents")+"`") {
					t.Errorf("%s.%s is not in the manual", view, column)
				}
			}
		}
		for _, query := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(manual, -1) {
			if strings.HasPrefix(query[1], "SELECT") && len(selectRows(t, db, query[1])) == 0 {
				t.Errorf("the manual's query finds nothing:\n%s", query[1])
			}
		}
	})
}

func TestViewsRefuseWrites(t *testing.T) {
	eachDatabase(t, func(t *testing.T, _ store.Store, db *sql.DB) {
		for _, view := range views() {
			for _, statement := range []string{"DELETE FROM %s", "UPDATE %s SET id = 'x'", "INSERT INTO %s (id) VALUES ('x')"} {
				_, err := db.ExecContext(t.Context(), fmt.Sprintf(statement, view))
				if err == nil || !strings.Contains(err.Error(), "cannot") || !strings.Contains(err.Error(), "view") {
					t.Errorf(statement+": got %v, want a refusal", view, err)
				}
			}
		}
	})
}

func TestAViewShowsTheStoredStatusAndWhenItRunsOut(t *testing.T) {
	eachDatabase(t, func(t *testing.T, st store.Store, db *sql.DB) {
		env := flowtest.New(t, st)
		cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
		shown := func() string {
			r := selectRows(t, db, "SELECT status, open_until FROM onramp_cash_ins")[0]
			return spell(t, "", r["status"]) + " " + spell(t, "", r["open_until"])
		}
		env.Clock.Advance(time.Hour)
		flowtest.Equal(t, "in Go", flowtest.Must(env.CashIns.Get(t.Context(), cashIn.ID))(t).Status, cashin.StatusExpired)
		flowtest.Equal(t, "before the worker", shown(), "pending "+spell(t, "", env.Clock.Now()))
		env.Wait(0)
		flowtest.Equal(t, "after it", shown(), "expired NULL")
	})
}

func TestNoRecordBreaksAView(t *testing.T) {
	eachDatabase(t, func(t *testing.T, st store.Store, db *sql.DB) {
		record := func(kind, data string) store.Write {
			return store.Write{Record: store.Record{Key: store.Key{Kind: kind, ID: "1"}, Version: 1, Owner: "o", Status: "s", Data: []byte(data)}}
		}
		check(t, st.Commit(t.Context(), []store.Write{
			record("foreign", "\xff\x00{"),
			record("event", `{"format":2,"body":{"name":"x","actor":"a\\\u0000","new":true}}`),
		}))
		flowtest.Equal(t, "events", len(selectRows(t, db, `SELECT * FROM onramp_events WHERE name = 'x' AND actor LIKE 'a%'`)), 1)
	})
}

func TestFiltersOnViewsUseAnIndex(t *testing.T) {
	eachDatabase(t, func(t *testing.T, st store.Store, db *sql.DB) {
		_, isSQLite := st.(*sqlite.Store)
		for _, view := range views() {
			var writes []store.Write
			kind := strings.TrimSuffix(strings.TrimPrefix(view, "onramp_"), "s")
			for i := range 500 {
				n := fmt.Sprint(i)
				writes = append(writes, store.Write{Record: store.Record{Key: store.Key{Kind: kind, ID: n}, Version: 1, Owner: n, Status: n, Data: []byte("{}")}})
			}
			check(t, st.Commit(t.Context(), writes))
		}
		explain := "EXPLAIN QUERY PLAN "
		if !isSQLite {
			explain = "EXPLAIN "
			flowtest.Must(db.ExecContext(t.Context(), "ANALYZE onramp_records"))(t)
		}
		for _, view := range views() {
			filters := map[string]string{"id": "id", "customer_id": "owner", "status": "status"}
			switch view {
			case "onramp_events":
				filters = map[string]string{"id": "id", "resource_id": "owner"}
			case "onramp_settlements":
				filters = map[string]string{"id": "id", "network": "owner", "status": "status"}
			case "onramp_payouts":
				filters = map[string]string{"id": "id", "payee": "owner", "status": "status"}
			case "onramp_breaks":
				filters = map[string]string{"id": "id", "settlement_id": "owner", "status": "status"}
			}
			for column, indexed := range filters {
				query := fmt.Sprintf("SELECT * FROM %s WHERE %s = '7'", view, column)
				plan := fmt.Sprint(selectRows(t, db, explain+query))
				seeks := regexp.MustCompile(`kind=\? AND ` + indexed + `=\?|Index Cond: \(\(kind = '\w+'::text\) AND \(` + indexed + ` = '7'`)
				if !seeks.MatchString(plan) || strings.Contains(plan, "Seq Scan") || strings.Contains(plan, "SCAN onramp_records") {
					t.Errorf("%s\n%s", query, plan)
				}
				flowtest.Equal(t, query, len(selectRows(t, db, query)), 1)
			}
		}
	})
}
