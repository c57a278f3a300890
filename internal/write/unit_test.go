package write_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

func update(ctx context.Context, core *kernel.Core, decide func(*write.Unit) error) error {
	_, err := write.Update(ctx, core, "test", func(u *write.Unit) (struct{}, error) { return struct{}{}, decide(u) })
	return err
}

// values returns every counter in the store.
func values(t *testing.T, core *kernel.Core) map[string]int {
	return flowtest.Must(write.Read(t.Context(), core, func(u *write.Unit) (map[string]int, error) {
		counters, _, err := write.Scan[counter](u, store.Query{Limit: 1000})
		all := map[string]int{}
		for _, c := range counters {
			all[c.ID] = c.Value
		}
		return all, err
	}))(t)
}

func TestACommitChecksWhatItReadOnlyIfItPinsIt(t *testing.T) {
	for pin, want := range map[bool]int{false: 1, true: 2} {
		st := memory.New()
		rival := coreOn(t, st)
		flowtest.Must(add(t.Context(), rival, "source"))(t)
		core := coreOn(t, &flowtest.Interrupted{Store: st, At: 2, Do: func() { flowtest.Must(add(t.Context(), rival, "source"))(t) }})
		flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
			source := flowtest.Must(write.Find[counter](u, "source"))(t)
			if pin {
				u.Pin(source)
			}
			u.Put(&counter{ID: "copy", Value: source.Value})
			return nil
		}))(t)
		flowtest.Equal(t, fmt.Sprint("pinned: ", pin), values(t, rival), map[string]int{"source": 2, "copy": want})
	}
}

func TestAPinKeepsEveryByte(t *testing.T) {
	st := memory.New()
	record := store.Record{
		Key: store.Key{Kind: "counter", ID: "a"}, Version: 2, Owner: "someone", Status: "new",
		Data: []byte(`{"format":3,"body":{"ID":"a","Novelty":true}}`),
	}
	flowtest.Must(0, st.Commit(t.Context(), []store.Write{{Record: record}}))(t)
	flowtest.Must(0, update(t.Context(), coreOn(t, st), func(u *write.Unit) error {
		c := flowtest.Must(write.Find[counter](u, "a"))(t)
		c.Value = 7 // a pin writes what was read
		u.Pin(c)
		u.Pin(&counter{ID: "never read"})
		return nil
	}))(t)
	got := flowtest.Must(st.Get(t.Context(), record.Key))(t)
	flowtest.Equal(t, "written again", got.Version != record.Version, true)
	got.Version = record.Version
	flowtest.Equal(t, "record", got, record)
}

func TestWhatAUnitCommitsAndWhatItCosts(t *testing.T) {
	find := func(u *write.Unit, id string) *counter { return flowtest.Must(write.Find[counter](u, id))(t) }
	for _, tt := range []struct {
		name          string
		decide        func(*write.Unit) error
		want          map[string]int
		gets, commits int64
		fails         bool
	}{
		{name: "a key is read once", want: map[string]int{"a": 3, "b": 1}, gets: 1, commits: 1, decide: func(u *write.Unit) error {
			find(u, "a").Value++
			u.Put(find(u, "a"))
			find(u, "a").Value++
			return nil
		}},
		{name: "a delete", want: map[string]int{"b": 1}, gets: 1, commits: 1, decide: func(u *write.Unit) error {
			u.Delete(find(u, "a"))
			flowtest.Equal(t, "found after it", find(u, "a"), nil)
			return nil
		}},
		{name: "a new row that is deleted again", decide: func(u *write.Unit) error {
			u.Put(&counter{ID: "c"})
			u.Delete(&counter{ID: "c"})
			return nil
		}},
		{name: "one read needs no second look", gets: 1, decide: func(u *write.Unit) error { find(u, "a"); return nil }},
		{name: "of two reads the first is confirmed", gets: 3, decide: func(u *write.Unit) error { find(u, "a"); find(u, "b"); return nil }},
		{name: "a refusal undoes puts and pins", gets: 1, fails: true, decide: func(u *write.Unit) error {
			u.Put(&counter{ID: "c"})
			u.Pin(find(u, "a"))
			u.AfterCommit(func(context.Context) { t.Error("ran without a commit") })
			return errors.New("no")
		}},
		{name: "more writes than a store takes", fails: true, decide: func(u *write.Unit) error {
			for i := range store.MaxWrites + 1 {
				u.Put(&counter{ID: fmt.Sprint(i)})
			}
			return nil
		}},
	} {
		st := &flowtest.Counted{Store: memory.New()}
		core := coreOn(t, st)
		flowtest.Must(add(t.Context(), core, "a", "b"))(t)
		st.Reset()
		flowtest.Equal(t, tt.name+": fails", update(t.Context(), core, tt.decide) != nil, tt.fails)
		flowtest.Equal(t, tt.name+": gets and commits", [2]int64{st.Gets.Load(), st.Commits.Load()}, [2]int64{tt.gets, tt.commits})
		if tt.want == nil {
			tt.want = map[string]int{"a": 1, "b": 1}
		}
		flowtest.Equal(t, tt.name, values(t, core), tt.want)
	}
}

