package jsonrpc

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strconv"
)

// JSON-RPC's hexadecimal types. Each is read in either case.
type (
	// Quantity is a number. Leading zeros, which some nodes send, are accepted.
	Quantity uint64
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
