package storetest

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

type (
	ctx     = context.Context
	writes  = []store.Write
	records = []store.Record
)

// broken is a good store with some of its methods replaced.
type broken struct {
	store.Store
	get    func(ctx, store.Store, store.Key) (store.Record, error)
	list   func(ctx, store.Store, store.Query) (records, error)
	commit func(ctx, store.Store, writes) error
}

func (b broken) Get(c ctx, key store.Key) (store.Record, error) {
	if b.get == nil {
		return b.Store.Get(c, key)
	}
	return b.get(c, b.Store, key)
}

func (b broken) List(c ctx, q store.Query) (records, error) {
	if b.list == nil {
		return b.Store.List(c, q)
	}
	return b.list(c, b.Store, q)
}

func (b broken) Commit(c ctx, ws writes) error {
	if b.commit == nil {
		return b.Store.Commit(c, ws)
	}
	return b.commit(c, b.Store, ws)
}

func onWrite(change func(w *store.Write, stored store.Record)) broken {
	return broken{commit: func(c ctx, st store.Store, ws writes) error {
		ws = slices.Clone(ws)
		for i := range ws {
			stored, _ := st.Get(c, ws[i].Key)
			change(&ws[i], stored)
		}
		return st.Commit(c, ws)
	}}
}

func onQuery(change func(*store.Query)) broken {
	return broken{list: func(c ctx, st store.Store, q store.Query) (records, error) {
		change(&q)
		return st.List(c, q)
	}}
}

func onResult(change func(store.Query, records)) broken {
	return broken{list: func(c ctx, st store.Store, q store.Query) (records, error) {
		found, err := st.List(c, q)
		change(q, found)
		return found, err
	}}
}

func inChunks(size int) broken {
	return broken{commit: func(c ctx, st store.Store, ws writes) error {
		for chunk := range slices.Chunk(ws, size) {
			if err := st.Commit(c, chunk); err != nil {
				return err
			}
		}
		return nil
	}}
}

// yield lets every other racer run until it blocks, on the test's fake clock.
func yield() { <-time.After(time.Millisecond) }

func checksThenWrites() broken {
	var mu sync.Mutex
	overwrite := onWrite(func(w *store.Write, stored store.Record) { w.Prev = stored.Version })
	return broken{commit: func(c ctx, st store.Store, ws writes) error {
		for _, w := range ws {
			if stored, _ := st.Get(c, w.Key); stored.Version != w.Prev {
				return store.ErrConflict
			}
		}
		yield()
		mu.Lock()
		defer mu.Unlock()
		return overwrite.commit(c, st, ws)
	}}
}

func locksInCallersOrder() broken {
	var locks sync.Map
	return broken{commit: func(c ctx, st store.Store, ws writes) error {
		for _, w := range ws {
			entry, _ := locks.LoadOrStore(w.Key, make(chan struct{}, 1))
			lock := entry.(chan struct{})
			select {
			case lock <- struct{}{}:
				defer func() { <-lock }()
				yield()
			case <-time.After(time.Second):
				return errors.New("deadlock detected")
			}
		}
		return st.Commit(c, ws)
	}}
}

func showsHalfACommit() broken {
	var pauses atomic.Int64
	return broken{list: func(c ctx, st store.Store, q store.Query) (found records, err error) {
		for _, status := range q.Statuses {
			part, _ := st.List(c, store.Query{Kind: q.Kind, Statuses: []string{status}, Limit: q.Limit})
			found = append(found, part...)
			<-time.After(time.Duration(pauses.Add(1) * 37 % 101)) // uneven, so that the racers fall out of step
		}
		slices.SortFunc(found, func(a, b store.Record) int { return strings.Compare(b.ID, a.ID) })
		return found, nil
	}}
}

func cachesReads() broken {
	var cache sync.Map
	return broken{get: func(c ctx, st store.Store, key store.Key) (store.Record, error) {
		r, err := st.Get(c, key)
		cached, _ := cache.LoadOrStore(key, r)
		return cached.(store.Record), err
	}}
}

func keepsCallersData() broken {
	kept := map[store.Key][]byte{}
	b := onWrite(func(w *store.Write, _ store.Record) { kept[w.Key] = w.Data })
	b.list = onResult(func(_ store.Query, found records) {
		for i := range found {
			found[i].Data = bytes.Clone(kept[found[i].Key])
		}
	}).list
	return b
}

