package transaction

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Retry has the worker ask the screener or the deliverer now, instead of at the
// transaction's NextAttemptAt. It is for an operator after an outage, and for a
// custodian's callback, which names itself as the actor. While deliveries are
// paused, the delivery still waits.
func (s *Service) Retry(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Retry", id, audit, ActionRetry, func(u *write.Unit, r *record) error {
		err := s.wake(u, r)
		r.emit(u, onramp.EventTransactionRetried, audit)
		return err
	})
}

func (s *Service) wake(u *write.Unit, r *record) error {
	r.Wakes++
	return s.proceed(u, r)
}

// attempt is the start of one call to the screener or the deliverer.
type attempt struct {
	began time.Time
	wakes int
}

// askAgain schedules the attempt after one that finished nothing. Err is nil if
// the deliverer answered Pending.
func (s *Service) askAgain(u *write.Unit, r *record, try attempt, err error) {
	r.Retry.Schedule(r.ID, try.began, u.Now)
	late := r.Retry.Outlasts(s.config.DelayedAfter, u.Now)
	if r.Wakes != try.wakes { // the answer may be older than the news that woke it
		r.Retry.At = u.Now
	}
	if r.LastError = ""; err != nil {
		line, _, _ := strings.Cut(cmp.Or(errors.Unwrap(err), err).Error(), "\n") // a panic has its stack below
		r.LastError = check.Tidy(line)
	}
	// A format 1 build leaves Delayed set from a slow screening.
	reported := r.Delayed
	if r.Delayed = late; late && !reported {
		r.emit(u, onramp.EventTransactionDelayed, onramp.Audit{})
	}
	u.Put(r)
}
