package kernel

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/onramp/onramp/internal/background"
)

type worker struct {
	core *Core
	// wake asks for a search of the lanes with a backlog, and refreshed of all.
	wake, refreshed chan struct{}

	clock clockWatch

	mu      sync.RWMutex
	lanes   []*lane
	running context.Context // of Run, or nil
}

// AddLane registers due work. It may be called while the worker runs.
func (c *Core) AddLane(l Lane) {
	w := c.worker
	w.mu.Lock()
	defer w.mu.Unlock()
	added := &lane{Lane: l, worker: w, inHand: map[string][]*task{}}
	added.commits.Send, added.commits.Most, added.commits.Patience = c.commitTogether, batchSize, batchPatience
	w.lanes = append(w.lanes, added)
}

// LaneKinds returns the kind of each lane.
func (c *Core) LaneKinds() []string {
	var kinds []string
	_, lanes := c.worker.state()
	for _, l := range lanes {
		kinds = append(kinds, l.Kind)
	}
	return kinds
}

// Chore is upkeep that no record is due for, such as starting a backfill. Once
// registered it runs before every poll, so with nothing to do it must cost nothing.
type Chore func(context.Context) error

func (c *Core) doChores(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, CommitTimeout)
	defer cancel()
	var errs []error
	for _, chore := range Registered[Chore](c) {
		errs = append(errs, chore(ctx))
	}
	return errors.Join(append(errs, c.pullBack(ctx))...)
}

// working returns the worker's context, which keeps nothing of the caller's identity.
func working(ctx context.Context) context.Context {
	return background.Mark(WithActor(WithoutTx(ctx), ""))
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
	ctx = working(ctx)
	if !w.start(ctx) {
		return false
	}
	defer w.stop()
	if !c.awaitStore(ctx) {
		return true
	}
	var history sync.WaitGroup
	defer history.Wait()
	history.Go(func() { c.migrateHistory(ctx) })
	ticker := time.NewTicker(c.settings.PollInterval)
	defer ticker.Stop()
	for everyLane := true; ; {
		if everyLane {
			c.epoch.Add(1)
			if err := c.doChores(ctx); err != nil && ctx.Err() == nil {
				c.Log().ErrorContext(ctx, "upkeep failed", "error", err)
			}
		}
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
		case <-w.refreshed:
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
		for _, held := range l.inHand {
			tasks = append(tasks, held...)
		}
		l.mu.Unlock()
	}
	return tasks
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
