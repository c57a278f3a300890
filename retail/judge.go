package retail

import (
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// ruling is the till's answer to a payment: a reason to refuse it, or else its price.
type ruling struct {
	reason Reason
	// note is a policy's explanation, for the event.
	note  string
	price purchase.Price
	// payable is nil if the code is unknown.
	payable port.Payable
}

// examine is the half of judging a payment that needs no provider. Whether the
// code has expired is decided as of the message's arrival.
func (s *Service) examine(u *write.Unit, network Network, r *record, arrival time.Time) (ruling, error) {
	if r.Resource.ID == "" {
		return ruling{reason: ReasonUnknownCode}, nil
	}
	payable, err := s.payable(u, r.Resource)
	if err != nil {
		return ruling{}, err
	}
	reason := network.objection(payable.Offer(), r, arrival, u.Now)
	if reason != "" {
		// Most often the objection is to this payment's own earlier message, and a
		// read finds that out more cheaply than a commit that fails.
		err = u.ConfirmGuesses()
	}
	return ruling{reason: reason, payable: payable}, err
}

func (n Network) objection(offer port.Offer, r *record, arrival, now time.Time) Reason {
	switch ticket := offer.Ticket; {
	case offer.Paid:
		return ReasonAlreadyPaid
	case offer.Deleted, bare(ticket.Code) != bare(r.Code):
		return ReasonCodeRevoked
	case ticket.Held(now) && ticket.Hold.DepositID != r.ID:
		return ReasonPaymentInProgress
	case offer.Expired, !arrival.Before(ticket.ExpiresAt):
		return ReasonCodeExpired
	case n.wrongStore(offer, r):
		return ReasonWrongLocation
	case offer.Exact != nil && !offer.Exact.Equal(r.Amount.Decimal):
		return ReasonAmountMismatch
	}
	return n.outOfRange(r.Amount.Decimal)
}

// wrongStore reports whether the till named a store other than the offer's.
func (n Network) wrongStore(offer port.Offer, r *record) bool {
	at := purchase.Visible(r.LocationID)
	return !n.AnyLocation && at != "" && offer.LocationID != "" &&
		at != purchase.Visible(offer.LocationID) && at != purchase.Visible(offer.LocationReference)
}

// appraise is the half that asks the providers: the price, the customer, the
// limits and the policies. An error means only that it cannot be decided now.
func (s *Service) appraise(u *write.Unit, stage Stage, network Network, r *record, payable port.Payable) (ruling, error) {
	order := payable.Offer().Order
	price, err := s.price(u, order, r.Amount.Decimal)
	if errors.Is(err, onramp.ErrFeesExceedAmount) {
		return ruling{reason: ReasonFeesExceedAmount, payable: payable}, nil
	} else if err != nil {
		return ruling{}, err
	}
	if ok, err := eligible(u, r.CustomerID); !ok {
		return ruling{reason: ReasonCustomerNotEligible, payable: payable}, err
	}
	room, err := s.room(u, network, r.CustomerID)
	if err != nil || !room.fits(r.Amount.Decimal) {
		return ruling{reason: ReasonLimitExceeded, payable: payable}, err
	}
	decision, err := s.decide(u, stage, order, price)
	if err != nil || decision.Decline {
		return ruling{reason: ReasonDeclined, note: decision.Reason, payable: payable}, err
	}
	room.take(u)
	return ruling{price: price, payable: payable}, nil
}

// enforce applies cash, or sets it aside, as the ruling says.
func (s *Service) enforce(u *write.Unit, r *record, ruling ruling) error {
	if ruling.reason != "" {
		release(ruling.payable, r)
		return s.move(u, r, actionSetAside, ruling.reason, onramp.Audit{Note: ruling.note})
	}
	r.ApprovedAt = u.Now
	return s.pay(u, r, ruling.payable, ruling.price)
}

func eligible(u *write.Unit, customerID string) (bool, error) {
	customer, err := u.Customer(customerID)
	return customer != nil && customer.KYC == onramp.KYCApproved, err
}
