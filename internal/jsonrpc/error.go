package jsonrpc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/onramp/onramp"
)

// ErrRateLimited means that the node takes no requests from this client for now.
// It is no [Error], since it says nothing about the request.
var ErrRateLimited = errors.New("the node limits the rate of requests")

var (
	errMalformed = errors.New("the reply is not what JSON-RPC prescribes")
	errTooLong   = errors.New("the reply is longer")
)

// Safe marks an error that is made of the library's own words, as all of this
// package's are, so that records may keep its whole text. It leaves nil as it is.
func Safe(err error) error {
	if err == nil {
		return nil
	}
	return safeError{err}
}

type safeError struct{ error }

func (e safeError) Unwrap() []error { return []error{onramp.SafeError(e.Error()), e.error} }

// Refused reports whether the node answered with an error, as opposed to not at all.
func Refused(err error) bool { return errors.As(err, new(Error)) }

// ClassOf returns the class of a refusal, or the empty one for any other error.
func ClassOf(err error) Class {
	refusal, _ := errors.AsType[Error](err)
	return refusal.Class
}

// MayBeTooWide reports whether a request for logs could succeed with fewer blocks.
// Nodes refuse a range in too many ways to tell that from their other refusals.
func MayBeTooWide(err error) bool {
	return Refused(err) || errors.Is(err, errTooLong) || errors.Is(err, context.DeadlineExceeded) ||
		errors.Is(err, statusError(http.StatusRequestEntityTooLarge)) || errors.Is(err, statusError(http.StatusGatewayTimeout))
}

// Error is a node's refusal, under whichever HTTP status it came. Its message is
// read into a Class, and then dropped.
type Error struct {
	Code  int32
	Class Class
}

// Class is what a refusal's message says, whichever client wrote it. It is only
// a hint: another node behind the same URL may have accepted the request.
type Class string

// The classes. A message that fits none has the empty one.
const (
	Reverted     Class = "execution reverted"
	Known        Class = "already known"
	NonceUsed    Class = "nonce too low"
	NonceGap     Class = "nonce too high"
	Replacement  Class = "replacement underpriced"
	Underpriced  Class = "underpriced"
	Unaffordable Class = "insufficient funds"
	FeeTooHigh   Class = "fee above the node's cap"
	PoolFull     Class = "transaction pool is full"
	GasTooLow    Class = "gas limit too low"
	// NoState means that the node has not reached the block, or has pruned its state.
	NoState Class = "block or state not available"

	rateLimited Class = "rate limited"
)

// UnmarshalJSON reads the error member of a reply.
func (e *Error) UnmarshalJSON(data []byte) error {
	var wire struct {
		Code          int32
		Message, Data json.RawMessage
	}
	if err := json.Unmarshal(data, &wire); err != nil {
		return err
	}
	*e = Error{Code: wire.Code, Class: classify(string(wire.Message) + string(wire.Data))}
	switch e.Code {
	case 3: // the one standard code, whose message the contract chooses
		e.Class = Reverted
	case http.StatusTooManyRequests:
		e.Class = rateLimited
	}
	return nil
}

func classify(message string) Class {
	message = strings.ToLower(message)
	says := func(phrases ...string) bool {
		for _, phrase := range phrases {
			if strings.Contains(message, phrase) {
				return true
			}
		}
		return false
	}
	switch {
	case says("revert"):
		return Reverted
	case says("header not found", "unknown block", "not processed yet", "missing trie node", "historical state", "no state available"):
		return NoState
	case says("vm execution error", "invalid opcode", "invalid jump", "bad instruction"):
		return Reverted
	case says("rate limit", "rate exceeded", "too many requests", "request limit reached", "request count exceeded", "per second"):
		return rateLimited
	case says("intrinsic gas", "gas too low"):
		return GasTooLow
	case says("already known", "alreadyknown", "already imported", "known transaction") && !says("unknown transaction"):
		return Known
	case says("nonce too low", "nonce is too low", "oldnonce"):
		return NonceUsed
	case says("nonce too high", "noncegap", "nonce too far"):
		return NonceGap
	case says("replacement transaction underpriced", "replacement fee too low"):
		return Replacement
	case says("underpriced", "fee too low", "feetoolow", "gas price below minimum", "less than block base fee"):
		return Underpriced
	case says("insufficient funds", "insufficientfunds", "upfront cost exceeds"):
		return Unaffordable
	case says("exceeds the configured cap"):
		return FeeTooHigh
	case says("txpool is full", "account limit exceeded"):
		return PoolFull
	}
	return ""
}

func (e Error) Error() string {
	text := fmt.Sprintf("JSON-RPC error %d", e.Code)
	switch e.Code {
	case -32601:
		return text + ", method not found"
	case -32602:
		return text + ", invalid params"
	case -32005:
		return text + ", limit exceeded"
	case -39001:
		return text + ", unknown block"
	}
	if e.Class != "" {
		return text + ", " + string(e.Class)
	}
	return text
}
