package kernel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/onramp/onramp/store"
)

// maxRounds is longer than any chain of work that one step starts, yet lets
// RunDue return on a system that is never idle.
const maxRounds = 16

// sweep is one call of RunDue.
type sweep struct {
	passed   map[store.Key]bool // failed or left: each record gets one try
	failed   int
	firstErr error
}

// RunDue does all the work that is due, and the work which that makes due. It
// also waits for what Run has in hand.
func (c *Core) RunDue(ctx context.Context) error {
	ctx = working(ctx)
	if err := c.migrateOnce(ctx); err != nil {
		return err
	}
	c.epoch.Add(1)
	s := sweep{passed: map[store.Key]bool{}}
	var upkeep error
	for range maxRounds {
		upkeep = c.doChores(ctx)
		inHand := c.worker.inHand()
		if err := s.await(ctx, inHand); err != nil {
			return err
		}
		worked := len(inHand) > 0
		_, lanes := c.worker.state()
		for _, l := range lanes {
			found, err := s.clear(ctx, l, c.Now())
			if err != nil {
				return err
			}
			worked = worked || found
		}
		if !worked && len(c.worker.inHand()) == 0 {
			break
		}
	}
	if s.firstErr != nil {
		return fmt.Errorf("work failed on %d due records, first on %w", s.failed, s.firstErr)
	}
	return upkeep
}

// clear works one lane until nothing in it is due by the given time.
func (s *sweep) clear(ctx context.Context, l *lane, by time.Time) (found bool, err error) {
	var previous []store.Record
	for {
		if now := l.worker.core.Now(); now.Before(by) {
			by = now // or a retry would be due as soon as it was scheduled
		}
		records, err := l.due(ctx, by, l.batch(len(s.passed))+len(s.passed))
		if err != nil {
			return found, err
		}
		records = slices.DeleteFunc(records, func(r store.Record) bool { return s.passed[r.Key] })
		// The same batch again would go on for ever.
		if len(records) == 0 || slices.EqualFunc(records, previous, sameVersion) {
			return found, nil
		}
		if found, previous = true, records; l.Sweep {
			records = records[:1]
		}
		if err := s.await(ctx, l.adopt(ctx, records)); err != nil {
			return found, err
		}
	}
}

func sameVersion(a, b store.Record) bool { return a.Key == b.Key && a.Version == b.Version }

// adopt returns a task for each record: the one in hand, or a new one.
func (l *lane) adopt(ctx context.Context, records []store.Record) []*task {
	l.mu.Lock()
	defer l.mu.Unlock()
	tasks := make([]*task, len(records))
	for i, r := range records {
		if tasks[i] = l.holding(r.ID); tasks[i] == nil {
			tasks[i] = l.newTask(ctx, r)
			l.push(tasks[i])
		}
	}
	return tasks
}

func (s *sweep) await(ctx context.Context, tasks []*task) error {
	for _, t := range tasks {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-t.done:
		}
		if t.err == nil {
			continue
		}
		again := s.passed[t.record.Key]
		if s.passed[t.record.Key] = true; again || errors.Is(t.err, errLeft) {
			continue
		}
		if s.failed++; s.firstErr == nil {
			s.firstErr = fmt.Errorf("%s %s: %w", t.record.Kind, t.record.ID, t.err)
		}
	}
	return nil
}
