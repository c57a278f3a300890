package kernel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
)

// maxAside covers a few batches. With less, a store that is slow for a moment keeps
// the runners waiting, and new work then needs a commit of its own for its lease.
const maxAside = 4 * batchSize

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
	} else {
		t.waited = !l.Repeatable
	}
}

func (l *lane) drain() {
	growStack(0)
	for t := l.next(); t != nil; t = l.next() {
		t.err = l.perform(t)
		if stillRunner := l.finish(t); !stillRunner {
			return
		}
	}
}

// stepAside lets another goroutine go on with the queue, while this task only
// waits for its last commit. That is how a batch grows beyond the Concurrency.
func (l *lane) stepAside(t *task) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if t.aside || l.aside >= maxAside || !slices.Contains(l.inHand[t.record.ID], t) {
		return
	}
	t.aside = true
	if l.aside++; len(l.queue) > 0 {
		go l.drain()
	} else {
		l.retire()
	}
}

// retire ends a runner that has found the queue empty. The caller holds l.mu.
func (l *lane) retire() {
	l.runners--
	if l.backlog {
		signal(l.worker.wake)
	}
}

func (l *lane) next() *task {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.queue) == 0 {
		l.retire()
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
	if (!t.leased || t.waited) && l.paused(ctx) {
		return nil
	}
	return l.Work(context.WithValue(ctx, taskKey{}, t), t.record)
}

func (l *lane) finish(t *task) (stillRunner bool) {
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
	if t.aside {
		l.aside--
	}
	close(t.done)
	return !t.aside
}

// growStack gives a new runner its stack in one step. Doubling it again and again
// from deep inside a JSON decoder took a twentieth of the process's time.
//
//go:noinline
func growStack(i int) byte {
	var frame [12 << 10]byte
	return frame[i]
}
