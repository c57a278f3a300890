package sandboxhttp

import (
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// limit is a customer's rolling limit, as in {"amount": "300.00", "per": "24h"}.
type limit struct {
	Amount   *decimal.Decimal `json:"amount"`
	Per      string           `json:"per"`
	Currency onramp.Currency  `json:"currency"`
}

func limitsOf(limits []onramp.Limit) []limit {
	shown := []limit{}
	for _, l := range limits {
		per := l.Per.String()
		if l.Per%time.Hour == 0 {
			per = strings.TrimSuffix(per, "0m0s")
		}
		shown = append(shown, limit{&l.Amount, per, l.Currency})
	}
	return shown
}

func (l limit) parsed() (parsed onramp.Limit) {
	parsed.Currency = l.Currency
	set(&parsed.Amount, l.Amount)
	parsed.Per, _ = time.ParseDuration(strings.TrimSpace(l.Per)) // check refuses the zero of a bad one
	return parsed
}

func (l limit) check() error {
	return cmp.Or(
		check.That(l.Amount != nil, "amount", "is required"),
		check.That(l.parsed().Per > 0, "per", `must be a duration like "24h"`))
}

// MarshalJSON writes the amount with its currency's decimals.
func (l limit) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Amount   onramp.Amount   `json:"amount"`
		Per      string          `json:"per"`
		Currency onramp.Currency `json:"currency,omitzero"`
	}{l.Currency.Amount(l.parsed().Amount), l.Per, l.Currency})
}
