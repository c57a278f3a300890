package cashin

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// flow is the port through which the till reaches a cash-in.
type flow struct{ *Service }

func (f flow) Payable(u *write.Unit, id string) (port.Payable, error) {
	r, err := write.Find[record](u, id)
	if r == nil {
		return nil, err
	}
	if write.IsDue(r, u.Now) {
		err = f.expire(u, r)
	}
	return payable{f.Service, u, r}, err
}

type payable struct {
	*Service
	u *write.Unit
	r *record
}

func (p payable) Offer() port.Offer {
	return port.Offer{
		Resource:          p.r.resource(),
		Order:             p.r.Order,
		Ticket:            p.r.Ticket,
		Paid:              p.r.Status == StatusCompleted,
		Expired:           p.r.Status == StatusExpired,
		Cancelled:         !p.r.CancelledAt.IsZero(),
		LocationID:        p.r.Location.ID,
		LocationReference: p.r.Location.Reference,
	}
}

func (p payable) SetHold(hold purchase.Hold) {
	p.r.Ticket.Hold = hold
	p.r.Ticket.NeedsScreener = p.r.Ticket.NeedsScreener || p.transactions.Screens()
	p.u.Put(p.r)
}

// Pay completes the cash-in and starts its transaction, in the deposit's commit.
func (p payable) Pay(funding port.Funding) (string, error) {
	id, err := p.transactions.Start(p.u, funding)
	if err != nil {
		return "", err
	}
	p.r.Price, p.r.TransactionID, p.r.CompletedAt = funding.Price, id, p.u.Now
	_, err = p.move(p.u, p.r, ActionPay, onramp.EventCashInCompleted, onramp.Audit{})
	return id, err
}
