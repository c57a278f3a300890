package write

import (
	"context"
	"errors"
	"net/url"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// Describe returns all that a record or an event may keep of an error from a host's
// code: its onramp.SafeError, or else its class. The text of any other error may
// hold a key or a name. For nil it returns "".
func Describe(err error) string {
	if err == nil {
		return ""
	}
	text := classOf(err)
	if safe, ok := errors.AsType[onramp.SafeError](err); ok {
		text = kernel.CutURLs(string(safe))
	}
	if call, ok := errors.AsType[providerError](err); ok {
		text = call.name + ": " + text
	}
	return check.Tidy(text)
}

func classOf(err error) string {
	var network interface{ Timeout() bool } // every error of package net, and a context's deadline
	switch reached := !errors.As(err, &network); {
	case errors.Is(err, context.Canceled):
		return "cancelled"
	case !reached && network.Timeout():
		return "timeout"
	case !reached, errors.As(err, new(*url.Error)):
		return "network error"
	}
	return "error"
}
