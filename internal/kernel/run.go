package kernel

import (
	"context"
	"sync"
	"time"

	"github.com/onramp/onramp/store"
)

type worker struct {
	core *Core
	wake chan struct{}

	mu      sync.RWMutex
	lanes   []*lane
	running context.Context // of Run, or nil
}

// AddLane registers due work. It may be called while the worker runs.
func (c *Core) AddLane(l Lane) {
	w := c.worker
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lanes = append(w.lanes, &lane{Lane: l, worker: w})
}

// Running reports whether Run is doing this core's work.
func (c *Core) Running() bool {
	running, _ := c.worker.state()
	return running != nil
}

func (w *worker) state() (running context.Context, lanes []*lane) {
	w.mu.RLock()
	defer w.mu.RUnlock()
	return w.running, w.lanes
}

// Run does due work until ctx ends, then waits for what it has in hand. It
// returns false at once if the core is already running.
func (c *Core) Run(ctx context.Context) bool {
	w := c.worker
	ctx = WithoutTx(ctx)
	if !w.start(ctx) {
		return false
	}
	defer w.stop()
	ticker := time.NewTicker(c.settings.PollInterval)
	defer ticker.Stop()
	for everyLane := true; ; {
		_, lanes := w.state()
		for _, l := range lanes {
			if everyLane || l.starved() {
				l.poll(ctx)
			}
		}
		select {
		case <-ctx.Done():
			return true
		case <-ticker.C:
			everyLane = true
		case <-w.wake:
			everyLane = false
		}
	}
}

func (w *worker) start(ctx context.Context) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.running != nil {
		return false
	}
	w.running = ctx
	return true
}

func (w *worker) stop() {
	w.mu.Lock()
	w.running = nil
	w.mu.Unlock()
	for _, t := range w.inHand() {
		<-t.done
	}
}

func (w *worker) inHand() []*task {
	var tasks []*task
	_, lanes := w.state()
	for _, l := range lanes {
		l.mu.Lock()
		tasks = append(tasks, l.inHand...)
		l.mu.Unlock()
	}
	return tasks
}

func (w *worker) nudge() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// reserve returns a task for each write that is due at once, to be queued when
// the commit has landed. Where a runner is free, the same commit takes the
// lease, which saves a commit on the way to the provider.
func (w *worker) reserve(writes []store.Write) []*task {
	running, lanes := w.state()
	if running == nil || running.Err() != nil {
		return nil
	}
	var tasks []*task
	now := w.core.Now()
	for i := range writes {
		write := &writes[i]
		if write.Delete || write.Due.IsZero() || write.Due.After(now) {
			continue
		}
		for _, l := range lanes {
			if !l.takes(write.Record) {
				continue
			}
			room, idle := l.admit()
			if idle && l.Leased {
				write.Due = now.Add(w.core.Lease())
			}
			if room {
				tasks = append(tasks, l.newTask(running, write.Record))
			}
			break
		}
	}
	return tasks
}

// admit says whether the queue has room for new work, and whether a runner
// would take it at once. New work does not overtake a backlog.
func (l *lane) admit() (room, idle bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.queue) >= batchSize {
		l.backlog = true
	}
	return !l.backlog, !l.backlog && len(l.inHand) < l.worker.core.settings.Concurrency
}

func (l *lane) starved() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.backlog && len(l.queue) == 0
}

// poll fills the queue from the store.
func (l *lane) poll(ctx context.Context) {
	core := l.worker.core
	now := core.Now()
	l.mu.Lock()
	l.setbacks.forget(now)
	passOver := len(l.inHand) + len(l.setbacks)
	l.backlog = false // cleared first, so that work committed during the search is handed over
	l.mu.Unlock()

	records, err := l.due(ctx, now, passOver)
	if err != nil {
		if ctx.Err() == nil {
			core.Log().ErrorContext(ctx, "search for due work failed", "kind", l.Kind, "error", err)
		}
		return
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	l.backlog = l.backlog || len(records) == batchSize+passOver
	for _, r := range records {
		switch {
		case l.holding(r.ID) != nil, l.setbacks.resting(r.ID, now):
		case len(l.queue) >= batchSize:
			l.backlog = true
		default:
			l.push(l.newTask(ctx, r))
		}
	}
}
