package migrate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// toySteps use every sort of change, and would give another result if one ran twice.
func toySteps() []Step {
	return []Step{
		{Kind: "deposit", Open: Selection{Statuses: []string{"old"}}, Upgrade: func(tx *Tx, r *Record) {
			r.Set("runs", Field[int](r, "runs")+1)
			r.Rename("was", "is.now")
			if side := tx.Take("cash_report", r.ID); side != nil {
				r.Status, r.Due = "new", side.Due
				total, _ := tx.Ensure("usage", "all")
				total.Set("count", Field[int](total, "count")+1)
			}
		}},
		{Kind: "cash_report", Open: Selection{All: true}, Upgrade: func(_ *Tx, r *Record) { r.Delete() }},
		{Kind: "hash", Open: Selection{Due: true}, Upgrade: func(tx *Tx, r *Record) {
			tx.Move(r, "watch", r.ID).Set("events", len(tx.Events(r.ID)))
		}},
	}
}

// toyData returns n open deposits and n finished ones, before and after.
func toyData(n int) (old, want []row) {
	old = []row{
		{Kind: "cash_report", ID: "orphan", Body: `{}`},
		{Kind: "hash", ID: "h", Due: migratedAt, Body: `{"big":12345678901234567890123}`},
		{Kind: "event", ID: "e", Owner: "h", Body: `{"z":1,"a":2}`},
	}
	want = []row{
		{Kind: "watch", ID: "h", Due: migratedAt, Body: `{"big":12345678901234567890123,"events":1}`},
		{Kind: "usage", ID: "all", Body: fmt.Sprintf(`{"count":%d}`, n)},
		old[2],
	}
	for i := range n {
		open, done := fmt.Sprint("open", i), fmt.Sprint("done", i)
		old = append(old,
			row{Kind: "deposit", ID: open, Status: "old", Body: `{}`}, row{Kind: "cash_report", ID: open, Due: migratedAt, Body: `{}`},
			row{Kind: "deposit", ID: done, Status: "done", Body: `{"was":"x"}`})
		want = append(want,
			row{Kind: "deposit", ID: open, Status: "new", Due: migratedAt, Body: `{"runs":1}`},
			row{Kind: "deposit", ID: done, Status: "done", Body: `{"is":{"now":"x"},"runs":1}`})
	}
	return old, want
}

func toyGate(config Config) *Gate {
	g := newGate(config, toySteps())
	g.batchSize = 3
	return g
}

// metered counts a store's work, and fails from commit number dieAt on.
type metered struct {
	store.Store
	listed, commits int
	dieAt           int
	// landing lets the fatal commit land, so that only its reply is lost.
	landing bool
}

var errKilled = errors.New("killed")

func (s *metered) List(ctx context.Context, q store.Query) ([]store.Record, error) {
	records, err := s.Store.List(ctx, q)
	s.listed += len(records)
	return records, err
}

