package kernel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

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
	leased bool  // by the commit that made it due
	err    error // set before done is closed
	done   chan struct{}
}

type lane struct {
	Lane
	worker *worker

	mu       sync.Mutex
	queue    []*task
	inHand   map[string][]*task // queued or running, by id
	runners  int
	backlog  bool // the store holds due work that the queue had no room for
	setbacks setbacks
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

func (l *lane) enqueue(t *task) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.push(t)
}

// push queues a task, and starts a runner if the lane may have another. The
// caller holds l.mu.
func (l *lane) push(t *task) {
	l.queue = append(l.queue, t)
	l.inHand[t.record.ID] = append(l.inHand[t.record.ID], t)
	if l.runners < l.worker.core.settings.Concurrency {
		l.runners++
		go l.drain()
	}
}

func (l *lane) drain() {
	for t := l.next(); t != nil; t = l.next() {
		t.err = l.perform(t)
		l.finish(t)
	}
}

func (l *lane) next() *task {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.queue) == 0 {
		l.runners--
		if l.backlog {
			signal(l.worker.wake)
		}
		return nil
	}
	t := l.queue[0]
	l.queue[0], l.queue = nil, l.queue[1:]
	return t
}

func (l *lane) perform(t *task) (err error) {
	if err := t.ctx.Err(); err != nil {
		return err
	}
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	// No step makes more than a few calls; this only ends a store that hangs.
	ctx, cancel := context.WithTimeout(t.ctx, 3*l.worker.core.Lease())
	defer cancel()
	if l.declines(t.record) {
		return errLeft
	}
	if !t.leased && l.paused(ctx) {
		return nil
	}
	return l.Work(ctx, t.record)
}

func (l *lane) finish(t *task) {
	core := l.worker.core
	failed := t.err != nil && t.ctx.Err() == nil
	if failed && !errors.Is(t.err, errLeft) {
		core.NoteUnreadable(t.err)
		core.Log().ErrorContext(t.ctx, "due work failed", "kind", l.Kind, "id", t.record.ID, "error", t.err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if failed {
		l.setbacks.add(t.record.ID, core.Now())
	} else {
		delete(l.setbacks, t.record.ID)
	}
	id := t.record.ID
	if l.inHand[id] = slices.DeleteFunc(l.inHand[id], func(other *task) bool { return other == t }); len(l.inHand[id]) == 0 {
		delete(l.inHand, id)
	}
	close(t.done)
}
