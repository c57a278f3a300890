package retail

import (
	"cmp"
	"context"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Apply buys crypto with unapplied cash after all. It starts a new transaction
// on the terms of the deposit's cash-in or template, priced now, and leaves that
// resource as it is.
//
// The customer must be eligible. The cash counts towards the rolling limits, but
// may exceed them and the network's range. Pauses and policies are not consulted.
//
// The audit's Override is needed if the till voided the payment, if the deposit
// is Contradicted, or if the cash was taken at another store than the cash-in's
// and the deposit's reason does not say so.
func (s *Service) Apply(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.ApplyTo(ctx, id, ApplyToParams{Audit: audit})
}

// ApplyToParams says what [Service.ApplyTo] buys, and who decided so.
type ApplyToParams struct {
	// ResourceID is the cash-in or template on whose terms to buy, in any status.
	// Empty means the deposit's own.
	ResourceID string
	Audit      onramp.Audit
}

// ApplyTo is [Service.Apply] for cash with an unknown or a mistyped code. The
// deposit then belongs to the named resource and its customer.
func (s *Service) ApplyTo(ctx context.Context, id string, params ApplyToParams) (Deposit, error) {
	return s.operate(ctx, "retail.Apply", id, params.Audit, applying(params.ResourceID), func(u *write.Unit, r *record) error {
		offer, err := s.target(u, r, params.ResourceID)
		if err != nil {
			return err
		}
		if doubts := s.doubts(r, offer); doubts != "" {
			if err := check.Override(params.Audit, doubts); err != nil {
				return err
			}
		}
		price, err := s.priceAnew(u, r, offer)
		if err != nil {
			return err
		}
		transactionID, err := s.transactions.Start(u, r.funding(offer, price))
		if err != nil {
			return err
		}
		r.Redirected = r.Resource != offer.Resource
		r.Resource, r.CustomerID, r.ApprovedAt = offer.Resource, offer.Order.CustomerID, u.Now
		r.link(u, transactionID)
		return s.move(u, r, ActionApply, "", params.Audit)
	})
}

func applying(resourceID string) Action {
	if resourceID == "" {
		return ActionApply
	}
	return ActionApplyTo
}

// target returns the offer of the resource that an operator names, or else the deposit's.
func (s *Service) target(u *write.Unit, r *record, resourceID string) (port.Offer, error) {
	unknown := check.Invalid("resource", "is not the id of a cash-in or an order template")
	resource := r.Resource
	if resourceID != "" {
		kind, _ := kernel.ResourceKind(purchase.Visible(resourceID))
		resource = port.Resource{Type: onramp.ResourceType(kind.Name), ID: purchase.Visible(resourceID)}
	}
	if resource.Type != onramp.ResourceCashIn && resource.Type != onramp.ResourceOrderTemplate {
		return port.Offer{}, unknown
	}
	payable, err := s.findPayable(u, resource)
	if payable == nil || err != nil {
		return port.Offer{}, cmp.Or(err, unknown)
	}
	return payable.Offer(), nil
}

// doubts says why buying on an offer's terms needs the override, if it does.
func (s *Service) doubts(r *record, offer port.Offer) string {
	var doubts []string
	if r.VoidRefused || r.WasVoided {
		doubts = append(doubts, "the till voided this payment, so the store may have handed the cash back")
	}
	if r.Contradicted {
		doubts = append(doubts, whyContradicted)
	}
	network, _ := s.network(r.Network) // one that this process lacks gets the stricter rule
	shown := r.Reason == ReasonWrongLocation && r.Resource == offer.Resource
	if !shown && network.wrongStore(offer, r) {
		doubts = append(doubts, "the cash was taken at another store than the cash-in's, so it may be someone else's")
	}
	return strings.Join(doubts, "; ")
}

// priceAnew checks what may have changed since the offer was made, and prices the cash.
func (s *Service) priceAnew(u *write.Unit, r *record, offer port.Offer) (purchase.Price, error) {
	if err := s.checkReachable(offer.Order.Destination.Address); err != nil {
		return purchase.Price{}, err
	}
	if ok, err := eligible(u, offer.Order.CustomerID); !ok {
		return purchase.Price{}, cmp.Or(err, check.Refuse(onramp.ErrCustomerNotEligible, "", "the customer has not passed KYC"))
	}
	return s.price(u, offer.Order, r.Amount.Decimal)
}
