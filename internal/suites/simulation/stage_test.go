package simulation

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/store"
)

// patience is how long a caller waits while the faults last.
const patience = 2 * world.ProviderTimeout

// Now is the bubble's time, plus leaps that no timer notices, as when a machine
// is suspended.
func (s *simulation) Now() time.Time { return time.Now().Add(time.Duration(s.skipped.Load())).UTC() }

func (s *simulation) Skip(d time.Duration) { s.skipped.Add(int64(d)) }

func (s *simulation) Call(ctx context.Context, name, subject string, do func(context.Context, *world.Host) error) error {
	in := pick(s.rand, s.instances...)
	from := origin{originOf(ctx).actor, in}
	ctx = withOrigin(ctx, from)
	if s.weather != (weather{}) {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	s.note(from, name, subject, none)
	err := s.perform(ctx, in, do)
	outcome := "ok"
	if refusal, ok := errors.AsType[*onramp.Error](err); ok {
		outcome = string(refusal.Code)
	} else if code, ok := errors.AsType[onramp.ErrorCode](err); ok {
		outcome = string(code)
	} else if err != nil {
		outcome = "an error with no code"
	}
	s.park(ctx, toCaller, name+" returns", outcome)
	s.tally["answer: "+outcome]++
	if in.dead.Load() {
		return onramp.ErrUnavailable
	}
	return err
}

// perform sometimes makes the call in a transaction of the host's own.
func (s *simulation) perform(ctx context.Context, in *instance, do func(context.Context, *world.Host) error) error {
	if !s.rules.HostTx || s.calmed || !s.strikes(300) {
		return do(ctx, in.host)
	}
	tx, rollBack := &hostTx{faultyStore: faultyStore{s}}, s.strikes(300)
	err := do(onramp.WithTx(ctx, store.Tx{Store: tx}), in.host)
	if !tx.end(ctx, rollBack) {
		return onramp.ErrUnavailable
	}
	return err
}

// arrive hears of a call in the step that started it. A worker that heard late
// of its lease had set out to deliver before any hold, so it is excused.
func (s *simulation) arrive(c *call) time.Duration {
	if c.method == "Deliver" && !slices.ContainsFunc(s.slowReplies, func(commit string) bool { return strings.Contains(commit, c.subject) }) {
		s.fail(s.auditor.CheckNotHeld(context.Background(), c.subject))
	}
	if c.method == string(slowReply) {
		s.slowReplies = append(s.slowReplies, c.subject)
	}
	return s.delay(c)
}

func (s *simulation) Send(ctx context.Context, method, subject string) world.Trip {
	// The deadline as its sender's clock has it.
	deadline, _ := ctx.Deadline()
	deadline = deadline.Add(time.Duration(s.skipped.Load() + originOf(ctx).instance.skew.Load()))
	fate := s.park(ctx, toProvider, method, subject)
	if fate == refused {
		return world.Trip{Dropped: true}
	}
	if ctx.Err() != nil {
		s.tally["took effect after its deadline: "+method]++
	}
	return world.Trip{Unanswered: fate == unanswered, Late: s.Now().Add(s.world.Rules.Skew).Sub(deadline)}
}
