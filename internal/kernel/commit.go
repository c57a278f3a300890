package kernel

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp/store"
)

// batchPatience is the longest that a lane's commits gather behind one in flight.
const batchPatience = 100 * time.Millisecond

type (
	taskKey     struct{}
	lastStepKey struct{}
)

// LastStep marks the context of a task that will call no provider after its next
// commit, so that its lane need not wait for that commit.
func LastStep(ctx context.Context) context.Context {
	return context.WithValue(ctx, lastStepKey{}, true)
}

// Body returns what CommitBodies was given for the record of the task that ctx
// belongs to, or nil.
func Body(ctx context.Context) any {
	if t, ok := ctx.Value(taskKey{}).(*task); ok {
		return t.body
	}
	return nil
}

// Leased reports whether the task that ctx belongs to was handed over, with its
// lease, by the commit that made its record due, and whether it then had to wait.
func Leased(ctx context.Context) (leased, waited bool) {
	if t, ok := ctx.Value(taskKey{}).(*task); ok {
		return t.leased, t.waited
	}
	return false, false
}

// change is one commit, and the work that starts when it has landed.
type change struct {
	writes   []store.Write
	handover []*task
}

func (ch change) handOver() {
	for _, t := range ch.handover {
		t.lane.enqueue(t)
	}
}

// Commit writes, tells the observer, and hands any work that is due at once to
// the running worker. It may move the Due of those writes, to lease them.
func (c *Core) Commit(ctx context.Context, operation string, writes []store.Write) error {
	return c.CommitBodies(ctx, operation, writes, nil)
}

// CommitBodies is Commit that hands a value over with each write; see Body.
func (c *Core) CommitBodies(ctx context.Context, operation string, writes []store.Write, bodies []any) error {
	ch := change{writes: writes}
	if !Joined(ctx) { // the host may yet roll back
		ch.handover = c.worker.reserve(ctx, writes, bodies)
	}
	began := time.Now()
	shared, err := c.commitInLane(ctx, ch)
	alone := !shared && err == nil
	if alone {
		err = c.Store(ctx).Commit(ctx, writes)
	}
	o := Observation{Type: ObservedCommit, Name: operation, Duration: time.Since(began), Err: err, Resources: c.resourcesIn(writes)}
	if errors.Is(err, store.ErrConflict) {
		o.Type, o.Err = ObservedConflict, nil
	}
	if c.Observe(ctx, o); alone && err == nil {
		ch.handOver()
	}
	return err
}

// commitInLane lets the tasks of a lane share one commit. False with no error
// means that nothing was written, and that the change must go alone.
func (c *Core) commitInLane(ctx context.Context, ch change) (landed bool, err error) {
	t, ok := ctx.Value(taskKey{}).(*task)
	if !ok || t.lane.worker != c.worker || Joined(ctx) {
		return false, nil
	}
	return t.lane.commits.Join(ctx, ch, func() {
		if ctx.Value(lastStepKey{}) != nil {
			t.lane.stepAside(t)
		}
	})
}

// commitTogether merges as many changes as one commit can hold, and reports which
// have landed. Each write keeps its own version check, so the merged commit
// lands only if each change would have landed alone.
func (c *Core) commitTogether(ctx context.Context, changes []change) (landed []bool, err error) {
	defer func() {
		if p := recover(); p != nil { // no task's goroutine is here to catch it
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	writes, landed := merge(changes)
	switch err := c.settings.Store.Commit(ctx, writes); {
	case errors.Is(err, store.ErrConflict) && len(changes) > 1:
		return make([]bool, len(changes)), nil
	case err != nil:
		return nil, err
	}
	for i, ch := range changes {
		if landed[i] {
			ch.handOver()
		}
	}
	return landed, nil
}

// merge leaves out a change that shares a key with an earlier one, or does not fit.
func merge(changes []change) (writes []store.Write, included []bool) {
	if len(changes) == 1 {
		return changes[0].writes, []bool{true}
	}
	taken := make(map[store.Key]bool, len(changes))
	writes, included = make([]store.Write, 0, len(changes)), make([]bool, len(changes))
	for i, ch := range changes {
		included[i] = len(writes)+len(ch.writes) <= store.MaxWrites
		for _, w := range ch.writes {
			included[i] = included[i] && !taken[w.Key]
		}
		if !included[i] {
			continue
		}
		for _, w := range ch.writes {
			writes, taken[w.Key] = append(writes, w), true
		}
	}
	return writes, included
}