func TestSuiteFailsBrokenStores(t *testing.T) {
	type write = *store.Write
	type stored = store.Record
	tests := []struct {
		fault, check string
		store        broken
	}{
		{"not atomic", "Atomic", inChunks(1)},
		{"splits large commits", "CommitSizes", inChunks(100)},
		{"ignores versions", "Conflicts", onWrite(func(w write, r stored) { w.Prev = r.Version })},
		{"deletes any version", "DeleteAndRecreate", onWrite(func(w write, r stored) {
			if w.Delete {
				w.Prev = r.Version
			}
		})},
		{"keeps versions as floats", "Versions", onWrite(func(w write, _ stored) { w.Version = int64(float64(w.Version)) })},
		{"keeps milliseconds", "Due", onWrite(func(w write, _ stored) { w.Due = w.Due.Truncate(time.Millisecond) })},
		{"takes 1970 for never", "Due", onWrite(func(w write, _ stored) {
			if w.Due.UnixMicro() == 0 {
				w.Due = time.Time{}
			}
		})},
		{"never clears Due", "Replace", onWrite(func(w write, r stored) {
			if w.Due.IsZero() {
				w.Due = r.Due
			}
		})},
		{"keeps data as text", "Data", onWrite(func(w write, _ stored) { w.Data = bytes.ToValidUTF8(w.Data, nil) })},
		{"trims owners", "Text", onWrite(func(w write, _ stored) { w.Owner = strings.TrimRight(w.Owner, " ") })},
		{"folds the case of kinds", "DistinctKeys", onQuery(func(q *store.Query) { q.Kind = strings.ToLower(q.Kind) })},
		{"ignores Owner", "Filters", onQuery(func(q *store.Query) { q.Owner = "" })},
		{"takes one status", "Filters", onQuery(func(q *store.Query) { q.Statuses = q.Statuses[:min(1, len(q.Statuses))] })},
		{"excludes DueBy itself", "Filters", onQuery(func(q *store.Query) {
			if !q.DueBy.IsZero() {
				q.DueBy = q.DueBy.Add(-time.Microsecond)
			}
		})},
		{"includes Before itself", "Order", onQuery(func(q *store.Query) {
			if q.Before != "" {
				q.Before += "\x01"
			}
		})},
		{"caps the limit", "LongLists", onQuery(func(q *store.Query) { q.Limit = min(q.Limit, 1000) })},
		{"lists oldest first", "Order", onResult(func(_ store.Query, found records) { slices.Reverse(found) })},
		{"sorts by language", "Order", onResult(func(q store.Query, found records) {
			if !q.ByDue {
				slices.SortStableFunc(found, func(a, b stored) int { return strings.Compare(strings.ToLower(b.ID), strings.ToLower(a.ID)) })
			}
		})},
		{"returns local time", "Due", onResult(func(_ store.Query, found records) {
			for i := range found {
				found[i].Due = found[i].Due.Local()
			}
		})},
		{"has its own not-found error", "NotFound", broken{get: func(ctx, store.Store, store.Key) (stored, error) {
			return stored{}, errors.New("no rows")
		}}},
		{"ignores the context", "EndedContext", broken{commit: func(c ctx, st store.Store, ws writes) error {
			return st.Commit(context.WithoutCancel(c), ws)
		}}},
		{"reorders the caller's writes", "Aliasing", broken{commit: func(c ctx, st store.Store, ws writes) error {
			slices.Reverse(ws)
			return st.Commit(c, ws)
		}}},
		{"keeps the caller's data", "Aliasing", keepsCallersData()},
		{"checks and then writes", "OneWinner", checksThenWrites()},
		{"deadlocks", "OppositeOrders", locksInCallersOrder()},
		{"shows half a commit", "Isolation", showsHalfACommit()},
		{"reads stale records", "Isolation", cachesReads()},
	}
	unproven := map[string]check{}
	for _, c := range checks() {
		unproven[c.name] = c
	}
	for _, tt := range tests {
		delete(unproven, tt.check)
		t.Run(tt.fault, func(t *testing.T) {
			c := checks()[slices.IndexFunc(checks(), func(c check) bool { return c.name == tt.check })]
			synctest.Test(t, func(t *testing.T) {
				tt.store.Store = memory.New()
				if c.run(subject{t.Context(), tt.store}) == nil {
					t.Errorf("%s passed the store", tt.check)
				}
			})
		})
	}
	for name := range unproven {
		t.Errorf("no broken store shows that %s can fail", name)
	}
}
