package hotwallet

import (
	"context"
	"math/big"
	"slices"

	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// unsignedTx is an EIP-1559 transaction with no value and no access list.
type unsignedTx struct {
	chainID, nonce, gas uint64
	fees                fees
	to                  jsonrpc.Address
	data                []byte
}

// sign returns the bytes to broadcast.
func (w *Wallet) sign(ctx context.Context, tx unsignedTx) ([]byte, error) {
	sig, err := w.signDigest(ctx, keccak(tx.encode()))
	if err != nil {
		return nil, err
	}
	return tx.encode(rlpUint(sig.parity), rlpBytes(sig.r.Bytes()), rlpBytes(sig.s.Bytes())), nil
}

// encode returns the typed envelope. Without a signature, it is what gets signed.
func (tx unsignedTx) encode(signature ...[]byte) []byte {
	const dynamicFee = 2
	fields := [][]byte{
		rlpUint(tx.chainID), rlpUint(tx.nonce), rlpBytes(tx.fees.Tip.BigInt().Bytes()), rlpBytes(tx.fees.Cap.BigInt().Bytes()),
		rlpUint(tx.gas), rlpBytes(tx.to[:]), rlpUint(0), rlpBytes(tx.data), rlpList(),
	}
	return append([]byte{dynamicFee}, rlpList(append(fields, signature...)...)...)
}

func rlpUint(n uint64) []byte { return rlpBytes(new(big.Int).SetUint64(n).Bytes()) }

func rlpBytes(b []byte) []byte {
	if len(b) == 1 && b[0] < 0x80 {
		return b
	}
	return rlpPrefixed(0x80, b)
}

func rlpList(items ...[]byte) []byte { return rlpPrefixed(0xc0, slices.Concat(items...)) }

func rlpPrefixed(offset byte, payload []byte) []byte {
	const longestShort = 55
	if len(payload) <= longestShort {
		return append([]byte{offset + byte(len(payload))}, payload...)
	}
	length := big.NewInt(int64(len(payload))).Bytes()
	return slices.Concat([]byte{offset + longestShort + byte(len(length))}, length, payload)
}

func keccak(data []byte) jsonrpc.Word { return eth.Keccak(data) }
