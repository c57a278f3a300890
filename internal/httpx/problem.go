package httpx

import (
	"errors"
	"net/http"
	"strings"

	"github.com/onramp/onramp"
)

// The error codes that only HTTP has.
const (
	ErrUnauthenticated  onramp.ErrorCode = "unauthenticated"
	ErrForbidden        onramp.ErrorCode = "forbidden"
	ErrMethodNotAllowed onramp.ErrorCode = "method_not_allowed"
)

// problem is an RFC 9457 problem. It has no type, so its title is its status's.
type problem struct {
	Status    int                  `json:"status"`
	Title     string               `json:"title"`
	Detail    string               `json:"detail"`
	Code      onramp.ErrorCode     `json:"code"`
	Retryable bool                 `json:"retryable"`
	Param     string               `json:"param,omitempty"`
	Unmet     []onramp.Requirement `json:"unmet,omitempty"`
}

// newProblem never shows an error's cause, and takes any error that is not the
// library's for an outage.
func newProblem(err error) problem {
	var fault *onramp.Error
	if !errors.As(err, &fault) || fault.Code == onramp.ErrUnavailable {
		fault = &onramp.Error{Code: onramp.ErrUnavailable, Message: "the outcome is not known: send the same request again"}
	}
	status := StatusOf(fault.Code)
	if errors.As(fault.Err, new(*http.MaxBytesError)) {
		status = http.StatusRequestEntityTooLarge
	}
	return problem{
		Status:    status,
		Title:     http.StatusText(status),
		Detail:    strings.TrimPrefix(fault.Param+": "+fault.Message, ": "),
		Code:      fault.Code,
		Retryable: fault.Retryable(),
		Param:     fault.Param,
		Unmet:     fault.Unmet,
	}
}

// StatusOf returns the HTTP status of an error code.
func StatusOf(code onramp.ErrorCode) int {
	switch code {
	case onramp.ErrInvalidArgument:
		return http.StatusBadRequest
	case ErrUnauthenticated:
		return http.StatusUnauthorized
	case ErrForbidden:
		return http.StatusForbidden
	case onramp.ErrNotFound:
		return http.StatusNotFound
	case ErrMethodNotAllowed:
		return http.StatusMethodNotAllowed
	case onramp.ErrPaymentInProgress, onramp.ErrPaymentPending, onramp.ErrInProgress, onramp.ErrPaused:
		return http.StatusConflict
	case onramp.ErrUnavailable, onramp.ErrCodeSpaceFull:
		return http.StatusServiceUnavailable
	}
	return http.StatusUnprocessableEntity
}
