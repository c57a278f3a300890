package contract

import (
	"context"
	"slices"

	"github.com/onramp/onramp/store"
)

// fewDue is the most overdue records that List will sort by itself.
const fewDue = 256

// List answers q with scan, which walks one index in the order that a query
// asks for.
//
// No one index serves "due, in id order". While workers keep up, few records
// are due and many are waiting, so it is cheapest to fetch all that are due and
// sort them. In a backlog, a walk in id order finds its matches soon enough.
func List(ctx context.Context, q store.Query, scan func(context.Context, store.Query) ([]store.Record, error)) ([]store.Record, error) {
	q, err := Normalize(q)
	if err != nil {
		return nil, err
	}
	if q.ByDue || q.DueBy.IsZero() || q.Owner != "" {
		return scan(ctx, q)
	}
	due, err := scan(ctx, store.Query{Kind: q.Kind, Statuses: q.Statuses, DueBy: q.DueBy, ByDue: true, Limit: fewDue + 1})
	if err != nil {
		return nil, err
	}
	if len(due) > fewDue {
		return scan(ctx, q)
	}
	return Page(q, slices.DeleteFunc(due, func(r store.Record) bool { return !Matches(q, r) })), nil
}
