package retail

import (
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// ruling is the till's answer to a payment: a reason to refuse it, or else its
// price and the resource that it pays.
type ruling struct {
	reason  Reason
	price   purchase.Price
	payable port.Payable
}

// judge decides a payment on the spot. An error means only that it cannot be
// decided now.
func (s *Service) judge(u *write.Unit, network Network, r *record) (ruling, error) {
	if r.Resource.ID == "" {
		return ruling{reason: ReasonUnknownCode}, nil
	}
	payable, err := s.payable(u, r.Resource)
	if err != nil {
		return ruling{}, err
	}
	offer := payable.Offer()
	if reason := network.objection(offer, r, u.Now); reason != "" {
		// Most often the objection is to this payment's own earlier message, and a
		// read finds that out more cheaply than a commit that fails.
		return ruling{reason: reason}, u.ConfirmGuesses()
	}

	price, err := s.price(u, offer.Order, r.Amount.Decimal)
	if errors.Is(err, onramp.ErrFeesExceedAmount) {
		return ruling{reason: ReasonFeesExceedAmount}, nil
	} else if err != nil {
		return ruling{}, err
	}
	if ok, err := eligible(u, r.CustomerID); !ok {
		return ruling{reason: ReasonCustomerNotEligible}, err
	}
	if ok, err := withinLimits(u, network, r.CustomerID, r.Amount.Decimal); !ok {
		return ruling{reason: ReasonLimitExceeded}, err
	}
	return ruling{price: price, payable: payable}, nil
}

// objection returns the first reason against a payment that needs no provider.
func (n Network) objection(offer port.Offer, r *record, now time.Time) Reason {
	switch ticket := offer.Ticket; {
	case offer.Paid:
		return ReasonAlreadyPaid
	case offer.Deleted, bare(ticket.Code) != bare(r.Code):
		return ReasonCodeRevoked
	case ticket.Held(now) && ticket.Hold.DepositID != r.ID:
		return ReasonPaymentInProgress
	case offer.Expired, !now.Before(ticket.ExpiresAt):
		return ReasonCodeExpired
	case !n.AnyLocation && offer.LocationID != "" && r.LocationID != "" && r.LocationID != offer.LocationID:
		return ReasonWrongLocation
	case offer.Exact != nil && !offer.Exact.Equal(r.Amount.Decimal):
		return ReasonAmountMismatch
	}
	return n.outOfRange(r.Amount.Decimal)
}

func eligible(u *write.Unit, customerID string) (bool, error) {
	customer, err := u.Customer(customerID)
	return customer != nil && customer.KYC == onramp.KYCApproved, err
}
