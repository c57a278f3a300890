package jsonrpc

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/big"
	"strconv"

	"github.com/shopspring/decimal"
)

// JSON-RPC's hexadecimal types. Each is read in either case.
type (
	// Quantity is a number. Leading zeros, which some nodes send, are accepted.
	Quantity uint64
	// Big is a number of up to 256 bits.
	Big struct{ decimal.Decimal }
	// Data is a string of bytes.
	Data []byte
	// Word is a hash or a topic.
	Word [32]byte
	// Address is an account or a contract.
	Address [20]byte
)

var errHex = errors.New("malformed hexadecimal")

func digitsOf(text []byte) ([]byte, error) {
	if len(text) < 2 || !bytes.EqualFold(text[:2], []byte("0x")) {
		return nil, errHex
	}
	return text[2:], nil
}

// UnmarshalText reads 0x and hexadecimal digits.
func (q *Quantity) UnmarshalText(text []byte) error {
	digits, err := digitsOf(text)
	if err != nil {
		return err
	}
	n, err := strconv.ParseUint(string(digits), 16, 64)
	*q = Quantity(n)
	return err
}

// UnmarshalText reads 0x and hexadecimal digits.
func (d *Data) UnmarshalText(text []byte) error {
	digits, err := digitsOf(text)
	if err != nil {
		return err
	}
	*d, err = hex.AppendDecode(nil, digits)
	return err
}

// UnmarshalText reads 0x and hexadecimal digits.
func (w *Word) UnmarshalText(text []byte) error { return fill(w[:], text) }

// UnmarshalText reads 0x and hexadecimal digits.
func (a *Address) UnmarshalText(text []byte) error { return fill(a[:], text) }

// fill reads data of exactly the length of into.
func fill(into, text []byte) error {
	var d Data
	if err := d.UnmarshalText(text); err != nil || len(d) != len(into) {
		return errHex
	}
	copy(into, d)
	return nil
}

// String is in lower case.
func (w Word) String() string { return "0x" + hex.EncodeToString(w[:]) }

// String is in lower case.
func (a Address) String() string { return "0x" + hex.EncodeToString(a[:]) }

// Address reads a topic that holds one. Its upper twelve bytes must be zero.
func (w Word) Address() (Address, bool) {
	return Address(w[12:]), [12]byte(w[:12]) == [12]byte{}
}

// String writes the number as a node expects it, without leading zeros.
func (q Quantity) String() string { return "0x" + strconv.FormatUint(uint64(q), 16) }

// MarshalText writes what String returns.
func (w Word) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// MarshalText writes what String returns.
func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// MarshalText writes 0x and hexadecimal digits.
func (d Data) MarshalText() ([]byte, error) { return hex.AppendEncode([]byte("0x"), d), nil }

// Word pads the address to a topic or an argument.
func (a Address) Word() (w Word) {
	copy(w[12:], a[:])
	return w
}

// UnmarshalJSON reads a string of 0x and hexadecimal digits.
func (b *Big) UnmarshalJSON(text []byte) error {
	digits, err := digitsOf(bytes.Trim(text, `"`))
	if err != nil || len(digits) > 64 || bytes.ContainsAny(digits, "+-") {
		return errHex
	}
	n, ok := new(big.Int).SetString(string(digits), 16)
	if !ok {
		return errHex
	}
	b.Decimal = decimal.NewFromBigInt(n, 0)
	return nil
}