func TestAHookJoinsTheCommitOrStopsIt(t *testing.T) {
	core := coreOn(t, memory.New())
	write.BeforeCommit(core, func(u *write.Unit, row write.Row) error {
		switch c, _ := row.(*counter); c.ID {
		case "a", "a+":
			u.Put(&counter{ID: c.ID + "+", Value: c.Value})
		case "bad":
			return errors.New("no")
		}
		return nil
	})
	flowtest.Must(add(t.Context(), core, "a"))(t)
	if _, err := add(t.Context(), core, "b", "bad"); err == nil {
		t.Error("the hook's error was lost")
	}
	flowtest.Equal(t, "counters", values(t, core), map[string]int{"a": 1, "a+": 1, "a++": 1})
}

type shown string

func (s shown) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, "%q", string(s)), nil }

func TestAReplayCommitsSoThatItIsAsDurableAsTheFirst(t *testing.T) {
	st := &flowtest.Counted{Store: memory.New()}
	core, made := coreOn(t, st), 0
	create := func(core *kernel.Core, input string) (shown, error) {
		return write.Update(t.Context(), core, "create", func(u *write.Unit) (shown, error) {
			return write.Once(u, write.Request{Key: "key", Input: input}, func() (shown, error) {
				made++
				id := fmt.Sprint("counter ", made)
				u.Emit(&counter{ID: id}, write.Change{Name: "counter.created", Data: shown(id)})
				return shown(id), nil
			})
		})
	}
	first := flowtest.Must(create(core, "input"))(t)
	flowtest.Equal(t, "replay", flowtest.Must(create(core, "input"))(t), first)
	flowtest.Equal(t, "other input", flowtest.Fault(create(core, "other")), "idempotency_key_reused idempotencyKey")
	flowtest.Equal(t, "counters", values(t, core), map[string]int{string(first): 0})

	_, err := create(coreOn(t, unreplicated{st}), "input")
	flowtest.Refused(t, err, onramp.ErrUnavailable)
}

// unreplicated is a primary whose standby is down: a commit lands, and is not acknowledged.
type unreplicated struct{ store.Store }

func (s unreplicated) Commit(ctx context.Context, writes []store.Write) error {
	if err := s.Store.Commit(ctx, writes); err != nil {
		return err
	}
	return context.DeadlineExceeded
}

func TestAScanPassesOverDamageUnlessItMustMissNothing(t *testing.T) {
	st := memory.New()
	core := coreOn(t, st)
	flowtest.Must(add(t.Context(), core, "a", "b", "c"))(t)
	record := flowtest.Must(st.Get(t.Context(), store.Key{Kind: "counter", ID: "b"}))(t)
	record.Data = bytes.Replace(record.Data, []byte("{"), nil, 1)
	flowtest.Must(0, st.Commit(t.Context(), []store.Write{{Record: record, Prev: record.Version}}))(t)

	flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
		rows, last, err := write.Scan[counter](u, store.Query{Limit: 2})
		flowtest.Equal(t, "rows", rows, []*counter{{ID: "c", Value: 1}})
		flowtest.Equal(t, "the cursor is past the damage", last, "b")
		_, _, strict := write.ScanAll[counter](u, store.Query{Limit: 2})
		flowtest.Refused(t, strict, onramp.ErrUnavailable)
		return err
	}))(t)
	flowtest.Equal(t, "noted", len(core.TakeUnreadable()), 1)
}
