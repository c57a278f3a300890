package workload

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/onramp/onramp/store"
)

// Size is how many records a test of query plans should store: a few thousand,
// or as many as ONRAMP_TEST_RECORDS says.
func Size(t testing.TB) int {
	t.Helper()
	text := os.Getenv("ONRAMP_TEST_RECORDS")
	if text == "" {
		return 6000
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatalf("ONRAMP_TEST_RECORDS: %v", err)
	}
	return n
}

func now() time.Time { return time.Unix(1_900_000_000, 0) }

// Fill stores records from number from up to number to, skewed so that a list
// on the wrong index has far to go: one owner has a third of them, and what is
// rare is oldest by id and last by due time.
func Fill(ctx context.Context, st store.Store, from, to int) error {
	var writes []store.Write
	for n := from; n < to; n++ {
		writes = append(writes, store.Write{Record: skewed(n)})
		if len(writes) == 2000 || n == to-1 {
			if err := st.Commit(ctx, writes); err != nil {
				return err
			}
			writes = nil
		}
	}
	return nil
}

func skewed(n int) store.Record {
	r := store.Record{
		Key:     store.Key{Kind: []string{"order", "delivery"}[n%2], ID: fmt.Sprintf("%09d", n)},
		Version: 1, Owner: strconv.Itoa(n), Status: "done", Data: make([]byte, 100),
	}
	if n%3 == 0 {
		r.Owner = "big"
	}
	switch {
	case n < 12:
		r.Status, r.Due = "rare", now()
	case n < 24:
		r.Owner, r.Status, r.Due = "small", "open", now()
	case n%5 == 0:
		r.Status, r.Due = "open", now().Add(time.Hour)
	case n%5 == 1:
		r.Status, r.Due = "late", now().Add(-time.Duration(n)*time.Second)
	}
	return r
}

// Shape is a query that must stay flat, and the index that keeps it so. Each has
// matches among the records of [Fill].
type Shape struct {
	Name  string
	Index string
	Query store.Query
}

// Shapes returns every kind of query that the library sends.
func Shapes() []Shape {
	one, several := []string{"rare"}, []string{"done", "open", "rare"}
	shapes := []Shape{
		{"newest", "onramp_by_id", store.Query{}},
		{"id range", "onramp_by_id", store.Query{After: "000000010", Before: "000000500"}},
		{"owner", "onramp_by_owner", store.Query{Owner: "small"}},
		{"big owner", "onramp_by_owner", store.Query{Owner: "big", Before: "000000500"}},
		{"rare status", "onramp_by_status", store.Query{Statuses: one}},
		{"statuses", "onramp_by_status", store.Query{Statuses: several}},
		{"owner and rare status", "onramp_by_owner_status", store.Query{Owner: "big", Statuses: one}},
		{"owner and statuses", "onramp_by_owner_status", store.Query{Owner: "big", Statuses: several}},
		{"few due by id", "onramp_by_status_due", store.Query{Statuses: []string{"open"}, DueBy: now()}},
		{"backlog by id", "onramp_by_status", store.Query{Statuses: []string{"late"}, DueBy: now()}},
		{"due", "onramp_by_due", store.Query{ByDue: true, DueBy: now()}},
		{"due with statuses", "onramp_by_status_due", store.Query{ByDue: true, DueBy: now(), Statuses: several}},
		{"due for a subscriber", "onramp_by_owner_due", store.Query{Kind: "delivery", ByDue: true, DueBy: now(), Owner: "small"}},
	}
	for i := range shapes {
		if shapes[i].Query.Kind == "" {
			shapes[i].Query.Kind = "order"
		}
		shapes[i].Query.Limit = 64
	}
	return shapes
}
