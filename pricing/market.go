package pricing

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
)

// Market holds the terms for cash in a currency other than dollars. Every asset
// is on sale in every market.
type Market struct {
	Currency onramp.Currency
	// OMSFees are the platform's fees, in this currency. If nil they are those of
	// [Config], which must then be plain percentages. An empty list means no fees.
	OMSFees []fees.Rule
	// Bounds are required for each asset, unless the rates are [FixedRates]. A key
	// is an asset's code, as in "usdc", or for one network only, "usdc/polygon".
	Bounds map[string]Bounds
}

// Bounds say, inclusively, how much of an asset one unit of a currency may buy.
// A quote outside them counts as no answer. For USDC between 12.50 and 25 pesos,
// they are 0.04 and 0.08.
type Bounds struct {
	MinRate decimal.Decimal
	MaxRate decimal.Decimal
}

func (b Bounds) faults() []error {
	least, most := check.NotNegative("MinRate", b.MinRate), check.NotNegative("MaxRate", b.MaxRate)
	if least == nil && most == nil {
		least = check.That(b.MaxRate.IsZero() || b.MinRate.LessThanOrEqual(b.MaxRate), "MinRate", "must not be above MaxRate")
	}
	return []error{least, most}
}

func (b Bounds) complete() bool { return b.MinRate.IsPositive() && b.MaxRate.IsPositive() }

func (b Bounds) check(rate decimal.Decimal) error {
	switch {
	case rate.LessThan(b.MinRate):
		return onramp.SafeError(fmt.Sprintf("the rate %s is below MinRate %s", rate, b.MinRate))
	case b.MaxRate.IsPositive() && rate.GreaterThan(b.MaxRate):
		return onramp.SafeError(fmt.Sprintf("the rate %s is above MaxRate %s", rate, b.MaxRate))
	}
	return nil
}

// market is what a pricer knows of one currency, dollars included.
type market struct {
	omsFees []fees.Rule
	bounds  map[string]Bounds // by Asset.key
	// closed says why nothing can be sold for the currency, if that is so.
	closed error
}

const needsBounds = "needs both MinRate and MaxRate, since the rates are live"

func (c Config) hasRates() bool { return check.Provider("Rates", c.Rates) == nil }

func (c Config) ratesAreLive() bool {
	switch c.Rates.(type) {
	case FixedRates, *FixedRates:
		return false
	}
	return c.hasRates()
}

// dollars returns the market that the assets and Config.OMSFees describe.
func (c Config) dollars(assets []Asset) market {
	m := market{omsFees: slices.Clone(c.OMSFees), bounds: map[string]Bounds{}}
	for i, asset := range assets {
		m.bounds[asset.key()] = asset.bounds()
		if c.ratesAreLive() && !asset.bounds().complete() {
			m.closed = cmp.Or(m.closed, check.Invalid(fmt.Sprintf("Assets[%d]", i), needsBounds))
		}
	}
	return m
}

// open returns the market, and all that it lacks.
func (m Market) open(config Config, assets []Asset) (market, []error) {
	if err := cmp.Or(
		check.Currency("Currency", m.Currency),
		check.That(!m.Currency.IsZero(), "Currency", "must not be dollars, whose terms are Config.OMSFees and each asset's own bounds"),
	); err != nil {
		return market{}, []error{err}
	}
	opened := market{omsFees: slices.Clone(m.OMSFees), bounds: map[string]Bounds{}}
	faults := []error{checkFees("OMSFees", m.OMSFees, m.Currency)}
	if m.OMSFees == nil {
		opened.omsFees = slices.Clone(config.OMSFees)
		faults = append(faults, check.That(!slices.ContainsFunc(config.OMSFees, statesSums), "OMSFees",
			"is required in "+m.Currency.String()+", since Config.OMSFees has sums in dollars"))
	}
	for _, key := range slices.Sorted(maps.Keys(m.Bounds)) {
		param := fmt.Sprintf("Bounds[%q]", key)
		faults = append(faults, check.That(slices.ContainsFunc(assets, func(a Asset) bool {
			return check.Fold(key) == a.Code || check.Fold(key) == a.key()
		}), param, "names no asset on sale"))
		for _, err := range m.Bounds[key].faults() {
			faults = append(faults, check.Under(param, err))
		}
	}
	for _, asset := range assets {
		bounds, _ := lookUp(m.Bounds, asset.key(), asset.Code)
		opened.bounds[asset.key()] = bounds
		faults = append(faults, check.That(!config.ratesAreLive() || bounds.complete(), fmt.Sprintf("Bounds[%q]", asset.Code), needsBounds))
		if rates, ok := config.Rates.(Coverage); ok && config.hasRates() {
			if err := rates.Covers(asset, m.Currency); err != nil {
				faults = append(faults, check.Invalid("Currency", "cannot be quoted: %v", err))
			}
		}
	}
	return opened, faults
}

// statesSums reports whether a rule means something else in another currency.
func statesSums(r fees.Rule) bool {
	return r.Currency != "" || slices.ContainsFunc([]decimal.Decimal{r.Amount, r.Min, r.Max, r.From, r.Below}, decimal.Decimal.IsPositive)
}

func checkFees(param string, rules []fees.Rule, currency onramp.Currency) error {
	return check.EachFee(param, rules, func(r fees.Rule) error {
		return cmp.Or(r.Validate(), check.SameCurrency("currency", r.Currency, currency))
	})
}

// lookUp returns the value under the first of the keys that is there, in any
// letter case. It takes a key's greatest spelling, so that the order of the map
// decides nothing.
func lookUp[V any](values map[string]V, keys ...string) (value V, ok bool) {
	for _, key := range keys {
		found := ""
		for spelling := range values {
			if spelling > found && check.Fold(spelling) == key {
				found = spelling
			}
		}
		if found != "" {
			return values[found], true
		}
	}
	return value, false
}
