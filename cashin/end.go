package cashin

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Cancel kills a pending cash-in's code, as when its customer reports a scam. The
// cash-in is then expired, and cash that still arrives can be applied only with
// the override. While a till is taking payment, Cancel returns
// [onramp.ErrPaymentInProgress]. The audit may be empty.
func (s *Service) Cancel(ctx context.Context, id string, audit onramp.Audit) (CashIn, error) {
	if err := check.Audit(audit); err != nil {
		return CashIn{}, err
	}
	return s.commands.Do(ctx, "cashin.Cancel", id, ActionCancel, func(u *write.Unit, r *record) error {
		r.CancelledAt = u.Now
		_, err := s.move(u, r, ActionCancel, onramp.EventCashInExpired, audit)
		return err
	})
}

func (s *Service) expire(u *write.Unit, r *record) error {
	_, err := s.move(u, r, ActionExpire, onramp.EventCashInExpired, onramp.Audit{})
	return err
}
