package jsonrpc

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Error is a node's refusal. Its message is read into a Class, and then dropped.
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
	if e.Code == 3 { // the one standard code, whose message the contract chooses
		e.Class = Reverted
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
