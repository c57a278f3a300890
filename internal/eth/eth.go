// Package eth checks the addresses and hashes of Ethereum-like chains.
package eth

import (
	"encoding/hex"
	"errors"
	"strings"

	"golang.org/x/crypto/sha3"
)

const (
	addressDigits = 40
	hashDigits    = 64
)

// Keccak returns the Keccak-256 of data, which is not the standard's SHA3-256.
func Keccak(data []byte) [32]byte {
	hash := sha3.NewLegacyKeccak256()
	hash.Write(data)
	return [32]byte(hash.Sum(nil))
}

// CheckAddress refuses what is not an address, the zero address, and an address
// in mixed case whose EIP-55 checksum is wrong.
func CheckAddress(address string) error {
	digits, ok := strings.CutPrefix(address, "0x")
	switch {
	case !ok || !isHex(digits, addressDigits):
		return errors.New("must be 0x and 40 hexadecimal digits")
	case strings.Trim(digits, "0") == "":
		return errors.New("must not be the zero address")
	case digits != strings.ToLower(digits) && digits != strings.ToUpper(digits) && digits != checksum(digits):
		return errors.New("fails its EIP-55 checksum, so it is probably mistyped")
	}
	return nil
}

// checksum capitalises each letter whose nibble of the address's hash is 8 or more.
func checksum(digits string) string {
	out := []byte(strings.ToLower(digits))
	sum := Keccak(out)
	hash := hex.EncodeToString(sum[:])
	for i, c := range out {
		if c >= 'a' && hash[i] >= '8' {
			out[i] = c - 'a' + 'A'
		}
	}
	return string(out)
}

// SameAddress compares two addresses, whatever their case and outer spaces. A
// blank one matches nothing.
func SameAddress(a, b string) bool {
	a, b = strings.TrimSpace(a), strings.TrimSpace(b)
	return a != "" && strings.EqualFold(a, b)
}

// Hash returns a transaction hash in lower case, without outer spaces.
func Hash(text string) (string, error) {
	text = strings.TrimSpace(text)
	if len(text) < 2 || !strings.EqualFold(text[:2], "0x") || !isHex(text[2:], hashDigits) {
		return "", errors.New("must be 0x and 64 hexadecimal digits")
	}
	return strings.ToLower(text), nil
}

func isHex(digits string, length int) bool {
	if len(digits) != length {
		return false
	}
	_, err := hex.DecodeString(digits)
	return err == nil
}
