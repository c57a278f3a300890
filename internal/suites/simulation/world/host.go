package world

import (
	"errors"
	"log/slog"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
)

const delayedAfter = 10 * time.Minute

// DefaultScreenAgainAfter is what the library does when it is not told.
const DefaultScreenAgainAfter = 10 * time.Minute

// The actors that an event has, unless an operator or a worker caused it.
const (
	FullActor = "full"
	LeanActor = "lean"
)

// Host is one instance of the library, with all three flows.
type Host struct {
	// Lean is a process from before a change of settings. It lacks the screener,
	// the initiator, payouts and the second network. Its rolling limit has a short
	// span, and its deliverer another name.
	Lean bool

	Core         *onramp.Core
	Transactions *transaction.Service
	Till         *retail.Service
	CashIns      *cashin.Service
	Templates    *ordertemplate.Service
	CardOrders   *cardorder.Service
	// Payouts is nil unless the rules have them.
	Payouts     *payout.Service
	Ledger      *ledger.Service
	Settlements *settlement.Service
}

// ClockFunc lets a function be an [onramp.Clock].
type ClockFunc func() time.Time

// Now calls f.
func (f ClockFunc) Now() time.Time { return f() }

// NewHost wires an instance to the world's providers. The caller chooses its
// store, its clock and how it works.
func (w *World) NewHost(config onramp.Config) (*Host, error) { return w.newHost(config, false) }

// NewLeanHost is NewHost for a host that is [Host.Lean].
func (w *World) NewLeanHost(config onramp.Config) (*Host, error) { return w.newHost(config, true) }

func (w *World) newHost(config onramp.Config, lean bool) (*Host, error) {
	p := providers{w}
	config.Customers, config.ProviderTimeout, config.Logger = p, ProviderTimeout, slog.New(slog.DiscardHandler)
	transactions := transaction.Config{DelayedAfter: delayedAfter}
	if transactions.Deliverer, transactions.DelivererName = w.custodian(lean); w.Rules.ScreenAgainAfter != DefaultScreenAgainAfter {
		transactions.ScreenAgainAfter = w.Rules.ScreenAgainAfter
	}
	if w.Rules.Screener && !lean {
		transactions.Screener = p
	}
	templates := ordertemplate.Config{DelayedAfter: delayedAfter}
	if w.Rules.Initiator && !lean {
		templates.Initiator = p
	}
	var policies []retail.Policy
	if w.Rules.Policy {
		policies = append(policies, p)
	}
	var (
		h      = Host{Lean: lean}
		pricer *pricing.Pricer
		errs   [11]error
	)
	pricer, errs[0] = newPricer(p)
	h.Core, errs[1] = onramp.New(config)
	h.Transactions, errs[2] = transaction.New(h.Core, transactions)
	h.Till, errs[3] = retail.New(h.Core, retail.Config{Networks: w.networks(lean), Pricer: pricer, Policies: policies})
	h.CashIns, errs[4] = cashin.New(h.Core, cashin.Config{})
	h.Templates, errs[5] = ordertemplate.New(h.Core, templates)
	h.CardOrders, errs[6] = cardorder.New(h.Core, w.cardConfig())
	errs[7] = p.subscribe(h.Core)
	h.Ledger, errs[8] = ledger.New(h.Core, ledger.Config{})
	h.Settlements, errs[9] = settlement.New(h.Core, settlement.Config{})
	if w.Rules.Payouts && !lean {
		h.Payouts, errs[10] = payout.New(h.Core, payoutConfig(pricer))
	}
	return &h, errors.Join(errs[:]...)
}

func (w *World) networks(lean bool) []retail.Network {
	var networks []retail.Network
	names, span := w.Rules.Networks, LimitPer
	if lean {
		names, span = names[:1], time.Minute
	}
	for _, name := range names {
		network := retail.Network{
			Name: name, Currency: CurrencyOf(name), Minimum: CashOn(name, 1_00), Maximum: CashOn(name, 200_00),
			CodeLifetime: CodeLifetime, RefreshWindow: w.Rules.RefreshWindow, HoldLifetime: w.Rules.HoldLifetime,
			ActiveTemplates: w.Rules.ActiveTemplates, Sealed: w.Rules.Sealed,
			Locations: retail.FixedLocations{{ID: name, Reference: name}},
		}
		if !w.Rules.DefaultCodes {
			network.Codes, network.Quarantine = providers{w}, w.Rules.Quarantine()
		}
		if w.Rules.LimitCents > 0 {
			network.Limits = []retail.Limit{{Amount: CashOn(name, w.Rules.LimitCents), Per: span}}
		}
		networks = append(networks, network)
	}
	return networks
}
