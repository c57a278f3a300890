package retail

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// CodeIssuer makes the codes that a network's tills accept.
type CodeIssuer interface {
	// IssueCode returns a new code of at most 255 bytes. It is called again if
	// that code is in use, and a code goes unused if the request then fails.
	IssueCode(ctx context.Context, request CodeRequest) (string, error)
}

// CodeRequest says what a code is for.
type CodeRequest struct {
	Network string
	// Resource is [onramp.ResourceCashIn] or [onramp.ResourceOrderTemplate].
	Resource   onramp.ResourceType
	CustomerID string
	// Amount is a template's exact amount, or a cash-in's indicated one.
	Amount    decimal.Decimal
	ExpiresAt time.Time
}

// RandomCodes is the default [CodeIssuer]. It draws digits from crypto/rand: 30
// for a template's barcode, and groups of three, like "483 291", for a cash-in.
type RandomCodes struct {
	// CashInDigits is from 4 to 30, and 6 by default. A code stays reserved for
	// its lifetime and quarantine, so six digits suit up to about 100,000
	// cash-ins a day on one network.
	CashInDigits int
}

const barcodeDigits = 30

// IssueCode draws a code.
func (c RandomCodes) IssueCode(_ context.Context, request CodeRequest) (string, error) {
	if err := c.check(); err != nil {
		return "", err
	}
	if request.Resource != onramp.ResourceCashIn {
		return string(randomDigits(barcodeDigits)), nil
	}
	var code []byte
	for i, digit := range randomDigits(cmp.Or(c.CashInDigits, 6)) {
		if i > 0 && i%3 == 0 {
			code = append(code, ' ')
		}
		code = append(code, digit)
	}
	return string(code), nil
}

func (c RandomCodes) check() error {
	return check.That(c.CashInDigits == 0 || c.CashInDigits >= 4 && c.CashInDigits <= barcodeDigits, "CashInDigits", "must be from 4 to 30")
}

func randomDigits(count int) []byte {
	digits := make([]byte, 0, count)
	for pool := make([]byte, count); len(digits) < count; {
		_, _ = rand.Read(pool) // documented never to fail
		for _, b := range pool {
			if b < 250 && len(digits) < count { // the last six values would favour 0 to 5
				digits = append(digits, '0'+b%10)
			}
		}
	}
	return digits
}

// bare returns a code without the spaces and hyphens that people put in it.
func bare(code string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) {
			return -1
		}
		return r
	}, code)
}
