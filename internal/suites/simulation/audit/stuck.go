package audit

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// overdue asks what has been waiting for an hour or more at a given time.
func (a *Auditor) overdue(ctx context.Context, now time.Time) ([]onramp.OverdueWork, error) {
	defer func(before time.Time) { a.now = before }(a.now)
	a.now = now.Add(-time.Hour)
	return a.host.Core.Overdue(ctx)
}

// stuck: once the faults have stopped, nothing waits for the library.
func stuck(r *review) {
	if !r.settled {
		return
	}
	waiting := []string{
		string(cashin.StatusPending), string(retail.StatusAuthorized), string(transaction.SubStatusFundsPulled),
		string(ordertemplate.StatusCreated), string(ordertemplate.StatusUpdated), string(ordertemplate.StatusConsumed),
	}
	for id, status := range r.status {
		if slices.Contains(waiting, status) {
			r.breach("%s is still %s", id, status)
		}
	}
	for _, o := range r.orders {
		if o.Status == cardorder.StatusPendingTransaction && o.TransactionHash == "" {
			r.breach("%s was abandoned, but never cancelled", o.ID)
		}
	}
	for _, id := range r.frozen {
		r.breach("%s is ready, but allows nothing", id)
	}
	for _, work := range r.overdue {
		r.breach("%+v is overdue", work)
	}
}

// readWaiting notes the work that is overdue, and the orders that still wait
// for the issuer.
func (a *Auditor) readWaiting(ctx context.Context, s *Snapshot, now time.Time) (err error) {
	for _, o := range s.orders {
		if o.Status != cardorder.StatusReady {
			continue
		}
		if allowed, err := a.host.CardOrders.Allowed(ctx, o.ID); err != nil {
			return err
		} else if len(allowed) == 0 {
			s.frozen = append(s.frozen, o.ID)
		}
	}
	s.overdue, err = a.overdue(ctx, now)
	return err
}
