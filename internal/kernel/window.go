package kernel

import (
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

const (
	defaultPageSize = 20
	maxPageSize     = 100
)

// Window is onramp.Paging, for the packages below it.
type Window struct {
	Limit         int
	Cursor        string
	CreatedAfter  time.Time
	CreatedBefore time.Time
}

// Fault names a paging parameter and says what is wrong with it.
type Fault struct{ Param, Message string }

// Query turns the window into a range of ids, with Limit the size of the page.
func (w Window) Query(kind string, prefix ids.Prefix) (store.Query, *Fault) {
	q := store.Query{Kind: kind, Limit: w.Limit, Before: w.Cursor}
	switch {
	case w.Limit == 0:
		q.Limit = defaultPageSize
	case w.Limit < 0 || w.Limit > maxPageSize:
		return q, &Fault{"limit", "must be from 1 to 100"}
	}
	if w.Cursor != "" && !prefix.Matches(w.Cursor) {
		return q, &Fault{"cursor", "must be the nextCursor of an earlier page of this list"}
	}
	if !w.CreatedAfter.IsZero() {
		q.After = prefix.Floor(w.CreatedAfter)
	}
	if !w.CreatedBefore.IsZero() {
		if ceiling := prefix.Ceiling(w.CreatedBefore); q.Before == "" || ceiling < q.Before {
			q.Before = ceiling
		}
	}
	return q, nil
}

// Fill gathers one page of q from fetch, keeping the records that pick accepts.
// It returns the cursor of the next page, or "" if this is the last.
func Fill[T any](
	q store.Query,
	fetch func(store.Query) ([]store.Record, error),
	pick func(store.Record) (T, bool, error),
) (items []T, next string, err error) {
	size, lastID := q.Limit, ""
	q.Limit++ // one more tells whether another page follows
	items = make([]T, 0, size)
	for {
		records, err := fetch(q)
		if err != nil {
			return nil, "", err
		}
		for _, record := range records {
			item, ok, err := pick(record)
			switch {
			case err != nil:
				return nil, "", err
			case ok && len(items) == size:
				return items, lastID, nil
			case ok:
				items, lastID = append(items, item), record.ID
			}
		}
		if len(records) < q.Limit {
			return items, "", nil
		}
		q.Before = records[len(records)-1].ID
	}
}
