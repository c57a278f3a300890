package retail

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/pricing"
)

// Network is a group of shops whose tills take cash. In JSON it is called the
// provider.
type Network struct {
	// Name ignores case and outer spaces. It is stored, so it must never change.
	Name string
	// Currency is that of all the network's cash, and of the amounts below: dollars
	// by default. Like the name, it must never change.
	Currency onramp.Currency
	// Minimum and Maximum bound one payment, inclusively. Maximum is required.
	Minimum decimal.Decimal
	Maximum decimal.Decimal
	// Limits bound what one customer pays on this network over time, across both
	// flows. [onramp.Customer] has the limits that span networks.
	Limits []Limit
	// SecondPersonAbove is the most cash that one operator can apply or return alone:
	// twice Maximum by default.
	SecondPersonAbove decimal.Decimal
	// StoreFee is what the shop charges on top of the cash, such as 3.95. Cash-ins
	// and templates show it. It changes no price, and tills report amounts without it.
	StoreFee decimal.Decimal

	// CodeLifetime is how long a code can be paid: one hour by default.
	CodeLifetime time.Duration
	// RefreshWindow is how long after that a cash-in can still be refreshed.
	RefreshWindow time.Duration
	// HoldLifetime is how long an authorization stands: 12 hours by default.
	HoldLifetime time.Duration
	// Quarantine is how long an expired code is kept from being issued again, so
	// that an old slip does not buy crypto for a stranger: 90 days by default. It
	// is required with codes of under nine digits, and with a host's own Codes.
	Quarantine time.Duration

	// ActiveTemplates is how many active templates a customer may have: one by default.
	ActiveTemplates int
	// Sealed templates cannot be updated.
	Sealed bool
	// AnyLocation lets a cash-in be paid at a shop other than the one it names.
	AnyLocation bool

	// Locations finds the network's shops. Without it there are no cash-ins,
	// only templates.
	Locations LocationFinder
	// Codes issues the network's codes: [RandomCodes] by default.
	Codes CodeIssuer
}

// Limit is the most that a customer may pay within any span of time, in the
// network's currency.
type Limit struct {
	Amount decimal.Decimal
	Per    time.Duration
}

// GreenDot returns settings that model Green Dot's rules: at most 500.00, codes
// that last an hour, and one sealed template at a time. It is no adapter for
// Green Dot's API.
func GreenDot(locations LocationFinder) Network {
	return Network{
		Name:            "greendot",
		Maximum:         decimal.NewFromInt(500),
		CodeLifetime:    time.Hour,
		ActiveTemplates: 1,
		Sealed:          true,
		Locations:       locations,
	}
}

// maxActiveTemplates bounds the records that creating a template reads.
const maxActiveTemplates = 100

func (n Network) faults(pricer *pricing.Pricer) []error {
	currency := check.Currency("Currency", n.Currency)
	if currency == nil && pricer != nil {
		currency = pricer.CheckCurrency(n.Currency)
	}
	minimum, maximum := check.SumIn("Minimum", n.Minimum, n.Currency), check.CashIn("Maximum", n.Maximum, n.Currency)
	if minimum == nil && maximum == nil {
		minimum = check.That(n.Minimum.LessThanOrEqual(n.Maximum), "Minimum", "must not be above Maximum")
	}
	faults := []error{
		check.Required("Name", n.Name), currency, minimum, maximum,
		check.SumIn("SecondPersonAbove", n.SecondPersonAbove, n.Currency),
		check.SumIn("StoreFee", n.StoreFee, n.Currency),
		check.OptionalProvider("Locations", n.Locations),
		check.OptionalProvider("Codes", n.Codes),
		check.Duration("CodeLifetime", n.CodeLifetime),
		check.Duration("RefreshWindow", n.RefreshWindow),
		check.Duration("HoldLifetime", n.HoldLifetime),
		check.Duration("Quarantine", n.Quarantine),
		check.That(n.ActiveTemplates >= 0 && n.ActiveTemplates <= maxActiveTemplates, "ActiveTemplates", "must be from 1 to 100"),
		n.checkCodes(),
	}
	for i, limit := range n.Limits {
		param := fmt.Sprintf("Limits[%d]", i)
		faults = append(faults,
			check.Under(param, check.CashIn("Amount", limit.Amount, n.Currency)),
			check.Under(param, cmp.Or(check.That(limit.Per != 0, "Per", "is required"), check.Duration("Per", limit.Per))))
	}
	return faults
}

// checkCodes knows a safe quarantine only for codes that it knows to be plentiful.
func (n Network) checkCodes() error {
	random, isRandom := asRandom(n.Codes)
	if err := random.check(); err != nil {
		return check.Under("Codes", err)
	}
	return check.That(n.Quarantine != 0 || isRandom && random.cashInDigits() >= defaultDigits, "Quarantine",
		"is required with codes of under nine digits or your own issuer: say how long an expired code is kept from other customers")
}

func (n Network) withDefaults() Network {
	n.Name = check.Fold(n.Name)
	n.Currency = onramp.Currency(n.Currency.String())
	n.Limits = append([]Limit(nil), n.Limits...)
	n.CodeLifetime = cmp.Or(n.CodeLifetime, time.Hour)
	n.HoldLifetime = cmp.Or(n.HoldLifetime, 12*time.Hour)
	n.Quarantine = cmp.Or(n.Quarantine, 90*24*time.Hour)
	n.ActiveTemplates = cmp.Or(n.ActiveTemplates, 1)
	if n.SecondPersonAbove.IsZero() {
		n.SecondPersonAbove = n.Maximum.Add(n.Maximum)
	}
	if n.Codes == nil {
		n.Codes = RandomCodes{}
	}
	return n
}

func (n Network) storeFee() *onramp.Amount {
	if n.StoreFee.IsZero() {
		return nil
	}
	return new(n.Currency.Amount(n.StoreFee))
}

// outOfRange returns the reason why the network does not take an amount, if any.
func (n Network) outOfRange(amount decimal.Decimal) Reason {
	switch {
	case amount.GreaterThan(n.Maximum):
		return ReasonAboveMaximum
	case amount.LessThan(n.Minimum):
		return ReasonBelowMinimum
	}
	return ""
}
