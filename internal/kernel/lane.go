package kernel

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/onramp/onramp/store"
)

// batchSize bounds both one search for due work and a lane's queue.
const batchSize = 128

// Lane is one sort of due work. Each has its own goroutines, so a provider that
// hangs holds up only its own lane.
type Lane struct {
	Kind     string
	Owner    string   // optional
	Statuses []string // optional
	// Leased lanes call providers, and push a record's Due ahead while they do.
	Leased bool
	// Work gets the record as last seen, which may be stale. On success it
	// leaves the record not due, or due for its next step.
	Work func(context.Context, store.Record) error
}

type task struct {
	ctx    context.Context // of the Run or RunDue that found it
	lane   *lane
	record store.Record
	err    error // set before done is closed
	done   chan struct{}
}

type lane struct {
	Lane
	worker *worker

	mu       sync.Mutex
	queue    []*task
	inHand   []*task // queued or running
	runners  int
	backlog  bool // the store holds due work that the queue had no room for
	setbacks setbacks
}

func (l *lane) takes(r store.Record) bool {
	return r.Kind == l.Kind &&
		(l.Owner == "" || r.Owner == l.Owner) &&
		(len(l.Statuses) == 0 || slices.Contains(l.Statuses, r.Status))
}

func (l *lane) newTask(ctx context.Context, r store.Record) *task {
	return &task{ctx: ctx, lane: l, record: r, done: make(chan struct{})}
}

// due lists the oldest due records: a batch, and as many more as the caller
// expects to pass over.
func (l *lane) due(ctx context.Context, by time.Time, passOver int) ([]store.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, CommitTimeout)
	defer cancel()
	return l.worker.core.settings.Store.List(ctx, store.Query{
		Kind: l.Kind, Owner: l.Owner, Statuses: l.Statuses, DueBy: by, ByDue: true, Limit: batchSize + passOver,
	})
}

// holding returns the task in hand for a record, or nil. The caller holds l.mu.
func (l *lane) holding(id string) *task {
	for _, t := range l.inHand {
		if t.record.ID == id {
			return t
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
	l.inHand = append(l.inHand, t)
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
			l.worker.nudge()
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
	return l.Work(ctx, t.record)
}

func (l *lane) finish(t *task) {
	core := l.worker.core
	failed := t.err != nil && t.ctx.Err() == nil
	if failed {
		core.Log().ErrorContext(t.ctx, "due work failed", "kind", l.Kind, "id", t.record.ID, "error", t.err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if failed {
		l.setbacks.add(t.record.ID, core.Now())
	} else {
		delete(l.setbacks, t.record.ID)
	}
	l.inHand = slices.DeleteFunc(l.inHand, func(other *task) bool { return other == t })
	close(t.done)
}
