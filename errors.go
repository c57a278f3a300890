package onramp

import (
	"fmt"
	"slices"
	"strings"
)

// ErrorCode is the stable code of an [Error]. Each code is itself an error, to
// match with [errors.Is]. More may be added.
type ErrorCode string

// The error codes.
const (
	// ErrInvalidArgument is input or a setting that is malformed, out of range
	// or names something unknown.
	ErrInvalidArgument ErrorCode = "invalid_argument"
	// ErrNotFound means that no such resource exists. Providers return it too,
	// for a customer, location or coupon that they do not know.
	ErrNotFound ErrorCode = "not_found"
	// ErrUnavailable means that the store or a provider failed. The change may
	// or may not have been made: repeat the same call. If that is an
	// [ErrInvalidTransition], read the resource, as the first may have worked.
	ErrUnavailable ErrorCode = "unavailable"
	// ErrInvalidTransition is an action that the resource's status does not
	// allow. The error wraps a [TransitionError].
	ErrInvalidTransition ErrorCode = "invalid_transition"
	// ErrIdempotencyKeyReused is a known key sent with other input.
	ErrIdempotencyKeyReused ErrorCode = "idempotency_key_reused"
	// ErrCustomerNotEligible is a customer without approved KYC or, for a card,
	// outside the supported countries.
	ErrCustomerNotEligible ErrorCode = "customer_not_eligible"
	// ErrFeesExceedAmount means that the fees leave nothing to deliver.
	ErrFeesExceedAmount ErrorCode = "fees_exceed_amount"
	// ErrLimitExceeded is an amount that would take a customer over a rolling limit.
	ErrLimitExceeded ErrorCode = "limit_exceeded"
	// ErrCodeSpaceFull means that every code drawn was already in use.
	ErrCodeSpaceFull ErrorCode = "code_space_full"
	// ErrPaymentInProgress means that a till holds an authorization on the resource.
	ErrPaymentInProgress ErrorCode = "payment_in_progress"
	// ErrReferenceReused is an authorization that reuses a network's payment
	// reference with another code or amount.
	ErrReferenceReused ErrorCode = "reference_reused"
	// ErrTemplateSealed is an update to a template whose network allows none.
	ErrTemplateSealed ErrorCode = "template_sealed"
	// ErrCouponInvalid is a coupon that is unknown, out of date or used up.
	ErrCouponInvalid ErrorCode = "coupon_invalid"
	// ErrTransactionHashUsed is a hash that is spent or on another open order.
	ErrTransactionHashUsed ErrorCode = "transaction_hash_used"
	// ErrPaymentMissing is a card order that costs something and has no hash.
	ErrPaymentMissing ErrorCode = "payment_missing"
	// ErrPaymentPending is an on-chain payment that is unknown or not yet final.
	ErrPaymentPending ErrorCode = "payment_pending"
	// ErrPaymentInsufficient is an on-chain payment of too little.
	ErrPaymentInsufficient ErrorCode = "payment_insufficient"
	// ErrPaymentMismatch is an on-chain payment of the wrong token, recipient,
	// sender or age.
	ErrPaymentMismatch ErrorCode = "payment_mismatch"
	// ErrPaymentFailed is an on-chain payment that reverted. The order has failed.
	ErrPaymentFailed ErrorCode = "payment_failed"
	// ErrRequirementsUnmet lists, in [Error.Unmet], what a card order still needs.
	ErrRequirementsUnmet ErrorCode = "requirements_unmet"
	// ErrInProgress is a change to a card order while its card is being made.
	ErrInProgress ErrorCode = "in_progress"
	// ErrCardRefused means that the issuer made no card. The order stays ready.
	ErrCardRefused ErrorCode = "card_refused"
	// ErrOverrideRequired is an operator's action that may pay someone twice.
	// The message says why. After checking, repeat it with [Audit.Override].
	ErrOverrideRequired ErrorCode = "override_required"
	// ErrApprovalRequired is an action that takes two people. The request has been
	// recorded, and is carried out when another actor repeats it. See [Approval].
	ErrApprovalRequired ErrorCode = "approval_required"
	// ErrOutcomeUnknown is a refund or a freeze that is refused because the
	// crypto may still be sent.
	ErrOutcomeUnknown ErrorCode = "outcome_unknown"
	// ErrAlreadyDelivered is a refund that is refused because the deliverer says
	// that the crypto was sent.
	ErrAlreadyDelivered ErrorCode = "already_delivered"
	// ErrTermsChanged means that an operator confirmed terms which no longer hold.
	// The message says what has changed.
	ErrTermsChanged ErrorCode = "terms_changed"
	// ErrFrozen is an action on money that compliance has frozen.
	ErrFrozen ErrorCode = "frozen"
	// ErrDeclined means that the host's policy declined the purchase.
	ErrDeclined ErrorCode = "declined"
	// ErrPaused is a new code on a retail network, or for an asset, that is paused.
	ErrPaused ErrorCode = "paused"
	// ErrErasureRefused means that the customer still has something open, owed
	// or frozen. The message lists what.
	ErrErasureRefused ErrorCode = "erasure_refused"
)

