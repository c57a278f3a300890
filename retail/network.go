package retail

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Network is a chain of stores whose tills take cash. In JSON it is called the
// provider.
type Network struct {
	// Name ignores case and outer spaces. It is stored, so it must never change.
	Name string
	// Minimum and Maximum bound one payment, inclusively. Maximum is required.
	Minimum decimal.Decimal
	Maximum decimal.Decimal
	// Limits bound what one customer pays on this network over time, across both
	// flows. [onramp.Customer] has the limits that span networks.
	Limits []Limit
	// StoreFee is what the store charges on top of the cash, such as 3.95. Cash-ins
	// and templates show it. It changes no price, and tills report amounts without it.
	StoreFee decimal.Decimal

	// CodeLifetime is how long a code can be paid: one hour by default.
	CodeLifetime time.Duration
	// RefreshWindow is how long after that a cash-in can still be refreshed.
	RefreshWindow time.Duration
	// HoldLifetime is how long an authorization stands: 12 hours by default.
	HoldLifetime time.Duration
	// Quarantine is how long an expired code is kept from being issued again, so
	// that late cash is not credited to a stranger: 72 hours by default.
	Quarantine time.Duration

	// ActiveTemplates is how many active templates a customer may have: one by default.
	ActiveTemplates int
	// Sealed templates cannot be updated.
	Sealed bool
	// AnyLocation lets a cash-in be paid at a store other than the one it names.
	AnyLocation bool

	// Locations finds the network's stores. Without it there are no cash-ins,
	// only templates.
	Locations LocationFinder
	// Codes issues the network's codes: [RandomCodes] by default.
	Codes CodeIssuer
}

// Limit is the most that a customer may pay within any span of time.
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

func (n Network) faults() []error {
	minimum, maximum := check.Cents("Minimum", n.Minimum), check.Cash("Maximum", n.Maximum)
	if minimum == nil && maximum == nil {
		minimum = check.That(n.Minimum.LessThanOrEqual(n.Maximum), "Minimum", "must not be above Maximum")
	}
	faults := []error{
		check.Required("Name", n.Name), minimum, maximum,
		check.Cents("StoreFee", n.StoreFee),
		check.OptionalProvider("Locations", n.Locations),
		check.OptionalProvider("Codes", n.Codes),
		check.Duration("CodeLifetime", n.CodeLifetime),
		check.Duration("RefreshWindow", n.RefreshWindow),
		check.Duration("HoldLifetime", n.HoldLifetime),
		check.Duration("Quarantine", n.Quarantine),
		check.That(n.ActiveTemplates >= 0 && n.ActiveTemplates <= maxActiveTemplates, "ActiveTemplates", "must be from 1 to 100"),
	}
	if random, ok := n.Codes.(RandomCodes); ok {
		faults = append(faults, check.Under("Codes", random.check()))
	}
	for i, limit := range n.Limits {
		param := fmt.Sprintf("Limits[%d]", i)
		faults = append(faults,
			check.Under(param, check.Cash("Amount", limit.Amount)),
			check.Under(param, cmp.Or(check.That(limit.Per != 0, "Per", "is required"), check.Duration("Per", limit.Per))))
	}
	return faults
}

func (n Network) withDefaults() Network {
	n.Name = check.Fold(n.Name)
	n.Limits = append([]Limit(nil), n.Limits...)
	n.CodeLifetime = cmp.Or(n.CodeLifetime, time.Hour)
	n.HoldLifetime = cmp.Or(n.HoldLifetime, 12*time.Hour)
	n.Quarantine = cmp.Or(n.Quarantine, 72*time.Hour)
	n.ActiveTemplates = cmp.Or(n.ActiveTemplates, 1)
	if n.Codes == nil {
		n.Codes = RandomCodes{}
	}
	return n
}

func (n Network) storeFee() *onramp.Amount {
	if n.StoreFee.IsZero() {
		return nil
	}
	return &onramp.Amount{Decimal: n.StoreFee}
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
