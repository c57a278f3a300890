package kernel

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

const (
	// MaxCount is where counting a queue stops.
	MaxCount = 500

	// QueueFrozen is the queue of frozen money.
	QueueFrozen = "frozen"
	// maxHidden is far more than compliance freezes. Any beyond it show in their other queue too.
	maxHidden = 10_000

	// StatusSubscribed is that of the roster of subscribers while it has any.
	StatusSubscribed = "subscribed"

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

// Waiting is one item of a queue.
type Waiting struct {
	Kind  string
	ID    string
	Since time.Time
}

func (w Waiting) compare(other Waiting) int {
	return cmp.Or(w.Since.Compare(other.Since), strings.Compare(w.ID, other.ID))
}

// Stake is the money that a waiting resource is about.
type Stake struct {
	Amount decimal.Decimal
	// Asset is a currency or a crypto asset, as the ledger names it.
	Asset string
	// Large is more than one ordinary purchase could be, and Voided was voided or reversed.
	Large, Voided bool
}

// Appraiser tells the stake of one kind of record. A service registers it.
type Appraiser struct {
	Kind  string
	Stake func(store.Record) (Stake, error)
}

// StakeOf returns the stake of an item, which is zero if it is not about money or cannot be read.
func (c *Core) StakeOf(ctx context.Context, item Waiting) (Stake, error) {
	for _, appraiser := range Registered[Appraiser](c) {
		if appraiser.Kind != item.Kind {
			continue
		}
		record, err := c.Store(ctx).Get(ctx, store.Key{Kind: item.Kind, ID: item.ID})
		var stake Stake
		if err == nil {
			stake, err = appraiser.Stake(record)
		}
		if errors.Is(err, store.ErrNotFound) || c.NoteUnreadable(err) {
			return Stake{}, nil
		}
		return stake, err
	}
	return Stake{}, nil
}

// Queues returns the registered queues, and that of overdue work.
func (c *Core) Queues() []Queue {
	return slices.Concat(Registered[Queue](c), []Queue{{Name: queueOverdue}})
}

// Hidden is a set of ids that a queue leaves out.
type Hidden map[string]bool

// Frozen returns the resources that wait in the queue of frozen money.
func (c *Core) Frozen(ctx context.Context) (Hidden, error) {
	items, err := c.marked(ctx, Queue{Name: QueueFrozen}, maxHidden)
	frozen := make(Hidden, len(items))
	for _, item := range items {
		frozen[item.ID] = true
	}
	return frozen, err
}

func (h Hidden) without(items []Waiting) []Waiting {
	return slices.DeleteFunc(items, func(item Waiting) bool { return h[item.ID] })
}

// Measure counts a queue up to one past MaxCount, and finds its oldest item.
func (c *Core) Measure(ctx context.Context, queue Queue, hidden Hidden) (count int, oldest time.Time, err error) {
	limit := MaxCount + 1 + len(hidden)
	var items []Waiting
	if queue.Kind == "" {
		items, err = c.marked(ctx, queue, limit)
	} else {
		items, err = c.createdBy(ctx, queue, "", c.Now().Add(-queue.After), limit)
	}
	lacksTheOldest := queue.Kind != "" && len(items) == limit // a store lists by id only from the newest
	items = hidden.without(items)
	if count = min(len(items), MaxCount+1); lacksTheOldest {
		items, err = c.Oldest(ctx, queue, hidden, Waiting{}, 1)
	}
	if len(items) > 0 {
		oldest = items[0].Since
	}
	return count, oldest, err
}

// Oldest returns the first items of a queue that come after the given one, oldest first.
func (c *Core) Oldest(ctx context.Context, queue Queue, hidden Hidden, after Waiting, limit int) ([]Waiting, error) {
	for wanted := limit; ; wanted *= 4 { // since a store cannot list from a due time onwards
		var items []Waiting
		var err error
		if queue.Kind == "" {
			items, err = c.marked(ctx, queue, wanted)
		} else {
			items, err = c.oldestByID(ctx, queue, after, wanted)
		}
		ended := len(items) < wanted
		items = slices.DeleteFunc(hidden.without(items), func(item Waiting) bool { return item.compare(after) <= 0 })
		if err != nil || ended || len(items) >= limit {
			return items[:min(len(items), limit)], err
		}
	}
}

// marked returns the oldest items of a queue that is in the order of due times.
func (c *Core) marked(ctx context.Context, queue Queue, limit int) (items []Waiting, err error) {
	if queue.Name == queueOverdue {
		items, err = c.Overdue(ctx, c.Now().Add(-overdueAfter), limit)
		return items[:min(len(items), limit)], err
	}
	marks, err := c.Store(ctx).List(ctx, store.Query{Kind: KindWaiting, Statuses: []string{queue.Name}, ByDue: true, Limit: limit})
	for _, mark := range marks {
		id := strings.TrimPrefix(mark.ID, MarkID(queue.Name, ""))
		items = append(items, Waiting{mark.Owner, id, mark.Due})
	}
	return items, err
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
		if len(records) > 0 && kind.Name == KindEvent {
			if records, err = c.ifSubscribed(ctx, records); err != nil {
				return nil, err
			}
		}
		for _, r := range records {
			items = append(items, Waiting{r.Kind, r.ID, r.Due})
		}
	}
	slices.SortFunc(items, Waiting.compare)
	return items, nil
}

// ifSubscribed returns no events if the store has no subscriber, as nobody waits for them.
func (c *Core) ifSubscribed(ctx context.Context, events []store.Record) ([]store.Record, error) {
	roster, err := c.Store(ctx).List(ctx, store.Query{Kind: KindSubscriber, Statuses: []string{StatusSubscribed}, Limit: 1})
	if len(roster) == 0 {
		return nil, err
	}
	return events, err
}

// createdBy returns the newest items made by then, oldest first.
func (c *Core) createdBy(ctx context.Context, queue Queue, afterID string, by time.Time, limit int) (items []Waiting, err error) {
	prefix := cmp.Or(KindOf(queue.Kind).Prefix, ids.Event) // a webhook's id starts with its event's
	query := store.Query{Kind: queue.Kind, Statuses: queue.Statuses, After: afterID, Limit: limit}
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
func (c *Core) oldestByID(ctx context.Context, queue Queue, after Waiting, limit int) ([]Waiting, error) {
	window := 2*limit + 16
	tooFew, tooMany := time.Unix(0, 0), c.Now().Add(-queue.After)
	for by := tooMany; ; by = tooFew.Add(tooMany.Sub(tooFew) / 2).Truncate(time.Millisecond) {
		if !by.After(tooFew) { // many were made in one millisecond
			by, window = tooMany, 4*window+MaxCount
		}
		items, err := c.createdBy(ctx, queue, after.ID, by, window)
		switch {
		case err != nil, len(items) < window && (len(items) >= limit || by.Equal(tooMany)):
			return items[:min(len(items), limit)], err
		case len(items) < window:
			tooFew = by
		default:
			tooMany = by
		}
	}
}