// Error returns the code.
func (c ErrorCode) Error() string { return string(c) }

// Requirement is a condition that a card order has to meet. More may be added.
type Requirement string

// The requirements.
const (
	RequirementKYC             Requirement = "kyc"
	RequirementRiskScore       Requirement = "risk_score"
	RequirementPhone           Requirement = "phone"
	RequirementSourceOfFunds   Requirement = "source_of_funds"
	RequirementName            Requirement = "name"
	RequirementCountry         Requirement = "country"
	RequirementAddress         Requirement = "address"
	RequirementEmbossedName    Requirement = "embossed_name"
	RequirementShippingAddress Requirement = "shipping_address"
	RequirementPIN             Requirement = "pin"
)

// Error is the error that every service returns.
type Error struct {
	Code ErrorCode
	// Param is the field at fault, if there is one: a path in the JSON form of
	// the input, such as "source.indicatedAmount", or the name of a setting.
	Param string
	// Message explains the fault in English. Its wording may change.
	Message string
	// Unmet is set with [ErrRequirementsUnmet].
	Unmet []Requirement
	// Err is the cause, if there is one. It is for logs, not for clients.
	Err error
}

// Error returns the code, the field, the message and the cause.
func (e *Error) Error() string {
	var text strings.Builder
	text.WriteString(string(e.Code))
	for _, part := range []string{e.Param, e.Message} {
		if part != "" {
			text.WriteString(": " + part)
		}
	}
	if len(e.Unmet) > 0 {
		fmt.Fprintf(&text, ": %v", e.Unmet)
	}
	if e.Err != nil && e.Err.Error() != e.Message {
		// A provider that is built on the library fails with this same preamble.
		text.WriteString(": " + strings.ReplaceAll(e.Err.Error(), text.String()+": ", ""))
	}
	return text.String()
}

// Is matches the error's code.
func (e *Error) Is(target error) bool { return target == e.Code }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Retryable reports whether the same call, made later, may succeed without
// anyone having to change anything.
func (e *Error) Retryable() bool {
	switch e.Code {
	case ErrUnavailable, ErrCodeSpaceFull, ErrPaymentInProgress, ErrPaymentPending, ErrInProgress, ErrPaused:
		return true
	}
	return false
}

// CustomerView returns the error as a customer may be told it: without its
// cause, and with an unmet risk score reported as KYC.
func (e *Error) CustomerView() *Error {
	view := &Error{Code: e.Code, Param: e.Param, Message: e.Message}
	for _, unmet := range e.Unmet {
		if unmet == RequirementRiskScore {
			unmet = RequirementKYC
		}
		if !slices.Contains(view.Unmet, unmet) {
			view.Unmet = append(view.Unmet, unmet)
		}
	}
	return view
}

// TransitionError is an action that a resource's status does not allow. It
// comes wrapped in an [Error] with the code [ErrInvalidTransition].
type TransitionError struct {
	Resource ResourceType
	ID       string
	Status   string
	Action   string
}

// Error names the action, the resource and its status.
func (e *TransitionError) Error() string {
	subject := strings.TrimSpace(string(e.Resource) + " " + e.ID)
	return fmt.Sprintf("%s is %s and does not allow %s", subject, e.Status, e.Action)
}

// SafeError is an error whose text is safe to store and to show to staff: it has
// no secret and no personal data. Of any other error from a provider or a
// subscriber, records and events keep only the class, such as "timeout". Return
// a SafeError, or wrap one, to say more:
//
//	fmt.Errorf("%w: %w", onramp.SafeError("the custodian is closed for maintenance"), err)
type SafeError string

// Error returns the text.
func (e SafeError) Error() string { return string(e) }

func invalid(param, message string) error {
	return &Error{Code: ErrInvalidArgument, Param: param, Message: message}
}

func unavailable(cause error) error {
	return &Error{Code: ErrUnavailable, Message: "try again", Err: cause}
}
