package check

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/number"
)

// Currency checks an optional currency.
func Currency(param string, currency onramp.Currency) error {
	return That(len(currency) <= MaxText && currency.Valid(), param, `must be an ISO 4217 code, such as "usd" or "mxn"`)
}

// Positive checks a number that must be more than zero.
func Positive(param string, d decimal.Decimal) error {
	return cmp.Or(That(d.IsPositive(), param, "must be more than zero"), Number(param, d))
}

// SumIn checks a sum that may be zero, in whole units of a currency's smallest coin.
func SumIn(param string, d decimal.Decimal, currency onramp.Currency) error {
	if err := NotNegative(param, d); err != nil {
		return err
	}
	switch places := currency.Decimals(); {
	case number.HasPlaces(d, places):
		return nil
	case places == 0:
		return Invalid(param, "must be a whole number in %s", currency)
	case places == 2:
		return Invalid(param, "must have at most two decimal places")
	default:
		return Invalid(param, "must have at most %d decimal places in %s", places, currency)
	}
}

// CashIn is SumIn for a sum that must be more than zero.
func CashIn(param string, d decimal.Decimal, currency onramp.Currency) error {
	return cmp.Or(Positive(param, d), SumIn(param, d, currency))
}

// SameCurrency refuses a currency that is named, and is not the one wanted.
func SameCurrency(param string, named, wanted onramp.Currency) error {
	if named == "" || named.Equal(wanted) {
		return nil
	}
	return Invalid(param, "must be %q, the currency of the cash", wanted)
}

// EachFee checks the rules of one payee: how many there are, and each with valid.
func EachFee[Rule any](param string, rules []Rule, valid func(Rule) error) error {
	if len(rules) > maxFees {
		return Invalid(param, "must have at most %d fees", maxFees)
	}
	for i, rule := range rules {
		if fault := valid(rule); fault != nil {
			return Under(fmt.Sprintf("%s[%d]", param, i), fault)
		}
	}
	return nil
}
