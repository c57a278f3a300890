package modelchain

import (
	"encoding/hex"
	"errors"
	"math/big"
	"strings"
)

// Tx is an EIP-1559 transaction. The chain takes it to be the sender's: a test
// on a real node covers its signature.
type Tx struct {
	Raw, Hash     string
	Nonce         uint64
	Tip, Cap, Gas int64
	To, Input     string
}

func decode(text string) (*Tx, error) {
	raw, err := hex.DecodeString(strings.TrimPrefix(text, "0x"))
	if err != nil || len(raw) == 0 || raw[0] != 2 {
		return nil, errors.New("transaction type not supported")
	}
	var fields [][]byte
	for list, _ := item(raw[1:]); len(list) > 0; {
		var field []byte
		field, list = item(list)
		fields = append(fields, field)
	}
	number := func(i int) int64 { return new(big.Int).SetBytes(fields[i]).Int64() }
	if len(fields) != 12 || number(0) != ChainID || number(2) > number(3) {
		return nil, errors.New("invalid transaction")
	}
	return &Tx{
		Raw: text, Hash: "0x" + keccak(hex.EncodeToString(raw)),
		Nonce: uint64(number(1)), Tip: number(2), Cap: number(3), Gas: number(4),
		To: "0x" + hex.EncodeToString(fields[5]), Input: "0x" + hex.EncodeToString(fields[7]),
	}, nil
}

// item splits the payload of the first RLP item from what follows it.
func item(b []byte) (payload, rest []byte) {
	if b[0] < 0x80 {
		return b[:1], b[1:]
	}
	start, size := 1, int(b[0]&0x3f)
	if size > 55 {
		start += size - 55
		size = int(new(big.Int).SetBytes(b[1:start]).Int64())
	}
	return b[start : start+size], b[start+size:]
}

// submit refuses a transaction in the words of geth.
func (c *Chain) submit(tx *Tx) error {
	c.heard = append(c.heard, tx)
	s, old := c.head().state, c.pool[tx.Nonce]
	switch {
	case tx.Nonce < s.Nonce:
		return errors.New("nonce too low")
	case old != nil && old.Hash == tx.Hash:
		return errors.New("already known")
	case tx.Gas < s.DataGas+21_000:
		return errors.New("intrinsic gas too low")
	case tx.Tip < c.node.MinTip:
		return errors.New("transaction underpriced")
	case tx.Gas*tx.Cap > s.Wei:
		return errors.New("insufficient funds for gas * price + value")
	case old != nil && (tx.Tip*100 < old.Tip*(100+c.node.Bump) || tx.Cap*100 < old.Cap*(100+c.node.Bump)):
		return errors.New("replacement transaction underpriced")
	}
	c.pool[tx.Nonce] = tx
	return nil
}
