package world

import (
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
)

var errNoAnswer = errors.New("no answer")

// providers keep to the contracts in their interfaces' doc comments, and are
// otherwise as awkward as those allow.
type providers struct{ *World }

// serve does a provider's work when the request arrives, whether or not the
// host is still waiting.
func serve[T any](ctx context.Context, p providers, method, subject string, work func(Trip) (T, error)) (T, error) {
	var zero T
	trip := p.stage.Send(ctx, method, subject)
	if trip.Dropped {
		return zero, errNoAnswer
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	result, err := work(trip)
	if trip.Unanswered {
		return zero, errNoAnswer
	}
	return result, err
}

// lapse is what a customer has let slip, until the operator next looks.
type lapse int

const (
	lapsedKYC lapse = iota + 1
	lapsedPhone
)

func (p providers) Customer(ctx context.Context, id string) (onramp.Customer, error) {
	return serve(ctx, p, "Customer", id, func(Trip) (onramp.Customer, error) {
		customer := onramp.Customer{
			KYC: onramp.KYCApproved, RiskScore: onramp.RiskGreen, SourceOfFunds: true, Name: "A Customer", Country: "DE",
			PhoneVerified: p.lapses[id] != lapsedPhone,
			Address:       &onramp.Address{Address1: "1 High Street", City: "Town", Country: "DE"},
			Wallets:       []string{Address(id)},
		}
		if p.lapses[id] == lapsedKYC {
			customer.KYC = onramp.KYCPending
		} else {
			p.mark(KYCPassed, id)
		}
		customer.Limits = p.Rules.customerLimits()
		return customer, nil
	})
}

func (p providers) Quote(ctx context.Context, request pricing.QuoteRequest) (pricing.Quote, error) {
	return serve(ctx, p, "Quote", request.Asset.Code, func(Trip) (pricing.Quote, error) {
		quote := pricing.Quote{Currency: request.Currency, Rate: pick(p.rand, Rates(request.Currency)...), Gas: Money(request.Currency, GasCents)}
		if p.Rules.WildRates && !p.settling && p.chance(6) {
			quote.Rate = decimal.New(2500, 0) // another asset's, and inverted
			if request.Currency == Yen {
				quote = pricing.Quote{Rate: decimal.New(1, 0)} // from a source that knows only dollars
			}
		}
		return quote, nil
	})
}

func (p providers) Decide(ctx context.Context, proposal retail.Proposal) (retail.Decision, error) {
	return serve(ctx, p, "Decide", proposal.CustomerID, func(Trip) (retail.Decision, error) {
		return retail.Decision{Decline: proposal.Amount.Equal(CashOn(proposal.Network, DeclinedCents))}, nil
	})
}
