package onramp_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestErrorText(t *testing.T) {
	for want, err := range map[string]*onramp.Error{
		"not_found":                              {Code: onramp.ErrNotFound},
		"invalid_argument: limit: is too high":   {Code: onramp.ErrInvalidArgument, Param: "limit", Message: "is too high"},
		"unavailable: try again: disk full":      {Code: onramp.ErrUnavailable, Message: "try again", Err: errors.New("disk full")},
		"requirements_unmet: needs: [phone pin]": {Code: onramp.ErrRequirementsUnmet, Message: "needs", Unmet: []onramp.Requirement{"phone", "pin"}},
	} {
		flowtest.Equal(t, "text", err.Error(), want)
	}
}

func TestErrorMatchesItsCodeAndItsCause(t *testing.T) {
	err := fmt.Errorf("wrapped: %w", &onramp.Error{Code: onramp.ErrUnavailable, Err: context.Canceled})
	got := []bool{errors.Is(err, onramp.ErrUnavailable), errors.Is(err, context.Canceled), errors.Is(err, onramp.ErrNotFound)}
	flowtest.Equal(t, "matches", got, []bool{true, true, false})
}

func TestOnlyWhatTimeCuresIsRetryable(t *testing.T) {
	for code, want := range map[onramp.ErrorCode]bool{
		onramp.ErrUnavailable: true, onramp.ErrCodeSpaceFull: true, onramp.ErrPaymentInProgress: true,
		onramp.ErrPaymentPending: true, onramp.ErrInProgress: true,
		onramp.ErrInvalidArgument: false, onramp.ErrInvalidTransition: false, onramp.ErrPaymentFailed: false, onramp.ErrCardRefused: false,
	} {
		flowtest.Equal(t, string(code), (&onramp.Error{Code: code}).Retryable(), want)
	}
}

func TestCustomerViewOfAnErrorHidesTheRiskScore(t *testing.T) {
	type list = []onramp.Requirement
	for _, tt := range []struct{ unmet, want list }{
		{list{"risk_score", "phone"}, list{"kyc", "phone"}},
		{list{"kyc", "risk_score"}, list{"kyc"}},
		{nil, nil},
	} {
		err := &onramp.Error{Code: onramp.ErrRequirementsUnmet, Unmet: tt.unmet, Err: errors.New("secret")}
		flowtest.Equal(t, "view", err.CustomerView(), &onramp.Error{Code: onramp.ErrRequirementsUnmet, Unmet: tt.want})
	}
}

func TestAProvidersOwnCodeIsNotTheLibrarys(t *testing.T) {
	for _, cause := range []error{onramp.ErrInvalidArgument, &onramp.Error{Code: onramp.ErrInvalidArgument}} {
		env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
			w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) { return onramp.Customer{}, cause })
		})
		_, err := env.CashIns.Create(t.Context(), flowtest.CashInParams("customer", sandbox.GreenDot))
		if !flowtest.Refused(t, err, onramp.ErrUnavailable).Retryable() || errors.Is(err, onramp.ErrInvalidArgument) {
			t.Errorf("%v passes for the caller's fault", err)
		}
	}
}
