// Package fees splits a sum of cash into fees and a net amount. It is pure
// arithmetic, and needs no store or service.
//
//	breakdown, err := fees.Calculate(fees.Params{
//		Gross:     cash,
//		Developer: []fees.Rule{fees.Percentage(onePercent).AtLeast(minimum).AtMost(maximum)},
//	})
//
// Each fee is computed on the gross, kept within its bounds, and rounded half up
// to the currency's smallest unit, such as a cent. Every total is the sum of its
// rounded lines, so a breakdown always adds up.
package fees

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Params is what [Calculate] works from.
type Params struct {
	// Currency is that of every sum here and in the rules: dollars by default.
	Currency onramp.Currency
	// Gross is the cash: positive, with at most the currency's decimal places.
	Gross decimal.Decimal
	// Developer holds the fees of the app that made the sale, and OMS those of
	// the platform (the OMS) that it runs on.
	Developer []Rule
	OMS       []Rule
	// Gas is the cost of the on-chain delivery. It is rounded up.
	Gas decimal.Decimal
	// SponsorGas has the developer pay for gas instead of the customer.
	SponsorGas bool
}

// Payee says whom a fee is owed to.
type Payee string

// The payees.
const (
	PayeeDeveloper Payee = "developer"
	PayeeOMS       Payee = "oms"
	PayeeGas       Payee = "gas"
)

// Line is one fee, rounded to the currency's smallest unit.
type Line struct {
	Payee Payee `json:"payee"`
	// Wallet is the one that the rule names, if any.
	Wallet string        `json:"wallet,omitempty"`
	Amount onramp.Amount `json:"amount"`
}

// Totals are the lines added up, in all and by payee.
type Totals struct {
	Total     onramp.Amount `json:"total"`
	Developer onramp.Amount `json:"developer"`
	OMS       onramp.Amount `json:"oms"`
	Gas       onramp.Amount `json:"gas"`
}

// Breakdown accounts for all of the gross: Gross = Totals.Total + Net.
type Breakdown struct {
	Gross onramp.Amount `json:"gross"`
	// Lines has one for each rule that applies, in order, then one for any gas deducted.
	Lines  []Line        `json:"lines"`
	Totals Totals        `json:"totals"`
	Net    onramp.Amount `json:"net"`
	// SponsorGasCost is what the developer pays for gas, or nil if not sponsored.
	SponsorGasCost *onramp.Amount `json:"sponsorGasCost"`
}

// Calculate returns the breakdown, or [onramp.ErrFeesExceedAmount] if the fees
// leave nothing.
func Calculate(params Params) (Breakdown, error) {
	currency, places := params.Currency, params.Currency.Decimals()
	if err := cmp.Or(
		check.Currency("currency", currency),
		check.CashIn("amount", params.Gross, currency),
		checkRules("developerFees", params.Developer, currency),
		checkRules("omsFees", params.OMS, currency),
		check.NotNegative("gas", params.Gas),
	); err != nil {
		return Breakdown{}, err
	}

	zero := currency.Amount(decimal.Decimal{})
	b := Breakdown{
		Gross:  currency.Amount(params.Gross),
		Lines:  make([]Line, 0, len(params.Developer)+len(params.OMS)+1),
		Totals: Totals{Total: zero, Developer: zero, OMS: zero, Gas: zero},
	}
	charge := func(subtotal *onramp.Amount, payee Payee, rules []Rule) {
		for _, rule := range rules {
			if rule.appliesTo(params.Gross) {
				b.deduct(subtotal, Line{Payee: payee, Wallet: rule.Wallet, Amount: currency.Amount(rule.on(params.Gross).Round(places))})
			}
		}
	}
	charge(&b.Totals.Developer, PayeeDeveloper, params.Developer)
	charge(&b.Totals.OMS, PayeeOMS, params.OMS)
	switch gas := currency.Amount(params.Gas.RoundCeil(places)); {
	case params.SponsorGas:
		b.SponsorGasCost = new(gas)
	case gas.IsPositive():
		b.deduct(&b.Totals.Gas, Line{Payee: PayeeGas, Amount: gas})
	}

	b.Net = currency.Amount(params.Gross.Sub(b.Totals.Total.Decimal))
	if !b.Net.IsPositive() {
		return Breakdown{}, &onramp.Error{
			Code:    onramp.ErrFeesExceedAmount,
			Param:   "amount",
			Message: "fees of " + b.Totals.Total.String() + " leave nothing of " + b.Gross.String(),
		}
	}
	return b, nil
}

func (b *Breakdown) deduct(subtotal *onramp.Amount, line Line) {
	b.Lines = append(b.Lines, line)
	subtotal.Decimal = subtotal.Add(line.Amount.Decimal)
	b.Totals.Total.Decimal = b.Totals.Total.Add(line.Amount.Decimal)
}

// checkRules leaves the form of a wallet to [Rule.Validate], because it plays
// no part in the arithmetic, and must not stop the pricing of cash that is paid.
func checkRules(param string, rules []Rule, currency onramp.Currency) error {
	return check.EachFee(param, rules, func(r Rule) error {
		return cmp.Or(r.checkFigures(), check.SameCurrency("currency", r.Currency, currency))
	})
}
