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
// resource as it is. The customer must be eligible. The network's range and the
// pauses do not apply.
//
// The audit's Override is needed if the payment was voided or reversed, if the
// deposit is Contradicted, or if the code was cancelled. It is also needed, unless
// the deposit's reason already says so, if the cash was taken at another shop than
// the cash-in's, would pass a rolling limit, or is declined by a [Policy].
//
// Above the network's SecondPersonAbove, the error is [onramp.ErrApprovalRequired]
// until another actor makes the same call.
func (s *Service) Apply(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.ApplyTo(ctx, id, ApplyToParams{Audit: audit})
}

// ApplyToParams says what [Service.ApplyTo] buys, and who decided so.
type ApplyToParams struct {
	// ResourceID is the id or the code of the cash-in or template on whose terms to
	// buy. It may be in any status, and must be in the currency of the cash. Empty
	// means the deposit's own.
	ResourceID string
	// Confirmed is optional: the terms of the [Preview] that the operator saw. If the
	// purchase would differ, the error is [onramp.ErrTermsChanged].
	Confirmed *Terms
	Audit     onramp.Audit
}

// ApplyTo is [Service.Apply] for cash with an unknown or a mistyped code. The
// deposit then belongs to the named resource and its customer.
func (s *Service) ApplyTo(ctx context.Context, id string, params ApplyToParams) (Deposit, error) {
	if err := params.Confirmed.check(); err != nil {
		return Deposit{}, err
	}
	return s.commands.Operate(ctx, "retail.Apply", id, applying(params.ResourceID), params.Audit, func(u *write.Unit, r *record) error {
		plan, err := s.plan(u, r, params.ResourceID)
		if err != nil {
			return err
		}
		if err := cmp.Or(params.Confirmed.match(plan.terms()), plan.risks.check(params.Audit)); err != nil {
			return err
		}
		to := plan.offer.Order.Destination
		if err := s.transactions.CheckElsewhere(u, r.payment(), to.Asset, to.Network); err != nil {
			return err
		}
		if err := s.secondPerson(u, r, params.Audit, "retail.Apply", map[string]string{
			"customer": plan.offer.Order.CustomerID, "resource": plan.offer.Resource.ID,
			"asset": to.Asset, "chain": to.Network, "address": cmp.Or(to.Address, to.Wallet, to.Account),
		}); err != nil {
			return err
		}
		funding := r.funding(plan.offer, plan.price)
		funding.VoidOverridden = r.voided()
		transactionID, err := s.transactions.Start(u, funding)
		if err != nil {
			return err
		}
		r.Redirected = r.Resource != plan.offer.Resource
		r.Resource, r.CustomerID = plan.offer.Resource, plan.offer.Order.CustomerID
		r.link(u, transactionID)
		return cmp.Or(plan.room.take(u, r), s.move(u, r, ActionApply, "", params.Audit))
	})
}

func applying(resourceID string) Action {
	if resourceID == "" {
		return ActionApply
	}
	return ActionApplyTo
}

// plan is the purchase that applying a deposit would make now.
type plan struct {
	offer port.Offer
	price purchase.Price
	room  room
	risks risks
}

// plan checks what may have changed since the offer was made, and prices the cash.
func (s *Service) plan(u *write.Unit, r *record, target string) (p plan, err error) {
	if p.offer, err = s.target(u, r, target); err != nil {
		return p, err
	}
	order, network := p.offer.Order, s.networkOf(r)
	if !order.Currency.Equal(r.Currency) {
		return p, check.Invalid("resource", "is priced in %s, and this cash is in %s", order.Currency, r.Currency)
	}
	if err := s.checkReachable(order.Destination.Address); err != nil {
		return p, err
	}
	if ok, err := eligible(u, order.CustomerID); !ok {
		return p, cmp.Or(err, check.Refuse(onramp.ErrCustomerNotEligible, "", "the customer has not passed KYC"))
	}
	if p.price, err = s.price(u, order, r.Amount.Decimal); err != nil {
		return p, err
	}
	if p.room, err = s.room(u, network, order.CustomerID); err != nil {
		return p, err
	}
	decision, err := s.decide(u, r.proposal(StageApply, network, p.offer, p.price))

	// The operator has read the deposit's reason, which speaks only of its own resource and customer.
	own := r.Resource == p.offer.Resource
	p.risks.add(r.voided(), riskVoided)
	p.risks.add(r.Contradiction != nil, riskContradicted)
	p.risks.add(r.Reason == ReasonCodeCancelled || p.offer.Cancelled, "the code was cancelled, so the crypto may go to a scammer")
	p.risks.add(network.wrongShop(p.offer, r) && (r.Reason != ReasonWrongLocation || !own),
		"the cash was taken at another shop than the cash-in's, so it may be someone else's")
	p.risks.add(!p.room.fits(r.Amount.Decimal) && (r.Reason != ReasonLimitExceeded || r.CustomerID != order.CustomerID),
		"the cash would take the customer over a rolling limit")
	p.risks.add(decision.Decline && (r.Reason != ReasonDeclined || !own),
		strings.TrimSuffix("a policy declines this purchase: "+decision.Reason, ": "))
	return p, err
}

// target returns the offer of the resource that an operator names, or else the deposit's.
func (s *Service) target(u *write.Unit, r *record, idOrCode string) (port.Offer, error) {
	if err := check.Text("resource", idOrCode); err != nil {
		return port.Offer{}, err
	}
	resource, isID := resourceNamed(purchase.Visible(idOrCode))
	var err error
	switch {
	case idOrCode == "":
		resource = r.Resource
	case !isID:
		resource, err = s.ownerOf(u, r.Network, idOrCode, onramp.ResourceCashIn, onramp.ResourceOrderTemplate)
	}
	unknown := check.Invalid("resource", "is neither the id of a cash-in or an order template, nor a code on %s", r.Network)
	if resource.ID == "" {
		return port.Offer{}, cmp.Or(err, unknown)
	}
	payable, err := s.findPayable(u, resource)
	if payable == nil || err != nil {
		return port.Offer{}, cmp.Or(err, unknown)
	}
	return payable.Offer(), nil
}

// resourceNamed reads the id of a cash-in or a template.
func resourceNamed(id string) (port.Resource, bool) {
	kind, _ := kernel.ResourceKind(id)
	resource := port.Resource{Type: onramp.ResourceType(kind.Name), ID: id}
	return resource, resource.Type == onramp.ResourceCashIn || resource.Type == onramp.ResourceOrderTemplate
}
