package hotwallet

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// Every transaction's calldata ends in a tag: tagMark, and then 28 bytes of the
// Keccak-256 of the delivery key. Tags stay on the chain for good, and a restore
// relies on them, so their form can never change.
const (
	tagMark      = "onrp"
	tagSize      = 32
	payoutPrefix = "po_"
)

// payoutID is the same for every wallet, so that a host that changes its key
// cannot pay a delivery from both.
func payoutID(key string) string {
	hash := keccak([]byte(key))
	return payoutPrefix + hex.EncodeToString(hash[:tagSize-len(tagMark)])
}

// intent is what one of the wallet's transactions sets out to do for a payout:
// transfer the token, or use up the transfer's nonce to cancel it.
type intent struct {
	Payout string          `json:"payout"`
	Cancel bool            `json:"cancel,omitempty"`
	To     jsonrpc.Address `json:"to,omitzero"`
	// Units is in the token's smallest unit.
	Units decimal.Decimal `json:"units,omitzero"`
}

// call returns the recipient and the calldata of an intent's transaction.
func (n *node) call(i intent) (jsonrpc.Address, []byte) {
	tag, _ := hex.AppendDecode([]byte(tagMark), []byte(strings.TrimPrefix(i.Payout, payoutPrefix)))
	if i.Cancel {
		return n.sender, tag
	}
	to := i.To.Word()
	return n.token, slices.Concat(selector(transferSignature), to[:], i.Units.BigInt().FillBytes(make([]byte, 32)), tag)
}

// intentOf reverses call. It returns nil for a transaction that no wallet made.
func (n *node) intentOf(to jsonrpc.Address, data []byte) *intent {
	if len(data) < tagSize {
		return nil
	}
	body, tag := data[:len(data)-tagSize], data[len(data)-tagSize:]
	i := intent{Payout: payoutPrefix + hex.EncodeToString(tag[len(tagMark):]), Cancel: len(body) == 0}
	if len(body) == 4+32+32 {
		i.To, i.Units = jsonrpc.Address(body[16:36]), integer(body[36:])
	}
	if wantTo, want := n.call(i); to != wantTo || !bytes.Equal(data, want) {
		return nil
	}
	return &i
}

func integer(bigEndian []byte) decimal.Decimal {
	return decimal.NewFromBigInt(new(big.Int).SetBytes(bigEndian), 0)
}
