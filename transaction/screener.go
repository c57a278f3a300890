package transaction

import (
	"context"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/write"
)

// Screener is the host's compliance check, made before any delivery is tried.
type Screener interface {
	// Screen changes nothing, and is asked again after an error. Until it has
	// answered, nothing is delivered.
	//
	// A payout is screened as a Transaction with only an ID, a Status, a Destination
	// and a CreatedAt. It has no CustomerID.
	Screen(ctx context.Context, transaction Transaction) (ScreeningResult, error)
}

// ScreeningResult is what a [Screener] made of a transaction.
type ScreeningResult struct {
	Verdict Verdict
	// Reason may go with [Hold], for the operator. It becomes the note of the
	// underReview event, cut to 255 bytes. An operator's approval stands against
	// the same text, so keep times and scores out of it.
	Reason string
}

// Verdict is a screener's answer. Any value but these two counts as no answer.
type Verdict string

// The verdicts.
const (
	// Clear lets the delivery go ahead.
	Clear Verdict = "clear"
	// Hold waits for [Service.Approve] or [Service.Reject].
	Hold Verdict = "hold"
)

// screen returns the first objection that no operator has approved.
func (s *Service) screen(u *write.Unit, r *record, kyc bool) (delivery.Review, error) {
	if r.VoidRefused && !r.VoidApproved {
		return delivery.Review{Cause: string(ReviewByVoid), Reason: voidNote}, nil
	}
	if kyc {
		if objection, err := kycObjection(u, r.Order.CustomerID); err != nil || objection.Cause != "" && !r.Approves(objection) {
			return objection, err
		}
	}
	return s.askScreener(u, r.view(), &r.State)
}

func (s *Service) askScreener(u *write.Unit, transaction Transaction, state *delivery.State) (delivery.Review, error) {
	if s.screener == nil {
		return delivery.Review{}, nil
	}
	result, err := write.Call(u.Context(), s.core, "Screener.Screen", func(ctx context.Context) (ScreeningResult, error) {
		result, err := s.screener.Screen(ctx, transaction)
		if err == nil && result.Verdict != Clear && result.Verdict != Hold {
			err = fmt.Errorf("unknown verdict %q", result.Verdict)
		}
		return result, err
	})
	if objection := (delivery.Review{Cause: delivery.ByScreener, Reason: check.Tidy(result.Reason)}); result.Verdict == Hold && !state.Approves(objection) {
		return objection, nil
	}
	return delivery.Review{}, err
}

// kycObjection is zero for a customer who passes KYC.
func kycObjection(u *write.Unit, customerID string) (delivery.Review, error) {
	customer, err := u.Customer(customerID)
	switch {
	case err != nil, customer != nil && customer.KYC == onramp.KYCApproved:
		return delivery.Review{}, err
	case customer == nil:
		return delivery.Review{Cause: delivery.ByKYC, Reason: "The customer is no longer known."}, nil
	}
	return delivery.Review{Cause: delivery.ByKYC, Reason: check.Tidy(fmt.Sprintf("The customer's KYC status is %q.", customer.KYC))}, nil
}
