package retail

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Policy can decline a purchase before its cash is taken, for example because
// the destination is sanctioned or the treasury is short of the asset.
type Policy interface {
	// Decide is asked when a code is made, when a till asks for an authorization,
	// when a till reports cash that no authorization covers, and when an operator
	// applies cash. A till waits for the answer. Decide changes nothing, and may be
	// called again. An error is no answer, so the caller is told to retry.
	Decide(ctx context.Context, proposal Proposal) (Decision, error)
}

// PolicyFunc lets a function be a [Policy].
type PolicyFunc func(ctx context.Context, proposal Proposal) (Decision, error)

// Decide calls f.
func (f PolicyFunc) Decide(ctx context.Context, proposal Proposal) (Decision, error) {
	return f(ctx, proposal)
}

// Proposal is a purchase that has passed the library's own checks.
type Proposal struct {
	Stage      Stage
	CustomerID string
	// Network is the retail network, and Amount is the cash, in Currency.
	Network  string
	Amount   decimal.Decimal
	Currency onramp.Currency
	// LocationID is the shop that the till names, or else the one that a cash-in
	// names. It is empty if the shop is not known, as for a new template.
	LocationID string
	// Reference is the till's, and is empty at [StageCode].
	Reference   string
	Destination onramp.Destination
	// Crypto is how much of the destination's asset the cash buys.
	Crypto decimal.Decimal
	// Metadata is a copy of the cash-in's or the template's.
	Metadata map[string]string
}

func propose(stage Stage, order purchase.Order, price purchase.Price) Proposal {
	return Proposal{
		Stage: stage, CustomerID: order.CustomerID, Network: order.Network,
		Amount: price.Gross.Decimal, Currency: onramp.Currency(order.Currency.String()),
		Destination: order.Destination.Shown(), Crypto: price.Crypto.Decimal, Metadata: order.Metadata,
	}
}

// proposal describes a deposit's cash as a purchase on an offer's terms.
func (r *record) proposal(stage Stage, network Network, offer port.Offer, price purchase.Price) Proposal {
	p := propose(stage, offer.Order, price)
	p.Network, p.Reference, p.LocationID = r.Network, r.Reference, purchase.Visible(r.LocationID)
	byReference := p.LocationID != "" && p.LocationID == purchase.Visible(offer.LocationReference)
	if certain := p.LocationID == "" && !network.AnyLocation && stage != StageApply; certain || byReference {
		p.LocationID = offer.LocationID
	}
	return p
}

// Stage says when a [Policy] is asked. More may be added.
type Stage string

// The stages.
const (
	// StageCode is a cash-in or template that is being created or refreshed, or a
	// template whose amount or destination is changing. Crypto is an estimate,
	// and so is the amount of a cash-in.
	StageCode Stage = "code"
	// StageAuthorize is a till that asks whether it may take the cash.
	StageAuthorize Stage = "authorize"
	// StageDeposit is cash that a till has taken without a standing authorization.
	// If the policy declines, the cash is unapplied.
	StageDeposit Stage = "deposit"
	// StageApply is unapplied cash that an operator applies or previews. If the
	// policy declines, the operator needs the override.
	StageApply Stage = "apply"
)

// Decision is a policy's answer. The zero value accepts.
type Decision struct {
	Decline bool
	// Reason explains a decline to operators, and is cut to 255 bytes. It is the
	// note of the deposit's event, or the cause of the [onramp.ErrDeclined] error.
	// A customer is never shown it.
	Reason string
}

// policiesFor returns the listed policies, and then any that delivers or screens the asset.
func (s *Service) policiesFor(to onramp.Destination) []Policy {
	policies := slices.Clip(s.policies)
	for _, provider := range s.transactions.Providers(to.Asset, to.Network) {
		// Comparing a value such as a func would panic. One of those is at worst asked twice.
		if policy, ok := provider.(Policy); ok && (!reflect.ValueOf(policy).Comparable() || !slices.Contains(policies, policy)) {
			policies = append(policies, policy)
		}
	}
	return policies
}

// decide asks the policies in order, and returns the first decline.
func (s *Service) decide(u *write.Unit, proposal Proposal) (Decision, error) {
	for i, policy := range s.policiesFor(proposal.Destination) {
		proposal := proposal
		proposal.Metadata = maps.Clone(proposal.Metadata)
		decision, err := write.Ask(u, "Policy.Decide", fmt.Sprint(i, proposal), func(ctx context.Context) (Decision, error) {
			return policy.Decide(ctx, proposal)
		})
		if err != nil || decision.Decline {
			return Decision{Decline: decision.Decline, Reason: check.Tidy(decision.Reason)}, err
		}
	}
	return Decision{}, nil
}

func (t till) CheckPolicies(u *write.Unit, order purchase.Order, price purchase.Price, locationID string) error {
	proposal := propose(StageCode, order, price)
	proposal.LocationID = locationID
	decision, err := t.decide(u, proposal)
	if !decision.Decline {
		return err
	}
	refusal := &onramp.Error{Code: onramp.ErrDeclined, Message: "this purchase cannot be accepted"}
	if decision.Reason != "" {
		refusal.Err = errors.New(decision.Reason)
	}
	return refusal
}

func (s *Service) declarePauses() {
	for _, network := range s.networks {
		backoffice.Pausable(s.core, onramp.PauseNetwork(network.Name))
	}
	for _, asset := range s.pricer.Assets() {
		backoffice.Pausable(s.core, onramp.PauseAsset(asset.Code, asset.Network))
	}
}

// paused reports whether the order's retail network or its asset is paused.
func (s *Service) paused(u *write.Unit, order purchase.Order) (bool, error) {
	return backoffice.Paused(u.Context(), s.core,
		onramp.PauseNetwork(order.Network), onramp.PauseAsset(order.Destination.Asset, order.Destination.Network))
}

func (s *Service) checkNotPaused(u *write.Unit, order purchase.Order) error {
	paused, err := s.paused(u, order)
	if paused {
		return check.Refuse(onramp.ErrPaused, "", "this retail network or this asset is paused")
	}
	return err
}
