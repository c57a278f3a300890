package storetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/store"
)

func checkReplace(s subject) error {
	full := record("a", 1)
	full.Owner, full.Status, full.Due = "ann", "open", noon()
	moved := store.Record{Key: full.Key, Version: 2, Owner: "bob", Status: "done", Due: noon().Add(time.Hour), Data: []byte("new")}
	bare := store.Record{Key: full.Key, Version: 3}
	var prev int64
	for _, r := range []store.Record{full, moved, bare, full} {
		err := first(s.commit(update(r, prev)), s.has(r))
		for _, q := range []store.Query{{}, {Owner: "ann"}, {Owner: "bob"}, {Statuses: []string{"open"}}, {DueBy: noon()}, {ByDue: true}} {
			q.Kind, q.Limit = kind, 9
			err = first(err, s.agrees([]store.Record{r}, q))
		}
		if err != nil {
			return err
		}
		prev = r.Version
	}
	return nil
}

func checkConflicts(s subject) error {
	a, absent := record("a", 1), record("absent", 1)
	return first(
		s.commit(insert(a)),
		s.conflict("an insert over a record", insert(record("a", 2))),
		s.conflict("the same insert again", insert(a)),
		s.conflict("an update from another version", update(record("a", 2), 9)),
		s.conflict("an update to the version that is there", update(a, 9)),
		s.conflict("a delete of another version", remove(a.Key, 9)),
		s.conflict("an update of a missing record", update(absent, 9)),
		s.conflict("a delete of a missing record", remove(absent.Key, 1)),
		s.lists(all(kind), a),
		s.commit(update(a, a.Version)), // changes nothing, but is no conflict
		s.has(a),
	)
}

func checkRecreate(s subject) error {
	old, again := record("a", 1), record("a", 2)
	old.Owner, old.Status, old.Due = "ann", "open", noon()
	// Only Key and Prev count in a delete.
	noisy := store.Write{Record: store.Record{Key: old.Key, Version: 5, Owner: "bob", Data: []byte("x")}, Prev: 1, Delete: true}
	return first(
		s.commit(insert(old)),
		s.commit(noisy),
		s.lacks(old.Key),
		s.lists(all(kind)),
		s.lists(store.Query{Kind: kind, Owner: "ann", Statuses: []string{"open"}, ByDue: true, Limit: 9}),
		s.conflict("an update of a deleted record", update(record("a", 3), 1)),
		s.commit(insert(again)),
		s.conflict("an update from before a delete", update(record("a", 3), 1)),
		s.conflict("a delete from before a delete", remove(old.Key, 1)),
		s.lists(all(kind), again),
	)
}

// checkAtomic spoils each write of a commit in turn.
func checkAtomic(s subject) error {
	before := []store.Record{record("g", 1), record("f", 1), record("d", 1), record("c", 1)}
	writes := []store.Write{
		insert(record("a", 2)), insert(record("b", 2)), update(record("c", 2), 1),
		remove(record("d", 0).Key, 1), insert(record("e", 2)), update(record("f", 2), 1),
	}
	spoiled := [][]store.Write{append(slices.Clone(writes), insert(record("g", 2)), insert(record("h", 2)))}
	for i := range writes {
		spoiled = append(spoiled, slices.Clone(writes))
		spoiled[i+1][i].Prev = 9
	}
	err := s.commit(inserts(before)...)
	for _, writes := range spoiled {
		err = first(err, s.conflict("several writes with one stale", writes...), s.lists(all(kind), before...))
	}
	after := []store.Record{record("g", 1), record("f", 2), record("e", 2), record("c", 2), record("b", 2), record("a", 2)}
	return first(err, s.commit(writes...), s.lists(all(kind), after...))
}

func checkCommitSizes(s subject) error {
	records := make([]store.Record, store.MaxWrites)
	for i := range records {
		records[i] = record(fmt.Sprintf("%04d", i), 1)
	}
	return first(
		s.commit(),
		s.commit([]store.Write{}...),
		s.conflict("many writes with the last stale", append(inserts(records[1:]), update(record("last", 1), 9))...),
		s.lists(all(kind)),
		s.commit(inserts(records)...),
		s.agrees(records, all(kind)),
	)
}

func checkAliasing(s subject) error {
	fresh := func() []store.Write { return inserts([]store.Record{record("b", 1), record("c", 1), record("a", 1)}) }
	writes := fresh()
	if err := s.commit(writes...); err != nil {
		return err
	}
	if diff := cmp.Diff(fresh(), writes); diff != "" {
		return fmt.Errorf("the store changed the slice of writes (-before +after):\n%s", diff)
	}
	got, getErr := s.Get(s.ctx, writes[0].Key)
	statuses := []string{"z", "", "z"}
	listed, listErr := s.List(s.ctx, store.Query{Kind: kind, Statuses: statuses, Limit: 9})
	if !slices.Equal(statuses, []string{"z", "", "z"}) {
		return errors.New("the store changed the Statuses of a query")
	}
	for _, w := range writes {
		clear(w.Data)
	}
	clear(writes)
	for _, r := range append(listed, got) {
		clear(r.Data)
	}
	clear(listed)
	if err := first(getErr, listErr, s.lists(all(kind), record("c", 1), record("b", 1), record("a", 1))); err != nil {
		return fmt.Errorf("after the caller reused its slices: %w", err)
	}
	return nil
}

func checkEndedContext(s subject) error {
	a := record("a", 1)
	err := s.commit(insert(a))
	cancelled, cancel := context.WithCancel(s.ctx)
	cancel()
	expired, cancel := context.WithDeadline(s.ctx, time.Unix(0, 0))
	defer cancel()
	for _, ctx := range []context.Context{cancelled, expired} {
		_, getErr := s.Get(ctx, a.Key)
		_, listErr := s.List(ctx, all(kind))
		commitErr := s.Commit(ctx, []store.Write{insert(record("b", 1))})
		err = first(err,
			wantError("Get with an ended context", getErr, ctx.Err()),
			wantError("List with an ended context", listErr, ctx.Err()),
			wantError("Commit with an ended context", commitErr, ctx.Err()),
		)
	}
	return first(err, s.has(a), s.commit(insert(record("c", 1))))
}
