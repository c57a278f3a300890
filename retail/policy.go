package retail

import (
	"context"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Policy can decline a purchase before its cash is taken, for example because
// the destination is sanctioned or the treasury is short of the asset.
type Policy interface {
	// Decide is asked when a code is made, when a till asks for an authorization,
	// and when a till reports cash that no authorization covers. A till waits for
	// the answer. Decide changes nothing, and may be called again. An error is no
	// answer, so the caller is told to retry.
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
	// Network is the retail network, and Amount is the cash in USD.
	Network     string
	Amount      decimal.Decimal
	Destination onramp.Destination
	// Crypto is how much of the destination's asset the cash buys.
	Crypto decimal.Decimal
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
)

// Decision is a policy's answer. The zero value accepts.
type Decision struct {
	Decline bool
	// Reason explains a decline to operators, and is cut to 255 bytes. It is the
	// note of the deposit's event, or the cause of the [onramp.ErrDeclined] error.
	// A customer is never shown it.
	Reason string
}

// decide asks the policies in order, and returns the first decline.
func (s *Service) decide(u *write.Unit, stage Stage, order purchase.Order, price purchase.Price) (Decision, error) {
	for i, policy := range s.policies {
		proposal := Proposal{
			Stage: stage, CustomerID: order.CustomerID, Network: order.Network,
			Amount: price.Gross.Decimal, Destination: order.Destination.Shown(), Crypto: price.Crypto.Decimal,
		}
		decision, err := write.Ask(u, "Policy.Decide", fmt.Sprint(i, proposal), func(ctx context.Context) (Decision, error) {
			return policy.Decide(ctx, proposal)
		})
		if err != nil || decision.Decline {
			return Decision{Decline: decision.Decline, Reason: check.Tidy(decision.Reason)}, err
		}
	}
	return Decision{}, nil
}

func (t till) CheckPolicies(u *write.Unit, order purchase.Order, price purchase.Price) error {
	decision, err := t.decide(u, StageCode, order, price)
	if !decision.Decline {
		return err
	}
	refusal := &onramp.Error{Code: onramp.ErrDeclined, Message: "this purchase cannot be accepted"}
	if decision.Reason != "" {
		refusal.Err = errors.New(decision.Reason)
	}
	return refusal
}
