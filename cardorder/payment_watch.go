package cardorder

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// longestWatch is how long the worker waits for a payment to become final.
const longestWatch = 24 * time.Hour

// tendPending is the worker's part for an unpaid order that has come due.
func (s *Service) tendPending(ctx context.Context, job *write.Job[*record]) error {
	return job.Update(ctx, "cardorder.tend", func(u *write.Unit, r *record) error {
		switch {
		case r.Status != StatusPendingTransaction:
			return nil
		case r.Hash == "" && write.IsDue(r, u.Now):
			return s.cancel(u, r, ActionCancel, onramp.Audit{})
		case r.Hash != "" && !r.Watch.At.IsZero():
			return s.watch(ctx, u, r)
		}
		return nil
	})
}

// watch asks again about a payment that was pending.
func (s *Service) watch(ctx context.Context, u *write.Unit, r *record) error {
	err := s.settle(u, r)
	switch {
	case errors.Is(err, onramp.ErrPaymentMismatch), errors.Is(err, onramp.ErrPaymentInsufficient):
		s.stopWatching(u, r, err) // final, and asking again will not change it
	case err != nil && !write.Unanswered(err):
		return err
	case r.Status != StatusPendingTransaction:
		r.SettledByWorker = true
	default:
		write.LogRetry(ctx, s.core, r.ID, err)
		if r.Watch.Again(u.Now, u.Now); r.Watch.Outlasts(longestWatch, u.Now) {
			s.stopWatching(u, r, onramp.ErrPaymentPending)
		}
	}
	u.Put(r)
	return nil
}

// stopWatching leaves the order unpaid. It warns, because the customer was told
// that they need not come back, and may have sent money.
func (s *Service) stopWatching(u *write.Unit, r *record, why error) {
	r.Watch = write.Retry{}
	u.AfterCommit(func(ctx context.Context) {
		s.core.Log().WarnContext(ctx, "a card order's payment was not accepted, and is no longer watched", "id", r.ID, "error", why)
	})
}
