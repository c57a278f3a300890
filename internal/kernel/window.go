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
