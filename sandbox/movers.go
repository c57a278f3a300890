package sandbox

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/store"
)

// outcome is what a provider did with a key. The zero value is nothing yet.
type outcome string

const (
	done      outcome = "done"
	refused   outcome = "refused"
	cancelled outcome = "cancelled"
)

// mover describes a provider that moves money or makes a card.
type mover struct {
	provider Provider
	kind     string
	script   func(Customer) Behavior
}

// settle answers a key with its first outcome, or else follows the customer's script.
func (p providers) settle(ctx context.Context, m mover, key, customerID string) (outcome, error) {
	if err := p.reach(ctx, m.provider); err != nil {
		return "", err
	}
	if first, _, err := load[outcome](ctx, p.World, m.kind, key); !errors.Is(err, onramp.ErrNotFound) {
		return first, err
	}
	customer, err := p.scriptOf(ctx, customerID)
	behavior := m.script(customer)
	if err != nil || behavior == StayPending {
		return "", err
	}
	place, wanted := at(m.kind, key), done
	if place.Owner = customerID; behavior == Refuse {
		wanted = refused
	}
	result, first, err := p.settleOnce(ctx, place, wanted)
	if first && behavior == TimeOut {
		return "", fmt.Errorf("the simulated %s did the work, but: %w", m.provider, context.DeadlineExceeded)
	}
	return result, err
}

// settleOnce stores a key's outcome unless it has one, and returns the one that stands.
func (p providers) settleOnce(ctx context.Context, place store.Record, wanted outcome) (result outcome, first bool, err error) {
	settled := errors.New("already settled")
	_, err = save(ctx, p.World, place, func(o *outcome, found bool) error {
		if result = *o; found {
			return settled // leaves the record, and its owner, as they are
		}
		*o, result = wanted, wanted
		return nil
	})
	if errors.Is(err, settled) {
		return result, false, nil
	}
	return result, err == nil, err
}

// scriptOf returns no script for a customer from a host's own directory, for
// whom every provider then succeeds.
func (p providers) scriptOf(ctx context.Context, customerID string) (Customer, error) {
	customer, err := p.World.Customer(ctx, customerID)
	if errors.Is(err, onramp.ErrNotFound) {
		return Customer{}, nil
	}
	return customer, err
}

func (p providers) Initiate(ctx context.Context, i ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	result, err := p.settle(ctx, mover{ProviderInitiator, kindInitiation, func(c Customer) Behavior { return c.Initiation }}, i.Key, i.Template.CustomerID)
	switch result {
	case done:
		return ordertemplate.InitiationResult{Outcome: ordertemplate.Approved}, err
	case refused:
		return ordertemplate.InitiationResult{Outcome: ordertemplate.Refused, Reason: "The simulated initiator refused"}, err
	}
	return ordertemplate.InitiationResult{}, unanswered(ProviderInitiator, err)
}

func (p providers) IssueCard(ctx context.Context, r cardorder.CardRequest) (cardorder.CardResult, error) {
	result, err := p.settle(ctx, mover{ProviderIssuer, kindCard, func(c Customer) Behavior { return c.Issuing }}, r.Key, r.CustomerID)
	switch result {
	case done:
		return cardorder.CardResult{Outcome: cardorder.Issued, CardID: cardID(r.Key)}, err
	case refused:
		return cardorder.CardResult{Outcome: cardorder.Refused, Reason: "The simulated issuer refused"}, err
	}
	return cardorder.CardResult{}, unanswered(ProviderIssuer, err)
}

func (p providers) FindCard(ctx context.Context, key string) (cardorder.CardResult, error) {
	if err := p.reach(ctx, ProviderIssuer); err != nil {
		return cardorder.CardResult{}, err
	}
	result, _, err := load[outcome](ctx, p.World, kindCard, key)
	if result == refused {
		return cardorder.CardResult{Outcome: cardorder.Refused}, nil
	}
	return cardorder.CardResult{Outcome: cardorder.Issued, CardID: cardID(key)}, err
}

func (p providers) ActivateCard(ctx context.Context, _ cardorder.Activation) error {
	return p.reach(ctx, ProviderActivator)
}

func unanswered(provider Provider, err error) error {
	if err != nil {
		return err
	}
	return fmt.Errorf("the simulated %s did nothing, and: %w", provider, context.DeadlineExceeded)
}

func hashOf(text string) string { return fmt.Sprintf("0x%x", sha256.Sum256([]byte(text))) }

func cardID(key string) string { return "card_" + hashOf(key)[2:18] }
