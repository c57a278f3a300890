package ordertemplate

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// flow is the port through which the till reaches a template.
type flow struct{ *Service }

func (f flow) Payable(u *write.Unit, id string) (port.Payable, error) {
	r, err := write.Find[record](u, id)
	if r == nil {
		return nil, err
	}
	return payable{f.Service, u, r}, f.expireIfDue(u, r)
}

type payable struct {
	*Service
	u *write.Unit
	r *record
}

func (p payable) Offer() port.Offer { return p.r.offer() }

func (r *record) offer() port.Offer {
	return port.Offer{
		Resource:  r.resource(),
		Order:     r.Order,
		Ticket:    r.Ticket,
		Paid:      r.paid(),
		Deleted:   r.Status == StatusDeleted,
		Cancelled: r.DeletedReason == DeletedByOperator,
		Expired:   r.Status == StatusExpired,
		Exact:     &r.Price.Gross,
	}
}

func (p payable) SetHold(hold purchase.Hold) {
	p.r.Ticket.Hold = hold
	p.r.Ticket.NeedsScreener = p.r.Ticket.NeedsScreener || p.transactions.Screens()
	p.r.NeedsInitiator = p.r.NeedsInitiator || p.config.Initiator != nil
	p.u.Put(p.r)
}

// Pay consumes the template. The library's own transaction starts in the same
// commit; a host's initiator is called only once the cash is safely on record.
func (p payable) Pay(funding port.Funding) (string, error) {
	u, r := p.u, p.r
	r.DepositID, r.Price = funding.DepositID, funding.Price
	if err := p.move(u, r, ActionPay, onramp.EventOrderTemplateConsumed); err != nil {
		return "", err
	}
	switch {
	case p.config.Initiator == nil && !r.NeedsInitiator:
		id, err := p.transactions.Start(u, funding)
		if err != nil {
			return "", err
		}
		return id, p.complete(u, r, id)
	case p.config.Initiator == nil, u.Joined():
		r.Retry.At = u.Now // for a worker that has the initiator, once this is committed
	default:
		r.Retry.At = u.Now.Add(p.core.Lease()) // for the worker, if this process dies
		u.AfterCommit(func(ctx context.Context) {
			write.LogRetry(ctx, p.core, r.ID, p.initiate(ctx, r.initiation(u.Now)))
		})
	}
	return "", nil
}

func (s *Service) complete(u *write.Unit, r *record, transactionID string) error {
	r.TransactionID = transactionID
	return s.move(u, r, ActionComplete, onramp.EventOrderTemplateCompleted)
}
