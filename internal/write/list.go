package write

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Listing selects resources for List.
type Listing struct {
	Prefix     ids.Prefix
	CustomerID string
	Statuses   []string
	Paging     onramp.Paging
	// Among, unless nil, holds the only ids to look at.
	Among []string
	// Term, unless empty, narrows the list to the resources that have it.
	Term string
	// A record in one of the Open statuses reads as Expired from its due time,
	// whether or not a worker has stored that yet.
	Open    []string
	Expired string
}

// StatusFilter checks an optional status that a caller filters by.
func StatusFilter[S ~string](status S, known []S) ([]string, error) {
	if status == "" {
		return nil, nil
	}
	if !slices.Contains(known, status) {
		return nil, check.Invalid("status", "must be one of %v", known)
	}
	return []string{string(status)}, nil
}

// List returns a page of the records of type T, each as view shows it now.
func List[T any, P RowOf[T], V any](ctx context.Context, core *kernel.Core, l Listing, view func(P, time.Time) V) (onramp.Page[V], error) {
	return ListWhere[T](ctx, core, l, func(row P, now time.Time) (V, bool) { return view(row, now), true })
}

// ListWhere is List for a view that may also leave a record out.
func ListWhere[T any, P RowOf[T], V any](ctx context.Context, core *kernel.Core, l Listing, view func(P, time.Time) (V, bool)) (onramp.Page[V], error) {
	if err := cmp.Or(usable(ctx, core), check.Text("customerId", l.CustomerID)); err != nil {
		return onramp.Page[V]{}, err
	}
	query, fault := kernel.Window(l.Paging).Query(keyOf[T, P]("").Kind, l.Prefix)
	if fault != nil {
		return onramp.Page[V]{}, check.Invalid(fault.Param, "%s", fault.Message)
	}
	query.Owner, query.Statuses = l.CustomerID, l.Statuses
	now := core.Now()
	return Gather(core, query,
		func(q store.Query) ([]store.Record, error) { return l.fetch(ctx, core.Store(ctx), q, now) },
		func(record store.Record) (item V, ok bool, err error) {
			if !l.selects(record, now) {
				return item, false, nil
			}
			row := P(new(T))
			if _, err := kernel.Decode(record, row); err != nil {
				return item, false, err
			}
			item, ok = view(row, now)
			return item, ok, nil
		})
}

// Gather is kernel.Gather, with the result as a caller gets it.
func Gather[V any](
	core *kernel.Core, query store.Query, fetch func(store.Query) ([]store.Record, error), pick func(store.Record) (V, bool, error),
) (onramp.Page[V], error) {
	page, err := kernel.Gather(core, query, fetch, pick)
	if err != nil {
		return onramp.Page[V]{}, check.Unavailable(err)
	}
	return onramp.Page[V](page), nil
}

func (l Listing) selects(record store.Record, now time.Time) bool {
	status := record.Status
	if slices.Contains(l.Open, status) && !now.Before(record.Due) {
		status = l.Expired
	}
	return (len(l.Statuses) == 0 || slices.Contains(l.Statuses, status)) &&
		(l.CustomerID == "" || record.Owner == l.CustomerID)
}

// fetch adds, to a list of expired records, the open ones that are due. It asks
// for those first: one that a worker expires in between is then found twice,
// where the other order would miss it.
func (l Listing) fetch(ctx context.Context, st store.Store, q store.Query, now time.Time) ([]store.Record, error) {
	if l.Among != nil {
		return getEach(ctx, st, q, l.Among)
	}
	if l.Term != "" {
		q.After, q.Before = cmp.Or(q.After, string(l.Prefix)), cmp.Or(q.Before, string(l.Prefix)+"~")
		among, err := kernel.WithTerm(ctx, st, l.Term, q)
		if err != nil {
			return nil, err
		}
		return getEach(ctx, st, q, among)
	}
	if !slices.Contains(l.Statuses, l.Expired) {
		return st.List(ctx, q)
	}
	open := q
	open.Statuses, open.DueBy = l.Open, now
	due, err := st.List(ctx, open)
	if err != nil {
		return nil, err
	}
	stored, err := st.List(ctx, q)
	if err != nil {
		return nil, err
	}
	return Merge(q.Limit, stored, due), nil
}

// Merge returns the newest records of some lists. Of two with one id, it keeps the earlier list's.
func Merge(limit int, lists ...[]store.Record) []store.Record {
	merged := slices.Concat(lists...)
	slices.SortStableFunc(merged, func(a, b store.Record) int { return strings.Compare(b.ID, a.ID) })
	merged = slices.CompactFunc(merged, func(a, b store.Record) bool { return a.ID == b.ID })
	return merged[:min(len(merged), limit)]
}

// getEach reads the ids that lie in the query's range, newest first.
func getEach(ctx context.Context, st store.Store, q store.Query, among []string) ([]store.Record, error) {
	var records []store.Record
	for _, id := range slices.Backward(slices.Sorted(slices.Values(among))) {
		if id <= q.After || q.Before != "" && id >= q.Before || len(records) == q.Limit {
			continue
		}
		record, err := st.Get(ctx, store.Key{Kind: q.Kind, ID: id})
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

// All walks a list from the page that params selects to its end. It stops after
// an error. Unreadable records are an error that comes after all the sound ones.
func All[P, V any](
	ctx context.Context, list func(context.Context, P) (onramp.Page[V], error), params P, paging func(*P) *onramp.Paging,
) iter.Seq2[V, error] {
	return kernel.Walk(paging(&params).Cursor, func(cursor string) (kernel.Page[V], error) {
		params := params
		paging(&params).Cursor = cursor
		page, err := list(ctx, params)
		return kernel.Page[V](page), err
	}, check.Unavailable)
}
