package kernel

import (
	"context"

	"github.com/onramp/onramp/store"
)

// reserve returns a task for each write that is due at once, to be queued when
// the commit has landed. Where a runner is free, the same commit takes the
// lease, which saves a commit on the way to the provider. In a repeatable lane it
// always does: runners that wait for leases would turn a burst into a lasting backlog.
func (w *worker) reserve(ctx context.Context, writes []store.Write, bodies []any) []*task {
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
			if l.Sweep {
				if bodies != nil && bodies[i] != nil {
					l.keep(write.Record, bodies[i])
				}
			} else if room, idle := l.admit(); room && !l.declines(write.Record) && !l.paused(ctx) {
				leased := l.Leased && (idle || l.Repeatable)
				if leased {
					write.Due = now.Add(w.core.Lease())
				}
				t := l.newTask(running, write.Record)
				if t.leased = leased; bodies != nil {
					t.body = bodies[i]
				}
				tasks = append(tasks, t)
			}
			break
		}
	}
	return tasks
}

// keep has a body wait for the sweep that will list its record.
func (l *lane) keep(r store.Record, body any) {
	const most = 4096 // seconds of work, so these are left over from another process's sweeps
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.kept == nil || len(l.kept) >= most {
		l.kept = map[revision]any{}
	}
	l.kept[revision{r.Key, r.Version}] = body
}

// SweptBody is Body for a record that a sweep has listed. It gives each body out once.
func SweptBody(ctx context.Context, r store.Record) any {
	t, ok := ctx.Value(taskKey{}).(*task)
	if !ok {
		return nil
	}
	t.lane.mu.Lock()
	defer t.lane.mu.Unlock()
	defer delete(t.lane.kept, revision{r.Key, r.Version})
	return t.lane.kept[revision{r.Key, r.Version}]
}

// admit says whether the queue has room for new work, and whether a runner
// would take it at once. New work does not overtake a backlog.
func (l *lane) admit() (room, idle bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.queue) >= batchSize {
		l.backlog = true
	}
	return !l.backlog, !l.backlog && len(l.inHand)-l.aside < l.worker.core.settings.Concurrency
}

func (l *lane) starved() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.backlog && len(l.queue) == 0
}

// batch is the size of a search that has to look past records that failed.
// It grows with them, or each would be read again for every batch behind it.
func (l *lane) batch(failed int) int {
	if l.Sweep {
		return 1
	}
	return max(batchSize, failed)
}

// poll fills the queue from the store.
func (l *lane) poll(ctx context.Context) {
	core := l.worker.core
	now := core.Now()
	l.mu.Lock()
	l.setbacks.forget(now)
	room := l.batch(len(l.setbacks))
	limit := room + len(l.inHand) + len(l.setbacks)
	l.backlog = false // cleared first, so that work committed during the search is handed over
	l.mu.Unlock()

	records, err := l.due(ctx, now, limit)
	if err != nil {
		if ctx.Err() == nil {
			core.Log().ErrorContext(ctx, "search for due work failed", "kind", l.Kind, "error", err)
		}
		return
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	l.backlog = l.backlog || len(records) == limit && !l.Sweep
	for _, r := range records {
		switch {
		case l.holding(r.ID) != nil, l.setbacks.resting(r.ID, now):
		case len(l.queue) >= room:
			l.backlog = true
		default:
			l.push(l.newTask(ctx, r))
		}
	}
}
