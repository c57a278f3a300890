package migrate

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// migratedAt is the time of every migration in these tests, as JSON shows it.
const migratedAt = "2026-06-01T12:00:00Z"

// row is a record as a test writes it.
type row struct {
	Kind, ID, Owner, Status string
	// Due is in RFC 3339, or empty.
	Due string
	// Body is JSON. Spacing and the order of fields do not count.
	Body string
	// Derived marks a resource that 3ab37d4 wrote last.
	Derived bool
}

// upgrades checks that the real steps turn old into exactly the wanted records.
func upgrades(t *testing.T, old, want []row) {
	t.Helper()
	sameRows(t, migrated(t, old...), want)
}

// migrated returns all that a store holds after the whole migration.
func migrated(t *testing.T, old ...row) []row {
	t.Helper()
	st := oldStore(t, old...)
	finish(t, New(configOf(st)))
	return rowsOf(t, st)
}

// opened returns all that a store holds at the moment when calls are first served.
func opened(t *testing.T, old ...row) []row {
	t.Helper()
	st := oldStore(t, old...)
	for g := New(configOf(st)); ; {
		if err := g.Ready(t.Context()); err == nil {
			return rowsOf(t, st)
		} else if !errors.Is(err, kernel.ErrMigrating) {
			t.Fatal(err)
		}
	}
}

// only returns the rows of some kinds.
func only(rows []row, kinds ...string) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !slices.Contains(kinds, r.Kind) })
}

func sameRows(t *testing.T, got, want []row) {
	t.Helper()
	if diff := cmp.Diff(canonical(t, want), canonical(t, got)); diff != "" {
		t.Errorf("records (-want +got):\n%s", diff)
	}
}

func canonical(t *testing.T, rows []row) []row {
	t.Helper()
	rows = append([]row{}, rows...)
	for i, r := range rows {
		var body any
		decoder := json.NewDecoder(strings.NewReader(r.Body))
		decoder.UseNumber()
		if err := decoder.Decode(&body); err != nil {
			t.Fatalf("the body of %s %s: %v", r.Kind, r.ID, err)
		}
		text, _ := json.MarshalIndent(body, "", " ")
		rows[i].Body, rows[i].Derived = string(text), false
	}
	slices.SortStableFunc(rows, func(a, b row) int { return strings.Compare(a.Kind+" "+a.ID, b.Kind+" "+b.ID) })
	return rows
}

func configOf(st store.Store) Config {
	now, _ := time.Parse(time.RFC3339, migratedAt)
	return Config{
		Store: st, Clock: func() time.Time { return now }, Log: slog.New(slog.DiscardHandler),
		IDs: ids.NewSource(rand.NewPCG(1, 2)), OldProcessesStopped: true,
	}
}

func finish(t *testing.T, g *Gate) {
	t.Helper()
	for {
		if done, err := g.Migrate(t.Context(), time.Second); err != nil {
			t.Fatal(err)
		} else if done {
			return
		}
	}
}

func oldStore(t *testing.T, rows ...row) store.Store {
	t.Helper()
	st := memory.New()
	putOld(t, st, rows...)
	return st
}

func putOld(t *testing.T, st store.Store, rows ...row) {
	t.Helper()
	for _, r := range rows {
		due, err := time.Parse(time.RFC3339, r.Due)
		if err != nil && r.Due != "" {
			t.Fatal(err)
		}
		data := fmt.Appendf(nil, `{"format":1,"derived":%t,"body":%s}`, r.Derived, r.Body)
		record := store.Record{Key: store.Key{Kind: r.Kind, ID: r.ID}, Version: 1, Owner: r.Owner, Status: r.Status, Due: due, Data: data}
		if err := st.Commit(t.Context(), []store.Write{{Record: record}}); err != nil {
			t.Fatal(err)
		}
	}
}

func rowsOf(t *testing.T, st store.Store) (rows []row) {
	t.Helper()
	kinds := oldKinds()
	for _, kind := range kernel.Kinds() {
		if !slices.Contains(kinds, kind.Name) && kind.Name != kernel.KindFormat {
			kinds = append(kinds, kind.Name)
		}
	}
	for _, kind := range kinds {
		records, err := st.List(t.Context(), store.Query{Kind: kind, Limit: 1 << 20})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range records {
			found := row{Kind: r.Kind, ID: r.ID, Owner: r.Owner, Status: r.Status, Body: string(parse(r).body)}
			if !r.Due.IsZero() {
				found.Due = r.Due.Format(time.RFC3339Nano)
			}
			rows = append(rows, found)
		}
	}
	return rows
}
