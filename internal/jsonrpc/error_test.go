package jsonrpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestRefusalsAreClassedInAnyLetterCase(t *testing.T) {
	for want, messages := range map[Class][]string{
		Known:        {"already known", "known transaction: 0x1", "AlreadyKnown", "Transaction with the same hash was already imported."},
		NonceUsed:    {"nonce too low: next nonce 5", "Transaction nonce is too low.", "OldNonce"},
		NonceGap:     {"nonce too high", "NonceGap", "nonce too far in the future"},
		Replacement:  {"replacement transaction underpriced", "replacement fee too low"},
		Underpriced:  {"transaction underpriced", "gas price below minimum", "FeeTooLow", "max fee per gas less than block base fee"},
		Unaffordable: {"insufficient funds for gas", "InsufficientFunds", "Upfront cost exceeds account balance"},
		FeeTooHigh:   {"tx fee (2.00 ether) exceeds the configured cap"},
		PoolFull:     {"txpool is full", "account limit exceeded"},
		Reverted:     {"execution reverted", "execution reverted: insufficient funds", "reverted: rate limit", "VM execution error.", "invalid opcode: INVALID"},
		GasTooLow:    {"intrinsic gas too low", "Intrinsic gas exceeds gas limit"},
		NoState:      {"header not found", "missing trie node 0x1", "Block not processed yet"},
		"":           {"unknown transaction", "query returned more than 10000 results", ""},
	} {
		for _, message := range messages {
			for _, message := range []string{message, strings.ToUpper(message)} {
				_, err := decode[Word](fmt.Appendf(nil, `{"id":1,"error":{"code":-32000,"message":%q}}`, message+" at /secret"))
				if got, ok := errors.AsType[Error](err); !ok || got != (Error{-32000, want}) || strings.Contains(err.Error(), "secret") {
					t.Errorf("%q: got %v, want class %q", message, err, want)
				}
			}
		}
	}
}

func TestBigReadsUpTo256Bits(t *testing.T) {
	for text, want := range map[string]string{
		`"0x0"`: "0", `"0X0a"`: "10", `"0x10000000000000000"`: "18446744073709551616",
		`"0x"`: "", `"0x-1"`: "", `"0x1_0"`: "", `"10"`: "", `10`: "", `"0x1` + strings.Repeat("0", 64) + `"`: "",
	} {
		var got Big
		if err := json.Unmarshal([]byte(text), &got); (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("%s: got %v, %v, want %q", text, got, err, want)
		}
	}
}
