package check

import (
	"errors"
	"fmt"

	"github.com/onramp/onramp"
)

// Refuse returns the error for a broken rule. Param may be empty.
func Refuse(code onramp.ErrorCode, param, message string) error {
	return &onramp.Error{Code: code, Param: param, Message: message}
}

// Invalid returns an invalid_argument error for param.
func Invalid(param, format string, args ...any) error {
	return Refuse(onramp.ErrInvalidArgument, param, fmt.Sprintf(format, args...))
}

// That returns nil if ok, and otherwise says that param breaks the rule.
func That(ok bool, param, rule string) error {
	if ok {
		return nil
	}
	return Invalid(param, "%s", rule)
}

// Under moves an error's field below parent. It returns nil for nil.
func Under(parent string, err error) error {
	var fault *onramp.Error
	if !errors.As(err, &fault) {
		return err
	}
	moved := *fault
	moved.Param = parent + "." + fault.Param
	return &moved
}

// Unavailable reports a failure of the store or a provider.
func Unavailable(cause error) error {
	if already, ok := cause.(*onramp.Error); ok && already.Code == onramp.ErrUnavailable && already.Err != nil { //nolint:errorlint // only the outermost
		return already
	}
	return &onramp.Error{Code: onramp.ErrUnavailable, Message: "try again", Err: Uncoded(cause)}
}

// Uncoded reduces a cause that has one of the library's codes to its text, so
// that a provider's not_found cannot pass for the library's in errors.Is.
func Uncoded(cause error) error {
	var coded *onramp.Error
	if errors.As(cause, &coded) && coded.Code != onramp.ErrUnavailable || errors.As(cause, new(onramp.ErrorCode)) {
		safe, _ := errors.AsType[onramp.SafeError](cause)
		return uncoded{cause.Error(), safe}
	}
	return cause
}

type uncoded struct {
	text string
	safe onramp.SafeError
}

func (e uncoded) Error() string { return e.text }

func (e uncoded) Unwrap() error {
	if e.safe == "" {
		return nil
	}
	return e.safe
}