func (s *metered) Commit(ctx context.Context, writes []store.Write) error {
	if s.commits++; s.dieAt == 0 || s.commits < s.dieAt {
		return s.Store.Commit(ctx, writes)
	}
	if s.commits == s.dieAt && s.landing {
		_ = s.Store.Commit(ctx, writes)
	}
	return errKilled
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func read(t *testing.T, g *Gate, kind, id string) (body map[string]any, err error) {
	record, err := g.Store().Get(t.Context(), store.Key{Kind: kind, ID: id})
	if err == nil {
		_, err = kernel.Decode(record, &body)
	}
	return body, err
}

func TestAKillAfterAnyBatchLosesNothing(t *testing.T) {
	old, want := toyData(5)
	for _, landing := range []bool{true, false} {
		for dieAt, killed := 1, true; killed; dieAt++ {
			st := oldStore(t, old...)
			dying := toyGate(configOf(&metered{Store: st, dieAt: dieAt, landing: landing}))
			var err error
			for done := false; !done && err == nil; {
				done, err = dying.Migrate(t.Context(), 0)
			}
			if killed = errors.Is(err, errKilled); !killed && (err != nil || dieAt < 8) {
				t.Fatalf("the migration ended before commit %d, with %v", dieAt, err)
			}
			finish(t, toyGate(configOf(st)))
			sameRows(t, rowsOf(t, st), want)
		}
	}
}

func TestInstancesMigrateAtOnceWhileTheyAreRead(t *testing.T) {
	old, want := toyData(40)
	st := oldStore(t, old...)
	var instances sync.WaitGroup
	for range 4 {
		g := toyGate(configOf(st))
		instances.Go(func() {
			for i, done := 0, false; !done; i++ {
				_, err := read(t, g, "deposit", fmt.Sprint("done", i%40))
				if err == nil {
					done, err = g.Migrate(t.Context(), 0)
				}
				if err != nil && !errors.Is(err, kernel.ErrMigrating) {
					t.Error(err)
					return
				}
			}
		})
	}
	instances.Wait()
	sameRows(t, rowsOf(t, st), want)
}

func TestCallsWaitOnlyForTheOpenWork(t *testing.T) {
	listedWith := func(history int) int {
		old, _ := toyData(2)
		for i := range history {
			old = append(old, row{Kind: "deposit", ID: fmt.Sprint("past", i), Status: "done", Body: `{}`})
		}
		st := &metered{Store: oldStore(t, old...)}
		if err := toyGate(configOf(st)).Ready(t.Context()); err != nil {
			t.Fatal(err)
		}
		return st.listed
	}
	if short, long := listedWith(1), listedWith(1000); short != long {
		t.Errorf("%d records were listed with a short history, and %d with a long one", short, long)
	}
}

func TestCallsAreRefusedAndProgressIsLoggedMeanwhile(t *testing.T) {
	old, _ := toyData(5)
	var log strings.Builder
	config := configOf(oldStore(t, old...))
	config.Log = slog.New(slog.NewTextHandler(&log, nil))
	g := toyGate(config)
	if _, err := g.Migrate(t.Context(), 0); err != nil {
		t.Fatal(err)
	}
	g.working.Lock() // as the worker would hold it
	for _, st := range []store.Store{g.Store(), g.Join(config.Store)} {
		_, getErr := st.Get(t.Context(), store.Key{Kind: "event", ID: "e"})
		_, listErr := st.List(t.Context(), store.Query{Kind: "event", Limit: 1})
		for _, err := range []error{getErr, listErr, st.Commit(t.Context(), nil), g.Ready(t.Context())} {
			wantError(t, err, "is being migrated")
		}
	}
	g.working.Unlock()
	finish(t, g)
	for _, line := range []string{`calls are refused meanwhile" kind=deposit part=1 parts=3 written=7`, "calls are served meanwhile", "the migration is done"} {
		if !strings.Contains(log.String(), line) {
			t.Errorf("the log lacks %q:\n%s", line, &log)
		}
	}
}

func TestHistoryIsUpgradedAsItIsRead(t *testing.T) {
	old, want := toyData(700) // more than one commit holds
	st := oldStore(t, old...)
	g := newGate(configOf(st), toySteps())
	for ready := false; !ready; {
		ready = g.Ready(t.Context()) == nil
	}
	body, err := read(t, g, "deposit", "done7")
	if diff := cmp.Diff(map[string]any{"is": map[string]any{"now": "x"}, "runs": 1.0}, body); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	records, err := g.Join(st).List(t.Context(), store.Query{Kind: "deposit", Statuses: []string{"done"}, Limit: 1000})
	for _, record := range records {
		_, decodeErr := kernel.Decode(record, new(any))
		err = errors.Join(err, decodeErr)
	}
	if err != nil || len(records) != 700 {
		t.Errorf("listed %d records: %v", len(records), err)
	}
	finish(t, g)
	sameRows(t, rowsOf(t, st), want)
	event, _ := st.Get(t.Context(), store.Key{Kind: "event", ID: "e"})
	if got := string(event.Data); got != `{"format":3,"body":{"z":1,"a":2}}` {
		t.Errorf("a record with no step became %s", got)
	}
}

func TestAnOldRecordThatTurnsUpLaterIsAnError(t *testing.T) {
	old, _ := toyData(1)
	st := oldStore(t, old...)
	g := toyGate(configOf(st))
	if err := g.Ready(t.Context()); err != nil {
		t.Fatal(err)
	}
	putOld(t, st, row{Kind: "deposit", ID: "after the open stage", Status: "old", Body: `{}`})
	_, during := read(t, g, "deposit", "after the open stage")
	finish(t, g)
	putOld(t, st, row{Kind: "deposit", ID: "after the end", Status: "done", Body: `{}`})
	_, still := read(t, g, "deposit", "after the open stage")
	_, after := read(t, g, "deposit", "after the end")
	for _, err := range []error{during, still, after} {
		wantError(t, err, "written after the store's migration")
	}

	// The upgrade guide's remedy.
	stamp, err := st.Get(t.Context(), store.Key{Kind: "format", ID: "store"})
	stamp.Data = []byte(`{"format":3,"body":{"stage":"open"}}`)
	if err := errors.Join(err, st.Commit(t.Context(), []store.Write{{Record: stamp, Prev: stamp.Version}})); err != nil {
		t.Fatal(err)
	}
	g = toyGate(configOf(st))
	finish(t, g)
	for _, id := range []string{"after the open stage", "after the end", "done0"} {
		if body, err := read(t, g, "deposit", id); err != nil || body["runs"] != 1.0 {
			t.Errorf("%s is %v: %v", id, body, err)
		}
	}
}

func TestADamagedRecordIsLeftForItsFlowToReport(t *testing.T) {
	st := oldStore(t,
		row{Kind: "deposit", ID: "cut", Status: "old", Body: `{"a":`}, row{Kind: "deposit", ID: "text", Status: "old", Body: `"text"`},
		row{Kind: "event", ID: "e", Body: `{}`})
	g := toyGate(configOf(st))
	finish(t, g)
	for _, id := range []string{"cut", "text"} {
		if _, err := read(t, g, "deposit", id); !errors.As(err, new(*kernel.Unreadable)) {
			t.Errorf("%s gives %v", id, err)
		}
	}
}

func TestAHostsOwnStoreWaitsForTheHostsWord(t *testing.T) {
	old, want := toyData(1)
	for name, c := range map[string]struct {
		rows          []row
		stated, opens bool
	}{
		"no word":        {old, false, false},
		"the word":       {old, true, true},
		"a fenced store": {append(old[:len(old):len(old)], row{Kind: kernel.KindFormat, ID: fenceID, Body: `{}`}), false, true},
	} {
		t.Run(name, func(t *testing.T) {
			st := &metered{Store: oldStore(t, c.rows...)}
			config := configOf(st)
			config.OldProcessesStopped = c.stated
			if g := toyGate(config); c.opens {
				finish(t, g)
				sameRows(t, rowsOf(t, st), want)
			} else if wantError(t, g.Ready(t.Context()), "OldProcessesStopped"); st.commits != 0 {
				t.Errorf("%d commits were made", st.commits)
			}
		})
	}
}

func TestARunningProcessRefusesANewerStore(t *testing.T) {
	st, now := oldStore(t), time.Now()
	config := configOf(st)
	config.Clock, config.OldProcessesStopped = func() time.Time { return now }, false
	g := New(config)
	if err := g.Ready(t.Context()); err != nil {
		t.Fatal(err)
	}
	stamp, err := st.Get(t.Context(), store.Key{Kind: kernel.KindFormat, ID: progressID})
	stamp.Data = []byte(`{"format":4,"body":"of another shape"}`)
	if err := errors.Join(err, st.Commit(t.Context(), []store.Write{{Record: stamp, Prev: stamp.Version}})); err != nil {
		t.Fatal(err)
	}
	now = now.Add(trustFor)
	for _, g := range []*Gate{g, New(config)} {
		wantError(t, g.Store().Commit(t.Context(), nil), "format 4, newer than this build's 3")
		wantError(t, g.Join(st).Commit(t.Context(), nil), "upgrade the library")
	}
}
