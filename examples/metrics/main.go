// Metrics feeds the core's observer, its backlog and its overdue work into
// Prometheus, and prints what a scrape would get. A host would serve the registry
// with promhttp, and load alerts.yml as a rule file.
//
// It is a module of its own, so that the library does not depend on Prometheus.
package main

import (
	"context"
	"errors"
	"io"
	"log"
	"os"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	registry := prometheus.NewRegistry()
	system, err := sandbox.New(sandbox.Config{Customize: func(w *sandbox.Wiring) {
		w.Core.Observer = newObserver(registry)
	}})
	if err != nil {
		return err
	}
	registry.MustRegister(newOverdue(system.Core), newBacklog(system.Core))

	if err := makeTraffic(ctx, system); err != nil {
		return err
	}
	families, err := registry.Gather()
	for _, family := range families {
		if _, err := expfmt.MetricFamilyToText(out, family); err != nil {
			return err
		}
	}
	return err
}

// makeTraffic creates a cash-in whose event a subscriber refuses, and leaves the
// retry waiting for a minute. A till also takes cash for a code that nobody has.
func makeTraffic(ctx context.Context, system *sandbox.System) error {
	refuse := webhook.Func(func(context.Context, onramp.Event) error { return errors.New("the ledger is closed") })
	if _, err := webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "ledger", Handler: refuse}}}); err != nil {
		return err
	}
	customer, err := system.World.AddCustomer(ctx)
	if err != nil {
		return err
	}
	at := sandbox.Locations(sandbox.GreenDot)[0]
	if _, err := system.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID:  customer.ID,
		Location:    cashin.Location{ID: at.ID, Reference: at.Reference},
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
	}); err != nil {
		return err
	}
	stray := retail.DepositParams{Network: sandbox.GreenDot, Reference: "till-1", Code: "0", Amount: decimal.NewFromInt(40)}
	if _, err := system.Till.Deposit(ctx, stray); err != nil {
		return err
	}
	if err := system.Core.RunDue(ctx); err != nil {
		return err
	}
	system.Clock.Advance(5*time.Second + time.Minute)
	return nil
}
