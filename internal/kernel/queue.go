package kernel

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

const (
	// MaxCount is where counting a queue stops.
	MaxCount = 500

	queueOverdue = "overdue_work"
	// overdueAfter leaves out the work that a healthy worker is about to do.
	overdueAfter = time.Minute
)

// Queue says where one line of the backlog is found. A service registers it.
type Queue struct {
	Name string
	// Kind and Statuses select the records that wait, once they are After old.
	// A queue with no Kind is made of marks: rows of KindWaiting, whose Status
	// is the queue's name, Owner the kind that waits, and Due when the wait began.
	Kind     string
	Statuses []string
	After    time.Duration
}

// MarkID is the id of a resource's mark in a queue.
func MarkID(queue, resourceID string) string { return queue + "/" + resourceID }

// Waiting is onramp.QueueItem, for the packages below it.
type Waiting struct {
	Kind  string
	ID    string
	Since time.Time
}

// Queues returns the registered queues, and that of overdue work.
func (c *Core) Queues() []Queue {
	return slices.Concat(Registered[Queue](c), []Queue{{Name: queueOverdue}})
}

// Measure counts a queue up to one past MaxCount, and finds its oldest item.
func (c *Core) Measure(ctx context.Context, queue Queue) (count int, oldest time.Time, err error) {
	items, whole, err := c.head(ctx, queue, MaxCount+1)
	count = len(items)
	if err == nil && !whole {
		items, err = c.oldestByID(ctx, queue, 1)
	}
	if len(items) > 0 {
		oldest = items[0].Since
	}
	return count, oldest, err
}

// Oldest returns the first items of a queue, oldest first.
func (c *Core) Oldest(ctx context.Context, queue Queue, limit int) ([]Waiting, error) {
	if queue.Kind != "" {
		return c.oldestByID(ctx, queue, limit)
	}
	items, _, err := c.head(ctx, queue, limit)
	return items, err
}

// head returns up to limit items, oldest first, and whether those start with the
// oldest of all. A store lists by id only from the newest.
func (c *Core) head(ctx context.Context, queue Queue, limit int) (items []Waiting, fromOldest bool, err error) {
	switch {
	case queue.Kind != "":
		items, err = c.createdBy(ctx, queue, c.Now().Add(-queue.After), limit)
		return items, len(items) < limit, err
	case queue.Name == queueOverdue:
		items, err = c.Overdue(ctx, c.Now().Add(-overdueAfter), limit)
		return items[:min(len(items), limit)], true, err
	}
	marks, err := c.Store(ctx).List(ctx, store.Query{Kind: KindWaiting, Statuses: []string{queue.Name}, ByDue: true, Limit: limit})
	for _, mark := range marks {
		id := strings.TrimPrefix(mark.ID, MarkID(queue.Name, ""))
		items = append(items, Waiting{mark.Owner, id, mark.Due})
	}
	return items, true, err
}

// Overdue returns, oldest first, up to limit records of each kind that were due by then.
func (c *Core) Overdue(ctx context.Context, by time.Time, limit int) (items []Waiting, err error) {
	for _, kind := range &kinds {
		if !kind.Worked {
			continue
		}
		records, err := c.Store(ctx).List(ctx, store.Query{Kind: kind.Name, DueBy: by, ByDue: true, Limit: limit})
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			items = append(items, Waiting{r.Kind, r.ID, r.Due})
		}
	}
	slices.SortStableFunc(items, func(a, b Waiting) int { return a.Since.Compare(b.Since) })
	return items, nil
}

// createdBy returns the newest items made by then, oldest first.
func (c *Core) createdBy(ctx context.Context, queue Queue, by time.Time, limit int) (items []Waiting, err error) {
	prefix := cmp.Or(KindOf(queue.Kind).Prefix, ids.Event) // a webhook's id starts with its event's
	query := store.Query{Kind: queue.Kind, Statuses: queue.Statuses, Limit: limit}
	if by.Before(c.Now()) { // otherwise what an instance with a faster clock made counts too
		query.Before = prefix.Ceiling(by)
	}
	records, err := c.Store(ctx).List(ctx, query)
	for _, r := range slices.Backward(records) {
		created, _ := prefix.Time(r.ID)
		items = append(items, Waiting{r.Kind, r.ID, created})
	}
	return items, err
}

// oldestByID halves the span of time until it holds few enough items to list
// whole. That takes one query for a short queue, and at most about forty.
func (c *Core) oldestByID(ctx context.Context, queue Queue, limit int) ([]Waiting, error) {
	window := 2*limit + 16
	tooFew, tooMany := time.Unix(0, 0), c.Now().Add(-queue.After)
	for by := tooMany; ; by = tooFew.Add(tooMany.Sub(tooFew) / 2).Truncate(time.Millisecond) {
		last := !by.After(tooFew)
		if last { // many were made in one millisecond
			by, window = tooMany, window+MaxCount
		}
		items, err := c.createdBy(ctx, queue, by, window)
		switch {
		case err != nil, last, len(items) < window && (len(items) >= limit || by.Equal(tooMany)):
			return items[:min(len(items), limit)], err
		case len(items) < window:
			tooFew = by
		default:
			tooMany = by
		}
	}
}
