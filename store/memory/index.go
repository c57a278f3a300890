package memory

import (
	"slices"
	"strings"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

// maxRun bounds how many pointers one insertion moves.
const maxRun = 256

// index is a sorted list of records, cut into short runs, none of them empty.
// Its order is that of a query: by due time and id, or else by id descending.
type index struct {
	byDue bool
	runs  [][]*store.Record
}

func (ix *index) compare(a, b *store.Record) int {
	if !ix.byDue {
		return strings.Compare(b.ID, a.ID)
	}
	if c := a.Due.Compare(b.Due); c != 0 {
		return c
	}
	return strings.Compare(a.ID, b.ID)
}

// locate returns where r is, or where it belongs, in an index that is not empty.
func (ix *index) locate(r *store.Record) (run, at int) {
	run, _ = slices.BinarySearchFunc(ix.runs[:len(ix.runs)-1], r, func(run []*store.Record, r *store.Record) int {
		return ix.compare(run[len(run)-1], r)
	})
	at, _ = slices.BinarySearchFunc(ix.runs[run], r, ix.compare)
	return run, at
}

func (ix *index) add(r *store.Record) {
	if len(ix.runs) == 0 {
		ix.runs = [][]*store.Record{{r}}
		return
	}
	i, at := ix.locate(r)
	run := slices.Insert(ix.runs[i], at, r)
	ix.runs[i] = run
	if len(run) >= maxRun {
		ix.runs = slices.Replace(ix.runs, i, i+1, slices.Clone(run[:maxRun/2]), slices.Clone(run[maxRun/2:]))
	}
}

func (ix *index) remove(r *store.Record) {
	i, at := ix.locate(r)
	if ix.runs[i] = slices.Delete(ix.runs[i], at, at+1); len(ix.runs[i]) == 0 {
		ix.runs = slices.Delete(ix.runs, i, i+1)
	}
}

// find returns the first matches of q, which share their Data with the index.
func (ix *index) find(q store.Query) []store.Record {
	var first, at int
	if !ix.byDue && q.Before != "" {
		first, at = ix.locate(&store.Record{Key: store.Key{ID: q.Before}})
	}
	var found []store.Record
	for _, run := range ix.runs[first:] {
		for _, r := range run[at:] {
			if len(found) == q.Limit || ix.past(q, r) {
				return found
			}
			if contract.Matches(q, *r) {
				found = append(found, *r)
			}
		}
		at = 0
	}
	return found
}

// past reports whether q can match neither r nor anything after it.
func (ix *index) past(q store.Query, r *store.Record) bool {
	if ix.byDue {
		return !q.DueBy.IsZero() && r.Due.After(q.DueBy)
	}
	return q.After != "" && r.ID <= q.After
}
