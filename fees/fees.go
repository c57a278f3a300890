// Package fees splits a sum of cash into fees and a net amount. It is pure
// arithmetic, and needs no store or service.
//
// Each fee is computed on the gross and rounded half up to the cent. Every
// total is the sum of its rounded lines, so a breakdown always adds up.
package fees

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Params is what [Calculate] works from. All amounts are in USD.
type Params struct {
	// Gross is the cash: positive, with at most two decimal places.
	Gross decimal.Decimal
	// Developer holds the fees of the app that made the sale, and OMS those of
	// the platform (the OMS) that it runs on.
	Developer []Rule
	OMS       []Rule
	// Gas is the cost of the on-chain delivery. It is rounded up to the cent.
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

// Line is one fee, rounded to the cent.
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

// Breakdown accounts for every cent of the gross: Gross = Totals.Total + Net.
type Breakdown struct {
	Gross onramp.Amount `json:"gross"`
	// Lines has one for each rule, in order, then one for any gas deducted.
	Lines  []Line        `json:"lines"`
	Totals Totals        `json:"totals"`
	Net    onramp.Amount `json:"net"`
	// SponsorGasCost is what the developer pays for gas, or nil if not sponsored.
	SponsorGasCost *onramp.Amount `json:"sponsorGasCost"`
}

// Calculate returns the breakdown, or [onramp.ErrFeesExceedAmount] if the fees
// leave nothing.
func Calculate(params Params) (Breakdown, error) {
	if err := cmp.Or(
		check.Cash("amount", params.Gross),
		check.Fees("developerFees", params.Developer),
		check.Fees("omsFees", params.OMS),
		check.NotNegative("gas", params.Gas),
	); err != nil {
		return Breakdown{}, err
	}

	b := Breakdown{Lines: make([]Line, 0, len(params.Developer)+len(params.OMS)+1)}
	b.Gross.Decimal = params.Gross
	for _, rule := range params.Developer {
		b.deduct(&b.Totals.Developer, PayeeDeveloper, rule.Wallet, rule.on(params.Gross))
	}
	for _, rule := range params.OMS {
		b.deduct(&b.Totals.OMS, PayeeOMS, rule.Wallet, rule.on(params.Gross))
	}
	switch gas := params.Gas.RoundCeil(2); {
	case params.SponsorGas:
		b.SponsorGasCost = &onramp.Amount{Decimal: gas}
	case gas.IsPositive():
		b.deduct(&b.Totals.Gas, PayeeGas, "", gas)
	}

	b.Net.Decimal = params.Gross.Sub(b.Totals.Total.Decimal)
	if !b.Net.IsPositive() {
		return Breakdown{}, &onramp.Error{
			Code:    onramp.ErrFeesExceedAmount,
			Param:   "amount",
			Message: "fees of " + b.Totals.Total.String() + " leave nothing of " + b.Gross.String(),
		}
	}
	return b, nil
}

func (b *Breakdown) deduct(subtotal *onramp.Amount, payee Payee, wallet string, fee decimal.Decimal) {
	b.Lines = append(b.Lines, Line{Payee: payee, Wallet: wallet, Amount: onramp.Amount{Decimal: fee}})
	subtotal.Decimal = subtotal.Add(fee)
	b.Totals.Total.Decimal = b.Totals.Total.Add(fee)
}
