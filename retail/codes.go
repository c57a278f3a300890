package retail

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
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
// for a template's barcode, and groups of three, like "483 291 057", for a cash-in.
//
// The last digit is a check digit, so no single wrong digit and no swap of
// neighbours turns one code into another.
type RandomCodes struct {
	// CashInDigits is from 4 to 30, and 9 by default. Nine digits give 100 million
	// codes. With 90 days of quarantine, that suits 500,000 cash-ins a day.
	CashInDigits int
}

const (
	defaultDigits = 9
	barcodeDigits = 30
)

// IssueCode draws a code.
func (c RandomCodes) IssueCode(_ context.Context, request CodeRequest) (string, error) {
	if err := c.check(); err != nil {
		return "", err
	}
	length := barcodeDigits
	if request.Resource == onramp.ResourceCashIn {
		length = c.cashInDigits()
	}
	digits := randomDigits(length)
	digits[length-1] = checkDigit(digits[:length-1])
	if request.Resource != onramp.ResourceCashIn {
		return string(digits), nil
	}
	var code []byte
	for i, digit := range digits {
		if i > 0 && i%3 == 0 {
			code = append(code, ' ')
		}
		code = append(code, digit)
	}
	return string(code), nil
}

func (c RandomCodes) cashInDigits() int { return cmp.Or(c.CashInDigits, defaultDigits) }

// asRandom reports whether an issuer is the library's own.
func asRandom(issuer CodeIssuer) (RandomCodes, bool) {
	if pointer, ok := issuer.(*RandomCodes); ok && pointer != nil {
		return *pointer, true
	}
	random, ok := issuer.(RandomCodes)
	return random, ok || issuer == nil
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

// checkDigit returns Damm's check digit, which changes whenever one digit is wrong
// or two neighbours are swapped.
func checkDigit(digits []byte) byte {
	const table = "0317598642" + "7092154863" + "4206871359" + "1750983426" + "6123045978" +
		"3674209581" + "5869720134" + "8945362017" + "9438617205" + "2581436790"
	last := byte('0')
	for _, digit := range digits {
		last = table[(last-'0')*10+digit-'0']
	}
	return last
}

// bare returns a code without what scanners and people add to it. Claims and
// delivery keys are derived from the result, so it must not change.
func bare(code string) string {
	code = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) {
			return -1
		}
		return r
	}, purchase.Visible(code))
	// A symbology identifier is "]", a letter and one more character (ISO/IEC 15424).
	if len(code) > 3 && code[0] == ']' && unicode.IsLetter(rune(code[1])) && code[1]|code[2] < utf8.RuneSelf {
		return code[3:]
	}
	return code
}
