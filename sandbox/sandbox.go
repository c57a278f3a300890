// Package sandbox wires a whole working system on simulated providers, for
// demos and for a host's own tests. No real money moves in it.
//
// [New] is all that it takes. A test then scripts the providers through the
// [World], pays with [System.PayCash], moves time with [System.Advance], and reads
// events from a [Recorder]. To test a host's own wiring instead, take the simulated
// providers from [NewWorld].
//
// The world has OMS fees of 2 % + 1.00, and the Gnosis Pay preset for cards. It
// sells "usdc" on "polygon" (rate 1, no gas) and "eth" on "ethereum" (rate
// 0.0004, gas 1.50), on the networks [GreenDot] and [CornerShop]. [Tienda] takes
// pesos, and [Konbini] yen.
package sandbox

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// Config sets up a [System]. The zero value is ready to use.
type Config struct {
	// Store defaults to a new one in memory. The world is kept in it too, so
	// systems that share a store share their customers, chain and providers.
	Store store.Store
	// Clock defaults to one that stands still at noon UTC on 1 January 2026.
	Clock *Clock
	// Logger defaults to silence.
	Logger *slog.Logger
	// Customize may change any setting, or swap in a host's own provider,
	// before the services are built.
	Customize func(*Wiring)
}

// System is every service, on one core.
type System struct {
	Core         *onramp.Core
	Pricer       *pricing.Pricer
	Transactions *transaction.Service
	Till         *retail.Service
	CashIns      *cashin.Service
	Templates    *ordertemplate.Service
	CardOrders   *cardorder.Service
	// Payouts, Ledger and Settlements are nil unless the [Wiring] sets them.
	Payouts     *payout.Service
	Ledger      *ledger.Service
	Settlements *settlement.Service

	World *World
	Clock *Clock
}

// New returns a working system. It starts no goroutine: work is done by
// [System.Advance], or by the core's Run.
func New(config Config) (*System, error) {
	world := NewWorld(config.Store, config.Clock)
	s, wiring := &System{Clock: world.clock, World: world}, world.Wiring()
	wiring.Core.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	if config.Customize != nil {
		config.Customize(&wiring)
	}
	world.tokens = slices.Clone(wiring.CardOrders.Terms.Tokens)
	if err := s.build(&wiring); err != nil {
		return nil, err
	}
	s.followErasures(cmp.Or(wiring.Core.Logger, slog.Default()))
	return s, nil
}

func (s *System) build(w *Wiring) (err error) {
	if s.Core, err = onramp.New(w.Core); err != nil {
		return err
	}
	if w.OnCore != nil {
		if err := w.OnCore(s.Core); err != nil {
			return err
		}
	}
	if err := w.setPricer(); err != nil {
		return err
	}
	s.Pricer = w.Retail.Pricer
	if s.Transactions, err = transaction.New(s.Core, w.Transactions); err != nil {
		return err
	}
	if s.Till, err = retail.New(s.Core, w.Retail); err != nil {
		return err
	}
	if s.CashIns, err = cashin.New(s.Core, w.CashIns); err != nil {
		return err
	}
	if s.Templates, err = ordertemplate.New(s.Core, w.Templates); err != nil {
		return err
	}
	if s.CardOrders, err = cardorder.New(s.Core, w.CardOrders); err != nil {
		return err
	}
	if w.Payouts != nil {
		config := *w.Payouts
		if config.Fees != nil {
			config.Fees = new(*config.Fees)
			config.Fees.Pricer = cmp.Or(config.Fees.Pricer, s.Pricer)
		}
		if s.Payouts, err = payout.New(s.Core, config); err != nil {
			return err
		}
	}
	return s.buildBooks(w)
}

func (s *System) buildBooks(w *Wiring) (err error) {
	if w.Ledger != nil {
		if s.Ledger, err = ledger.New(s.Core, *w.Ledger); err != nil {
			return err
		}
	}
	if w.Settlements != nil {
		s.Settlements, err = settlement.New(s.Core, *w.Settlements)
	}
	return err
}

// Advance moves the clock on in one jump, and does all the work that is then
// due. With zero it only does the work.
func (s *System) Advance(ctx context.Context, by time.Duration) error {
	if err := cmp.Or(
		check.That(s.Clock != nil, "system", "must come from sandbox.New"),
		check.That(by >= 0, "advance", "must not be negative"),
	); err != nil {
		return err
	}
	s.Clock.Advance(by)
	return s.Core.RunDue(ctx)
}
