package cardorder

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/check"
)

const (
	maxPINField = 2048
	// shortestQuote is how many characters in a row betray a piece of a field.
	shortestQuote = 6
	redacted      = "[redacted]"
)

// EncryptedPIN is a card's PIN, which the customer's device has encrypted for
// the issuer. Each field is base64, of at most 2,048 bytes.
//
// The library passes it through and keeps nothing of it. So that a host does
// not either by accident, it can be read from JSON but is written, printed and
// logged only as [redacted].
type EncryptedPIN struct {
	Key string `json:"encryptedKey"`
	PIN string `json:"encryptedPin"`
	IV  string `json:"iv"`
}

// Format prints [redacted] for every verb.
func (EncryptedPIN) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }

// MarshalJSON writes [redacted].
func (EncryptedPIN) MarshalJSON() ([]byte, error) { return []byte(`"` + redacted + `"`), nil }

// LogValue logs [redacted].
func (EncryptedPIN) LogValue() slog.Value { return slog.StringValue(redacted) }

// check accepts no PIN at all, or a whole one.
func (p EncryptedPIN) check() error {
	if p == (EncryptedPIN{}) {
		return nil
	}
	digits := strings.Trim(p.PIN, "=\r\n") // base64 ignores these, so they would let a PIN through
	plain := len(digits) >= 4 && len(digits) <= 12 && strings.Trim(digits, "0123456789") == ""
	return cmp.Or(
		check.That(!plain, "encryptedPin", "looks like a PIN in the clear: encrypt it for the issuer"),
		checkBase64("encryptedKey", p.Key),
		checkBase64("encryptedPin", p.PIN),
		checkBase64("iv", p.IV))
}

func checkBase64(param, text string) error {
	if len(text) > maxPINField {
		return check.Invalid(param, "must be at most %d bytes", maxPINField)
	}
	decoded, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "=\r\n"))
	return cmp.Or(check.That(err == nil, param, "must be base64"), check.That(len(decoded) > 0, param, "is required"))
}

// scrub removes the PIN from text in which an issuer may have quoted its
// request: whole, cut short, or broken up by escapes.
func (p EncryptedPIN) scrub(text string) string {
	quoted := make([]bool, len(text))
	for _, secret := range []string{p.Key, p.PIN, p.IV} {
		width := min(len(secret), shortestQuote)
		for i := 0; width > 0 && i+width <= len(text); i++ {
			if strings.Contains(secret, text[i:i+width]) {
				copy(quoted[i:], slices.Repeat([]bool{true}, width))
			}
		}
	}
	var out strings.Builder
	for i := range len(text) {
		if !quoted[i] {
			out.WriteByte(text[i])
		} else if i == 0 || !quoted[i-1] {
			out.WriteString(redacted)
		}
	}
	return out.String()
}

func (p EncryptedPIN) scrubError(err error) error {
	if err == nil {
		return nil
	}
	if text := p.scrub(err.Error()); text != err.Error() {
		return errors.New(text)
	}
	return err
}
