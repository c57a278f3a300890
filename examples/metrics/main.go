// Metrics connects the core to OpenTelemetry. It makes one purchase, and prints its
// trace and what a Prometheus scrape would get. A host would send the spans to its
// collector, serve the registry with promhttp, and load alerts.yml as a rule file.
//
// It is a module of its own, so that the library does not depend on OpenTelemetry.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"
	"github.com/shopspring/decimal"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.opentelemetry.io/otel/trace"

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
	registry, spans := prometheus.NewRegistry(), tracetest.NewSpanRecorder()
	exporter, err := otelprometheus.New(otelprometheus.WithRegisterer(registry), otelprometheus.WithoutScopeInfo())
	if err != nil {
		return err
	}
	meter := sdkmetric.NewMeterProvider(sdkmetric.WithReader(exporter)).Meter("onramp")
	tracer := sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans)).Tracer("onramp")

	timeStep, err := timeSteps(meter)
	if err != nil {
		return err
	}
	traceStep := traceSteps(tracer)
	system, err := sandbox.New(sandbox.Config{Customize: func(w *sandbox.Wiring) {
		w.Core.Propagator = traceparent{}
		w.Core.Observer = func(ctx context.Context, o onramp.Observation) {
			timeStep(ctx, o)
			traceStep(ctx, o)
		}
	}})
	if err != nil {
		return err
	}
	if err := errors.Join(watchBacklog(meter, system.Core), makeTraffic(ctx, system, tracer)); err != nil {
		return err
	}

	for _, span := range spans.Ended() {
		fmt.Fprintln(out, "# trace", span.SpanContext().TraceID(), span.Name())
	}
	families, err := registry.Gather()
	for _, family := range families {
		if _, err := expfmt.MetricFamilyToText(out, family); err != nil {
			return err
		}
	}
	return err
}

// makeTraffic makes a purchase whose last event a subscriber refuses, and leaves the
// retry waiting for a minute. A till also takes cash for a code that nobody has.
func makeTraffic(ctx context.Context, system *sandbox.System, tracer trace.Tracer) error {
	if _, err := webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{{
		Name: "ledger", Events: []string{"transaction.*.completed"},
		Handler: webhook.Func(func(context.Context, onramp.Event) error { return onramp.SafeError("the ledger is closed") }),
	}}}); err != nil {
		return err
	}
	customer, err := system.World.AddCustomer(ctx)
	if err != nil {
		return err
	}
	at := sandbox.Locations(sandbox.GreenDot)[0]
	cashIn, err := system.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID:  customer.ID,
		Location:    cashin.Location{ID: at.ID, Reference: at.Reference},
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
	})
	if err != nil {
		return err
	}

	request, span := tracer.Start(ctx, "the till's request") // as a host's HTTP middleware would
	cash := retail.DepositParams{Network: sandbox.GreenDot, Reference: "till-1", Code: cashIn.Instructions.Code, LocationID: at.ID, Amount: decimal.NewFromInt(200)}
	_, paidErr := system.Till.Deposit(request, cash)
	span.End()

	cash.Reference, cash.Code = "till-2", "0"
	_, strayErr := system.Till.Deposit(ctx, cash)
	err = errors.Join(paidErr, strayErr, system.Core.RunDue(ctx))
	system.Clock.Advance(5*time.Second + time.Minute)
	return err
}
