package evm

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strconv"
)

// JSON-RPC's hexadecimal types. Each is read in either case.
type (
	// quantity is a number. Leading zeros, which some nodes send, are accepted.
	quantity uint64
	data     []byte
	// word is a hash or a topic.
	word    [32]byte
	address [20]byte
)

var errHex = errors.New("malformed hexadecimal")

func digitsOf(text []byte) ([]byte, error) {
	if len(text) < 2 || !bytes.EqualFold(text[:2], []byte("0x")) {
		return nil, errHex
	}
	return text[2:], nil
}

func (q *quantity) UnmarshalText(text []byte) error {
	digits, err := digitsOf(text)
	if err != nil {
		return err
	}
	n, err := strconv.ParseUint(string(digits), 16, 64)
	*q = quantity(n)
	return err
}

func (d *data) UnmarshalText(text []byte) error {
	digits, err := digitsOf(text)
	if err != nil {
		return err
	}
	*d, err = hex.AppendDecode(nil, digits)
	return err
}

func (w *word) UnmarshalText(text []byte) error    { return fill(w[:], text) }
func (a *address) UnmarshalText(text []byte) error { return fill(a[:], text) }

// fill reads data of exactly the length of into.
func fill(into, text []byte) error {
	var d data
	if err := d.UnmarshalText(text); err != nil || len(d) != len(into) {
		return errHex
	}
	copy(into, d)
	return nil
}

func (w word) String() string    { return "0x" + hex.EncodeToString(w[:]) }
func (a address) String() string { return "0x" + hex.EncodeToString(a[:]) }

// address reads a topic that holds one. Its upper twelve bytes must be zero.
func (w word) address() (address, bool) {
	return address(w[12:]), [12]byte(w[:12]) == [12]byte{}
}
