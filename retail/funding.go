package retail

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// payment is the till's message, from which the delivery key is derived.
func (r *record) payment() port.Payment {
	return port.Payment{Network: r.Network, Reference: r.Reference, Code: bare(r.Code), Amount: r.Amount.Decimal}
}

// funding describes the deposit's cash as a purchase on an offer's terms.
func (r *record) funding(offer port.Offer, price purchase.Price) port.Funding {
	offer.Order.Network = r.Network // which holds the cash, even if the offer is another network's
	return port.Funding{
		Order: offer.Order, Price: price, Origin: offer.Resource,
		DepositID: r.ID, Payment: r.payment(), Screen: offer.Ticket.NeedsScreener,
	}
}

func (r *record) link(u *write.Unit, transactionID string) {
	r.TransactionID, r.StartedAt = transactionID, u.Now
	u.Put(r)
}

func (s *Service) pay(u *write.Unit, r *record, payable port.Payable, funding port.Funding) error {
	id, err := payable.Pay(funding)
	if err != nil {
		return err
	}
	if id != "" {
		r.link(u, id)
	}
	return s.move(u, r, ActionDeposit, "", onramp.Audit{})
}

func (t till) Start(u *write.Unit, depositID string, offer port.Offer, price purchase.Price) (string, error) {
	r, err := write.Follow[record](u, depositID)
	if err != nil {
		return "", err
	}
	funding := r.funding(offer, price)
	funding.VoidRefused, funding.CheckCustomer = r.voided(), true
	id, err := t.transactions.Start(u, funding)
	r.link(u, id)
	return id, err
}

func (t till) Link(u *write.Unit, depositID, transactionID string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil {
		return err
	}
	r.StartedByHost, r.VoidedPurchase = true, r.voided()
	r.link(u, transactionID)
	return nil
}

func (t till) Unapply(u *write.Unit, depositID string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil {
		return err
	}
	return t.move(u, r, ActionUnapply, ReasonInitiationRejected, onramp.Audit{})
}

func (t till) Contradict(u *write.Unit, depositID, outcome string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil {
		return err
	}
	r.Contradiction = &lifecycle.Contradiction{Provider: "initiator", Outcome: outcome, At: u.Now}
	u.Put(r)
	if r.TransactionID == "" {
		return nil
	}
	return t.transactions.NoteContradiction(u, r.TransactionID, outcome)
}
