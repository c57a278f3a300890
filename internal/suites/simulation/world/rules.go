package world

import (
	"fmt"
	"math/rand/v2"
	"time"
)

// The terms of every world. Times are short, so that a run outlives them.
const (
	ProviderTimeout = 2 * time.Second
	PollInterval    = 3 * time.Second
	CodeLifetime    = 40 * time.Minute
	LimitPer        = 3 * time.Hour

	// A purchase costs two percentages of its gross, a fixed fee, and gas.
	DeveloperPercent = 1
	OMSPercent       = 2
	OMSFixedCents    = 100
	GasCents         = 3

	// DeclinedCents is the amount that a policy declines.
	DeclinedCents = 60_00

	CardPriceCents = 3023
)

// Rules are the settings that vary from one world to the next.
type Rules struct {
	Screener, Initiator, Sealed bool
	ActiveTemplates             int
	// LimitCents is the rolling limit of each network, or zero for none.
	LimitCents int64
	// CustomerLimitCents is each customer's own, on all networks of a currency together.
	CustomerLimitCents int64
	// NoYenLimit gives customers that limit in dollars alone, so that they cannot pay yen.
	NoYenLimit                  bool
	RefreshWindow, HoldLifetime time.Duration
	Customers                   int
	Networks                    []string
	// Codes is how many different codes there are.
	Codes int
	// CheckedCodes replaces them with the library's own, which have a check digit.
	CheckedCodes bool
	// DefaultCodes also leaves their length and their quarantine to the library.
	DefaultCodes bool
	// Skew is the most that a host's clock differs from the true time.
	Skew time.Duration
	// Mix weighs shoppers, tills, card customers and operators.
	Mix [4]int

	Webhooks, Policy bool
	// WildRates has the market sometimes quote a rate that is out of bounds.
	WildRates bool
	// Cancels gives the custodian a look-up and a cancel.
	Cancels          bool
	ScreenAgainAfter time.Duration
	// Uneven lets some processes be [Host.Lean], and HostTx lets calls join a host's transaction.
	Uneven, HostTx bool
	// Settlements has the networks send files, and pay for them.
	Settlements bool
	// Payouts sends fees, card money and sweeps through the custodian.
	Payouts bool
	// Restore ends the run by going back to a backup.
	Restore bool

	CardRules
}

// DrawRules returns a random set of rules.
func DrawRules(r *rand.Rand) Rules {
	rules := Rules{
		Screener:        pick(r, true, true, false),
		Initiator:       pick(r, true, false),
		Sealed:          pick(r, true, false, false),
		ActiveTemplates: pick(r, 1, 1, 2),
		LimitCents:      pick[int64](r, 0, 150_00, 300_00),
		RefreshWindow:   pick(r, 0, 30*time.Minute),
		HoldLifetime:    pick(r, 10*time.Minute, 90*time.Minute),
		CardRules:       drawCardRules(r),
		Customers:       pick(r, 1, 2, 3),
		Networks:        pick(r, []string{"north"}, []string{"north"}, []string{"north", "south"}, []string{YenNetwork}, []string{"north", YenNetwork}),
		Codes:           pick(r, 4, 12, 40),
		Skew:            pick(r, 0, 5*time.Second, 20*time.Minute),
		Mix:             pick(r, [4]int{2, 8, 0, 3}, [4]int{1, 7, 0, 6}, [4]int{0, 0, 1, 0}, [4]int{3, 7, 5, 3}),

		CustomerLimitCents: pick[int64](r, 0, 0, 160_00),
		NoYenLimit:         pick(r, true, false, false, false),
		CheckedCodes:       pick(r, true, false, false, false),
		Webhooks:           pick(r, true, false, false, false),
		WildRates:          pick(r, true, false),
		Policy:             pick(r, true, false, false),
		Cancels:            pick(r, true, true, true, false),
		ScreenAgainAfter:   pick(r, DefaultScreenAgainAfter, time.Minute),
		Uneven:             pick(r, true, false, false),
		HostTx:             pick(r, true, false, false),
	}
	if rules.CustomerLimitCents > 0 && len(rules.Networks) == 1 {
		rules.LimitCents = 0 // whose guard would stand in for the customer's
	}
	rules.DefaultCodes = rules.CheckedCodes && rules.Codes > 4
	rules.Restore = rules.Cancels && rules.Mix[1] > 0 && pick(r, true, false, false)
	rules.Settlements = rules.Mix[1] > 0 && pick(r, true, false, false)
	rules.Payouts = pick(r, true, false, false)
	return rules
}

// Quarantine is how long an expired code is kept from other customers.
func (r Rules) Quarantine() time.Duration {
	if r.DefaultCodes {
		return 90 * 24 * time.Hour
	}
	return 2 * time.Hour
}

// Address is the wallet from which a customer pays, and to which crypto goes.
func Address(customer string) string { return fmt.Sprintf("0x%040x", customer) }

func (w *World) someCustomer() string { return fmt.Sprint("cust-", w.rand.IntN(w.Rules.Customers)) }
