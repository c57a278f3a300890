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
	case offer.Cancelled:
		return ReasonCodeCancelled
	case offer.Deleted, bare(ticket.Code) != bare(r.Code):
		return ReasonCodeRevoked
	case ticket.Held(now) && ticket.Hold.DepositID != r.ID:
		return ReasonPaymentInProgress
	case offer.Expired, !arrival.Before(ticket.ExpiresAt):
		return ReasonCodeExpired
	case n.wrongShop(offer, r):
		return ReasonWrongLocation
	case offer.Exact != nil && !offer.Exact.Equal(r.Amount.Decimal), !offer.Order.Currency.Equal(r.Currency):
		return ReasonAmountMismatch
	}
	return n.outOfRange(r.Amount.Decimal)
}

// wrongShop reports whether the till named a shop other than the offer's.
func (n Network) wrongShop(offer port.Offer, r *record) bool {
	at := purchase.Visible(r.LocationID)
	return !n.AnyLocation && at != "" && offer.LocationID != "" &&
		at != purchase.Visible(offer.LocationID) && at != purchase.Visible(offer.LocationReference)
}

// appraise is the half that asks the providers: the price, the customer, the
// limits and the policies. A payment that passes counts towards the limits from
// now. An error means only that it cannot be decided now.
func (s *Service) appraise(u *write.Unit, stage Stage, network Network, r *record, payable port.Payable) (ruling, error) {
	offer := payable.Offer()
	price, err := s.price(u, offer.Order, r.Amount.Decimal)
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
	decision, err := s.decide(u, r.proposal(stage, network, offer, price))
	if err != nil || decision.Decline {
		return ruling{reason: ReasonDeclined, note: decision.Reason, payable: payable}, err
	}
	return ruling{price: price, payable: payable}, room.take(u, r)
}

func eligible(u *write.Unit, customerID string) (bool, error) {
	customer, err := u.Customer(customerID)
	return customer != nil && customer.KYC == onramp.KYCApproved, err
}
