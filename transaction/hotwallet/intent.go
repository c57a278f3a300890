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

// transferSize is the length of a transfer's selector, recipient and amount.
const transferSize = 4 + 32 + 32

// payoutID is the same for every wallet, so that a host that changes its key
// cannot pay a delivery from both.
func payoutID(key string) string {
	hash := keccak([]byte(key))
	return payoutPrefix + hex.EncodeToString(hash[:tagSize-len(tagMark)])
}

func tagOf(payoutID string) []byte {
	tag, _ := hex.AppendDecode([]byte(tagMark), []byte(strings.TrimPrefix(payoutID, payoutPrefix)))
	return tag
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
	tag := tagOf(i.Payout)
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
	i.readTerms(body)
	if wantTo, want := n.call(i); to != wantTo || !bytes.Equal(data, want) {
		return nil
	}
	return &i
}

// intent reads back what an attempt was signed to do. The payout's own terms
// will not serve, as adopting a forgotten transfer replaces them.
func (a attempt) intent(payoutID string) intent {
	i := intent{Payout: payoutID, Cancel: a.Cancel}
	if end := bytes.LastIndex(a.Raw, tagOf(payoutID)); !a.Cancel && end >= transferSize {
		i.readTerms(a.Raw[end-transferSize : end])
	}
	return i
}

// readTerms takes the recipient and the amount from the calldata before a tag.
func (i *intent) readTerms(body []byte) {
	if len(body) == transferSize {
		i.To, i.Units = jsonrpc.Address(body[16:36]), integer(body[36:])
	}
}

func integer(bigEndian []byte) decimal.Decimal {
	return decimal.NewFromBigInt(new(big.Int).SetBytes(bigEndian), 0)
}
