package webhook_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

// withCashIn returns a sandbox in which a cash-in has just been created.
func withCashIn(ctx context.Context) *sandbox.System {
	system, err := sandbox.New(sandbox.Config{})
	if err != nil {
		log.Fatal(err)
	}
	customer, err := system.World.AddCustomer(ctx)
	if err != nil {
		log.Fatal(err)
	}
	at := sandbox.Locations(sandbox.GreenDot)[0]
	if _, err := system.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID:  customer.ID,
		Location:    cashin.Location{ID: at.ID, Reference: at.Reference},
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
	}); err != nil {
		log.Fatal(err)
	}
	return system
}

func advance(ctx context.Context, system *sandbox.System, by time.Duration) {
	if err := system.Advance(ctx, by); err != nil {
		log.Fatal(err)
	}
}

func ExampleTyped() {
	ctx := context.Background()
	system := withCashIn(ctx)

	_, err := webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{{
		Name:   "notifications",
		Events: []string{"cash_in.*"},
		View:   onramp.CustomerView,
		Handler: webhook.Typed(func(_ context.Context, event onramp.Event, cashIn cashin.CashIn) error {
			fmt.Println(event.Name, cashIn.Status)
			return nil
		}),
	}}})
	if err != nil {
		log.Fatal(err)
	}

	advance(ctx, system, 0)
	advance(ctx, system, time.Hour)
	// Output:
	// cash_in.created pending
	// cash_in.expired expired
}

func ExampleVerifier() {
	ctx := context.Background()
	system := withCashIn(ctx)
	secret := webhook.NewSecret()

	verifier, err := webhook.NewVerifier(webhook.VerifierConfig{Secrets: []string{secret}})
	if err != nil {
		log.Fatal(err)
	}
	receive := func(w http.ResponseWriter, r *http.Request) {
		event, err := verifier.Event(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		fmt.Println("verified", event.Name)
	}
	server := httptest.NewServer(http.HandlerFunc(receive))

	backend := webhook.Subscriber{
		Name:    "backend",
		Handler: webhook.Endpoint{URL: server.URL, Secrets: []string{secret}},
	}
	if _, err := webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{backend}}); err != nil {
		log.Fatal(err)
	}
	advance(ctx, system, 0)
	server.Close()
	// Output: verified cash_in.created
}

func ExampleService_Redeliver() {
	ctx := context.Background()
	system := withCashIn(ctx)
	var outage error = onramp.SafeError("the ledger is closed")
	webhooks, err := webhook.New(system.Core, webhook.Config{
		Retries: []time.Duration{time.Minute},
		Subscribers: []webhook.Subscriber{{Name: "ledger", Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
			if outage == nil {
				fmt.Println("booked", event.Name)
			}
			return outage
		})}},
	})
	if err != nil {
		log.Fatal(err)
	}
	advance(ctx, system, 0)
	advance(ctx, system, time.Minute)
	outage = nil

	for dead, err := range webhooks.All(ctx, webhook.ListParams{Status: webhook.StatusDead}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(dead.Subscriber, dead.Attempts, dead.Reason)
		if _, err := webhooks.Redeliver(ctx, dead.EventID, webhook.RedeliverParams{Subscriber: dead.Subscriber}); err != nil {
			log.Fatal(err)
		}
	}

	advance(ctx, system, 0)
	// Output:
	// ledger 2 the ledger is closed
	// booked cash_in.created
}
