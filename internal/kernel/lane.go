package kernel

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/onramp/onramp/internal/batch"
	"github.com/onramp/onramp/store"
)

// batchSize bounds both one search for due work and a lane's queue.
const batchSize = 128

// errLeft ends a task whose record stays due for another process. It is no failure.
var errLeft = errors.New("left for another process")

// Lane is one sort of due work. Each has its own goroutines, so a provider that
// hangs holds up only its own lane.
type Lane struct {
	Kind     string
	Owner    string   // optional
	Statuses []string // optional
	// Leased lanes call providers, and push a record's Due ahead while they do.
	Leased bool
	// Horizon is the furthest ahead that the lane ever plans. A leased lane needs
	// it only beyond defaultHorizon. See pullBack.
	Horizon time.Duration
	// Repeatable lanes make calls that do no harm if the record has just changed,
	// so a task that has waited with its lease does not look at the record again.
	Repeatable bool
	// Sweep lanes work in batches. They start at a poll, never at a commit, and
	// one at a time: Work gets the oldest due record, and lists the rest itself.
	Sweep bool
	// Paused is optional. While it reports true the lane takes nothing, and its
	// records stay due. It is asked often, so it answers from a Cache.
	Paused func(context.Context) bool
	// Declines is optional. It picks out the records that this process lacks the
	// means for, which stay due for another process.
	Declines func(store.Record) bool
	// Work gets the record as last seen, which may be stale. On success it
	// leaves the record not due, or due for its next step.
	Work func(context.Context, store.Record) error
}

type task struct {
	ctx    context.Context // of the Run or RunDue that found it
	lane   *lane
	record store.Record
	body   any   // of the record, if the commit that made it due handed it over
	leased bool  // by that commit
	waited bool  // for a runner, so that the record may have changed since
	aside  bool  // see stepAside; guarded by the lane's mu
	err    error // set before done is closed
	done   chan struct{}
}

type lane struct {
	Lane
	worker  *worker
	commits batch.Batcher[change, bool]

	mu       sync.Mutex
	queue    []*task
	inHand   map[string][]*task // queued or running, by id
	runners  int
	aside    int  // tasks that have given up their runner
	backlog  bool // the store holds due work that the queue had no room for
	setbacks setbacks
	kept     map[revision]any // see keep
}

type revision struct {
	store.Key
	version int64
}

func (l *lane) takes(r store.Record) bool {
	return r.Kind == l.Kind &&
		(l.Owner == "" || r.Owner == l.Owner) &&
		(len(l.Statuses) == 0 || slices.Contains(l.Statuses, r.Status))
}

func (l *lane) paused(ctx context.Context) bool { return l.Paused != nil && l.Paused(ctx) }

func (l *lane) declines(r store.Record) bool { return l.Declines != nil && l.Declines(r) }

func (l *lane) newTask(ctx context.Context, r store.Record) *task {
	return &task{ctx: ctx, lane: l, record: r, done: make(chan struct{})}
}

// due lists the oldest due records.
func (l *lane) due(ctx context.Context, by time.Time, limit int) ([]store.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, CommitTimeout)
	defer cancel()
	if l.paused(ctx) {
		return nil, nil
	}
	return l.worker.core.settings.Store.List(ctx, store.Query{
		Kind: l.Kind, Owner: l.Owner, Statuses: l.Statuses, DueBy: by, ByDue: true, Limit: limit,
	})
}

// holding returns the task in hand for a record, or nil. The caller holds l.mu.
func (l *lane) holding(id string) *task {
	if tasks := l.inHand[id]; len(tasks) > 0 {
		return tasks[0]
	}
	if l.Sweep {
		for _, tasks := range l.inHand {
			return tasks[0] // a sweep holds every record
		}
	}
	return nil
}
