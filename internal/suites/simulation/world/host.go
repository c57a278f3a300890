package world

import (
	"errors"
	"log/slog"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

const delayedAfter = 10 * time.Minute

// Host is one instance of the library, with all three flows.
type Host struct {
	Core         *onramp.Core
	Transactions *transaction.Service
	Till         *retail.Service
	CashIns      *cashin.Service
	Templates    *ordertemplate.Service
	CardOrders   *cardorder.Service
}

// ClockFunc lets a function be an [onramp.Clock].
type ClockFunc func() time.Time

// Now calls f.
func (f ClockFunc) Now() time.Time { return f() }

// NewHost wires an instance to the world's providers. The caller chooses its
// store, its clock and how it works.
func (w *World) NewHost(config onramp.Config) (*Host, error) {
	p := providers{w}
	config.Customers, config.ProviderTimeout, config.Logger = p, ProviderTimeout, slog.New(slog.DiscardHandler)
	transactions := transaction.Config{Deliverer: p, DelayedAfter: delayedAfter}
	if w.Rules.Screener {
		transactions.Screener = p
	}
	templates := ordertemplate.Config{DelayedAfter: delayedAfter}
	if w.Rules.Initiator {
		templates.Initiator = p
	}
	var (
		h      Host
		pricer *pricing.Pricer
		errs   [8]error
	)
	pricer, errs[0] = pricing.New(pricing.Config{
		Assets:  []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:   p,
		OMSFees: []fees.Rule{fees.Percentage(Cents(OMSPercent)), fees.Fixed(Cents(OMSFixedCents))},
	})
	h.Core, errs[1] = onramp.New(config)
	h.Transactions, errs[2] = transaction.New(h.Core, transactions)
	h.Till, errs[3] = retail.New(h.Core, retail.Config{Networks: w.networks(), Pricer: pricer})
	h.CashIns, errs[4] = cashin.New(h.Core, cashin.Config{})
	h.Templates, errs[5] = ordertemplate.New(h.Core, templates)
	h.CardOrders, errs[6] = cardorder.New(h.Core, w.cardConfig())
	errs[7] = p.subscribe(h.Core)
	return &h, errors.Join(errs[:]...)
}

func (w *World) networks() []retail.Network {
	var networks []retail.Network
	for _, name := range w.Rules.Networks {
		network := retail.Network{
			Name: name, Minimum: Cents(1_00), Maximum: Cents(200_00),
			CodeLifetime: CodeLifetime, RefreshWindow: w.Rules.RefreshWindow,
			HoldLifetime: w.Rules.HoldLifetime, Quarantine: Quarantine,
			ActiveTemplates: w.Rules.ActiveTemplates, Sealed: w.Rules.Sealed,
			Locations: retail.FixedLocations{{ID: name, Reference: name}},
			Codes:     providers{w},
		}
		if w.Rules.LimitCents > 0 {
			network.Limits = []retail.Limit{{Amount: Cents(w.Rules.LimitCents), Per: LimitPer}}
		}
		networks = append(networks, network)
	}
	return networks
}
