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

// Every transaction's calldata holds a tag: tagMark, and then 28 bytes of the
// Keccak-256 of the delivery key. It is the nonce of an authorization, and ends
// any other call. Tags stay on the chain for good, and a restore relies on them,
// so their form can never change.
const (
	tagMark  = "onrp"
	idPrefix = "po_"
)

const (
	selectorSize = 4
	wordSize     = 32
	// signatureSize is that of an authorization's v, r and s.
	signatureSize = 3 * wordSize
)

const (
	transferFunction            = "transfer(address,uint256)"
	authorizedTransferFunction  = "transferWithAuthorization(address,address,uint256,uint256,uint256,bytes32,uint8,bytes32,bytes32)"
	cancelAuthorizationFunction = "cancelAuthorization(address,bytes32,uint8,bytes32,bytes32)"
)

func transferID(key string) string {
	hash := keccak([]byte(key))
	return idPrefix + hex.EncodeToString(hash[:wordSize-len(tagMark)])
}

func tagOf(transferID string) (tag jsonrpc.Word) {
	hash, _ := hex.DecodeString(strings.TrimPrefix(transferID, idPrefix))
	copy(tag[copy(tag[:], tagMark):], hash)
	return tag
}

// intent is what one of the wallet's transactions sets out to do for a transfer:
// pay it, or cancel it.
type intent struct {
	Transfer string          `json:"transfer"`
	Cancel   bool            `json:"cancel,omitempty"`
	To       jsonrpc.Address `json:"to,omitzero"`
	// Units is in the token's smallest unit.
	Units decimal.Decimal `json:"units,omitzero"`
	// Authorized says that it goes through EIP-3009. A payment is then valid in
	// blocks whose Unix time is below ValidBefore.
	Authorized  bool   `json:"authorized,omitempty"`
	ValidBefore uint64 `json:"validBefore,omitempty"`
}

// call returns the recipient and the calldata of an intent's transaction. Only an
// authorized intent has a signature. A plain cancel sends nothing to the key itself:
// that uses up the account's nonce, and leaves a log that any node can find.
func (n *node) call(i intent, signature []byte) (jsonrpc.Address, []byte) {
	switch tag := tagOf(i.Transfer); {
	case i.Authorized && i.Cancel:
		return n.token, slices.Concat(selector(cancelAuthorizationFunction), n.authorization(i), signature)
	case i.Authorized:
		return n.token, slices.Concat(selector(authorizedTransferFunction), n.authorization(i), signature)
	case i.Cancel:
		return n.token, slices.Concat(selector(transferFunction), words(n.sender.Word(), jsonrpc.Word{}, tag))
	default:
		return n.token, slices.Concat(selector(transferFunction), words(i.To.Word(), numberWord(i.Units), tag))
	}
}

// intentOf reverses call. It returns nil for a transaction that no wallet made.
func (n *node) intentOf(to jsonrpc.Address, data []byte) *intent {
	argument := func(i int) []byte { return data[selectorSize+i*wordSize:][:wordSize] }
	address := func(i int) jsonrpc.Address { return jsonrpc.Address(argument(i)[12:]) }
	var i intent
	var tag []byte
	switch len(data) {
	case selectorSize + 3*wordSize:
		i, tag = intent{To: address(0), Units: integer(argument(1))}, argument(2)
		if i.To == n.sender {
			i = intent{Cancel: true}
		}
	case selectorSize + 2*wordSize + signatureSize:
		i, tag = intent{Authorized: true, Cancel: true}, argument(1)
	case selectorSize + 6*wordSize + signatureSize:
		i, tag = intent{Authorized: true, To: address(1), Units: integer(argument(2)), ValidBefore: integer(argument(4)).BigInt().Uint64()}, argument(5)
	default:
		return nil
	}
	i.Transfer = idPrefix + hex.EncodeToString(tag[len(tagMark):])
	if wantTo, want := n.call(i, data[max(len(data)-signatureSize, 0):]); to != wantTo || !bytes.Equal(data, want) {
		return nil
	}
	return &i
}

func selector(function string) []byte {
	hash := keccak([]byte(function))
	return hash[:selectorSize]
}

func words(words ...jsonrpc.Word) (data []byte) {
	for _, word := range words {
		data = append(data, word[:]...)
	}
	return data
}

func numberWord(n decimal.Decimal) (word jsonrpc.Word) {
	n.BigInt().FillBytes(word[:])
	return word
}

func integer(bigEndian []byte) decimal.Decimal {
	return decimal.NewFromBigInt(new(big.Int).SetBytes(bigEndian), 0)
}
