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
	r, err := f.current(u, id)
	return payable{f.Service, u, r}, err
}

type payable struct {
	*Service
	u *write.Unit
	r *record
}

func (p payable) Offer() port.Offer {
	return port.Offer{
		Order:   p.r.Order,
		Ticket:  p.r.Ticket,
		Paid:    p.r.paid(),
		Deleted: p.r.Status == StatusDeleted,
		Expired: p.r.Status == StatusExpired,
		Exact:   &p.r.Price.Gross,
	}
}

func (p payable) SetHold(hold purchase.Hold) {
	p.r.Ticket.Hold = hold
	p.u.Put(p.r)
}

// Pay consumes the template. The library's own transaction starts in the same
// commit; a host's initiator is called only once the cash is safely on record.
func (p payable) Pay(depositID string, price purchase.Price) (string, error) {
	u, r := p.u, p.r
	r.DepositID, r.Price = depositID, price
	if err := p.move(u, r, ActionPay, onramp.EventOrderTemplateConsumed); err != nil {
		return "", err
	}
	switch {
	case p.config.Initiator == nil:
		err := p.startTransaction(u, r)
		return r.TransactionID, err
	case u.Joined():
		r.Retry.At = u.Now // for the worker, if the host commits
	default:
		r.Retry.At = u.Now.Add(p.core.Lease()) // for the worker, if this process dies
		u.AfterCommit(func(ctx context.Context) {
			write.LogRetry(ctx, p.core, r.ID, p.initiate(ctx, r.initiation(u.Now)))
		})
	}
	return "", nil
}

func (s *Service) startTransaction(u *write.Unit, r *record) error {
	id, err := s.transactions.Start(u, port.Funding{Order: r.Order, Price: r.Price, Origin: r.resource(), DepositID: r.DepositID})
	if err != nil {
		return err
	}
	return s.complete(u, r, id)
}

func (s *Service) complete(u *write.Unit, r *record, transactionID string) error {
	r.TransactionID = transactionID
	return s.move(u, r, actionComplete, onramp.EventOrderTemplateCompleted)
}
