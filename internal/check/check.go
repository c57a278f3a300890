// Package check validates input, with errors that name the field. Each function
// is quick and safe on any input, so a caller can list them all in cmp.Or.
package check

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/number"
)

const (
	// MaxText is the most bytes in an id or any other text.
	MaxText = 255

	maxFees          = 10
	maxMetadataKeys  = 50
	maxMetadataKey   = 40
	maxMetadataValue = 500
)

// Text checks optional text.
func Text(param, text string) error { return bounded(param, text, MaxText) }

// Required checks text that must not be blank.
func Required(param, text string) error {
	if err := Text(param, text); err != nil {
		return err
	}
	return That(strings.TrimSpace(text) != "", param, "is required")
}

func bounded(param, text string, limit int) error {
	if len(text) > limit {
		return Invalid(param, "must be at most %d bytes", limit)
	}
	return That(utf8.ValidString(text) && !strings.ContainsRune(text, 0), param, "must be valid UTF-8 without NUL")
}

// Tidy makes a provider's text fit to store. An outcome must be recorded even
// if its description is too long or badly encoded.
func Tidy(text string) string {
	text = strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
	return strings.ToValidUTF8(text[:min(len(text), MaxText)], "")
}

// Fold gives the form of a name whose case and outer spaces do not matter. Text
// that Text would refuse is left as it is, for Text to refuse.
func Fold(name string) string {
	if Text("", name) != nil {
		return name
	}
	return strings.ToLower(strings.TrimSpace(name))
}

// Metadata checks a host's key-value pairs.
func Metadata(metadata map[string]string) error {
	if len(metadata) > maxMetadataKeys {
		return Invalid("metadata", "must have at most %d keys", maxMetadataKeys)
	}
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		if key == "" || bounded("", key, maxMetadataKey) != nil {
			return Invalid("metadata", "each key must be 1 to %d bytes of UTF-8 without NUL", maxMetadataKey)
		}
		if err := bounded("metadata."+key, metadata[key], maxMetadataValue); err != nil {
			return err
		}
	}
	return nil
}

// Fees checks the rules of one payee.
func Fees[Rule interface{ Validate() error }](param string, rules []Rule) error {
	return EachFee(param, rules, Rule.Validate)
}

// Number checks that a decimal is small enough to compute with.
func Number(param string, d decimal.Decimal) error {
	if !number.Fits(d) {
		return Invalid(param, "must have at most %d digits", number.MaxDigits)
	}
	return nil
}

// NotNegative checks a number that may be zero.
func NotNegative(param string, d decimal.Decimal) error {
	return cmp.Or(Number(param, d), That(!d.IsNegative(), param, "must not be negative"))
}

// Time checks that JSON can hold a time.
func Time(param string, t time.Time) error {
	year := t.UTC().Year()
	return That(year >= 0 && year <= 9999, param, "must be in the years 0 to 9999")
}

// Duration checks a setting whose zero means a default, or none.
func Duration(param string, d time.Duration) error {
	const century = 100 * 365 * 24 * time.Hour
	return That(d >= 0 && d <= century && d%time.Millisecond == 0, param, "must be whole milliseconds, from zero to 100 years")
}

// Provider checks a required interface, which a nil pointer does not satisfy.
func Provider(param string, provider any) error {
	return That(!null.Is(provider), param, "is required")
}

// OptionalProvider checks an interface that may be left out.
func OptionalProvider(param string, provider any) error {
	return That(provider == nil || !null.Is(provider), param, "holds a nil pointer: leave it unset")
}

// Override refuses an action that is unsafe for the reason given, unless the
// operator has overridden the check.
func Override(audit onramp.Audit, reason string) error {
	if audit.Override {
		return nil
	}
	return Refuse(onramp.ErrOverrideRequired, "override", reason)
}

// MaxNote bounds a note. People write notes, so it counts characters.
const MaxNote = 255

// Audit checks the audit of an action that anyone may take.
func Audit(audit onramp.Audit) error {
	return cmp.Or(
		Text("actor", audit.Actor),
		That(utf8.RuneCountInString(audit.Note) <= MaxNote, "note", fmt.Sprintf("must be at most %d characters", MaxNote)),
		bounded("note", audit.Note, MaxNote*utf8.UTFMax))
}

// Operator checks the audit of an action that needs an operator.
func Operator(audit onramp.Audit) error {
	return cmp.Or(Required("actor", audit.Actor), Audit(audit))
}
