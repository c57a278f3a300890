package postgres_test

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
)

func remove(id string, prev int64) store.Write {
	w := put(id, prev, 0)
	w.Delete = true
	return w
}

func TestASharedTransactionLandsWholeOrStepsAside(t *testing.T) {
	before := map[string]int64{"a": 1}
	for _, tt := range []struct {
		name  string
		other store.Write
		want  map[string]int64
	}{
		{"independent", put("a", 1, 2), map[string]int64{"a": 2, "b": 1}},
		{"stale", put("a", 9, 2), before},
		{"the same key", put("b", 0, 2), before},
		{"a deletion", remove("a", 1), map[string]int64{"b": 1}},
		{"a stale deletion", remove("a", 9), before},
		{"locked by a host", put("locked", 0, 2), before},
	} {
		t.Run(tt.name, func(t *testing.T) {
			schema := server.Schema(t)
			st := open(t, server.Pool(t), schema)
			must(t, commit(t, st, put("a", 0, 1)))
			must(t, commit(t, beginPgx(t, server.URL(t), schema, "READ COMMITTED"), put("locked", 0, 1)))

			landed, err := st.CommitTogether(t.Context(), []store.Write{put("b", 0, 1)}, []store.Write{tt.other})
			if must(t, err); landed != (tt.want["b"] == 1) {
				t.Errorf("landed is %t", landed)
			}
			wantVersions(t, st, tt.want)
		})
	}
}

func TestASharedTransactionWhoseReplyIsLostIsUnknown(t *testing.T) {
	p := startProxy(t, server.URL(t))
	st := open(t, pgtest.Connect(t, p.url), server.Schema(t))
	together := func(a, b string) error {
		_, err := st.CommitTogether(t.Context(), []store.Write{put(a, 0, 1)}, []store.Write{put(b, 0, 1)})
		return err
	}
	must(t, together("a", "b"))
	p.cut.Store(true)
	wantOutcome(t, together("c", "d"), "unknown")
	wantVersions(t, st, map[string]int64{"a": 1, "b": 1, "c": 1, "d": 1})
}

func TestConcurrentCommitsKeepTheirOwnOutcomes(t *testing.T) {
	st := open(t, server.Pool(t), server.Schema(t))
	want := map[string]int64{}
	var callers sync.WaitGroup
	for i := range 90 {
		id, prev, expected := fmt.Sprint(i), int64(9), "conflict"
		if i%3 > 0 {
			want[id], prev, expected = 1, 0, outcome(nil)
		}
		callers.Go(func() {
			if got := outcome(commit(t, st, put(id, prev, 1))); got != expected {
				t.Errorf("commit %s: outcome is %s, want %s", id, got, expected)
			}
		})
	}
	callers.Wait()
	wantVersions(t, st, want)
}

func TestACallerThatGivesUpMayReuseItsData(t *testing.T) {
	st := open(t, server.Pool(t), server.Schema(t))
	var callers sync.WaitGroup
	for i := range 300 {
		callers.Go(func() {
			ctx, giveUp := context.WithCancel(t.Context())
			defer giveUp()
			if i%2 == 1 {
				go giveUp() // perhaps once the commit has joined others
			}
			w := put(fmt.Sprint(i), 0, 1)
			w.Data = []byte("data")
			_ = st.Commit(ctx, []store.Write{w})
			clear(w.Data)
		})
	}
	callers.Wait()
	records, err := st.List(t.Context(), store.Query{Kind: put("", 0, 1).Kind, Limit: 300})
	if must(t, err); len(records) < 150 {
		t.Errorf("only %d commits landed", len(records))
	}
	for _, r := range records {
		if string(r.Data) != "data" {
			t.Errorf("record %s has %q", r.ID, r.Data)
		}
	}
}

func TestCallersWhoReadOneKeyTogetherShareNoData(t *testing.T) {
	st, w := open(t, server.Pool(t), server.Schema(t)), put("a", 0, 1)
	w.Data = []byte("data")
	must(t, commit(t, st, w))
	got, err := st.GetTogether(t.Context(), w.Key, put("absent", 0, 1).Key, w.Key)
	must(t, err)
	clear(got[0].Data)
	if diff := cmp.Diff([]store.Record{{}, w.Record}, got[1:]); diff != "" {
		t.Errorf("records (-want +got):\n%s", diff)
	}
}
