package kernel

import (
	"fmt"
	"iter"

	"github.com/onramp/onramp/store"
)

// Page is onramp.Page, for the packages below it.
type Page[T any] struct {
	Data       []T
	HasMore    bool
	NextCursor string
	Unreadable []string
}

// Gather fills one page of q from fetch, keeping the records that pick accepts
// and naming those that it cannot decode. It makes at most three queries, for
// about a thousand records; after those the page ends short, with a cursor.
func Gather[T any](
	core *Core,
	q store.Query,
	fetch func(store.Query) ([]store.Record, error),
	pick func(store.Record) (T, bool, error),
) (Page[T], error) {
	size, passed := q.Limit, ""
	page := Page[T]{Data: make([]T, 0, size)}
	for _, q.Limit = range []int{size + 1, 200, 800} { // one more tells whether another page follows
		records, err := fetch(q)
		if err != nil {
			return Page[T]{}, err
		}
		for _, record := range records {
			item, ok, err := pick(record)
			switch {
			case core.NoteUnreadable(err):
				page.Unreadable = append(page.Unreadable, record.ID)
			case err != nil:
				return Page[T]{}, err
			case ok && len(page.Data) == size:
				page.HasMore, page.NextCursor = true, passed
				return page, nil
			case ok:
				page.Data = append(page.Data, item)
			default:
				continue
			}
			passed = record.ID
		}
		if len(records) < q.Limit {
			return page, nil
		}
		q.Before = records[len(records)-1].ID
	}
	page.HasMore, page.NextCursor = true, q.Before
	return page, nil
}

// Walk yields the items of every page from the cursor on, and stops after an
// error. Unreadable records come last, as one error that coded makes.
func Walk[T any](cursor string, list func(cursor string) (Page[T], error), coded func(error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var (
			zero       T
			unreadable []string
		)
		for cursor, more := cursor, true; more; {
			page, err := list(cursor)
			if err != nil {
				yield(zero, err)
				return
			}
			for _, item := range page.Data {
				if !yield(item, nil) {
					return
				}
			}
			cursor, more, unreadable = page.NextCursor, page.HasMore, append(unreadable, page.Unreadable...)
		}
		if len(unreadable) > 0 {
			yield(zero, coded(fmt.Errorf("%d unreadable records were left out, the first %s", len(unreadable), unreadable[0])))
		}
	}
}
