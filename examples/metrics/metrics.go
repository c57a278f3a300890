package main

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/onramp/onramp"
)

// timeSteps returns an observer that feeds one histogram.
func timeSteps(meter metric.Meter) (func(context.Context, onramp.Observation), error) {
	steps, err := meter.Float64Histogram("onramp.step.duration", metric.WithUnit("s"),
		metric.WithDescription("Commits, conflicts, provider calls and event deliveries."),
		metric.WithExplicitBucketBoundaries(0.001, 0.004, 0.016, 0.064, 0.256, 1, 4, 16, 64))
	return func(ctx context.Context, o onramp.Observation) {
		outcome := "ok"
		if o.Err != nil {
			outcome = "error"
		}
		steps.Record(ctx, o.Duration.Seconds(), metric.WithAttributes(
			attribute.String("type", string(o.Type)), attribute.String("name", o.Name), attribute.String("outcome", outcome)))
	}, err
}

// watchBacklog asks at each scrape what waits for a person, a provider or a worker.
// Every queue has a sample, even an empty one. If the store is down none has, and
// an alert says so.
func watchBacklog(meter metric.Meter, core *onramp.Core) error {
	items, itemsErr := meter.Int64ObservableGauge("onramp.backlog.items",
		metric.WithDescription("How many items wait in a queue, up to 500."))
	oldest, oldestErr := meter.Float64ObservableGauge("onramp.backlog.oldest", metric.WithUnit("s"),
		metric.WithDescription("How long a queue's oldest item has waited."))
	late, lateErr := meter.Float64ObservableGauge("onramp.overdue", metric.WithUnit("s"),
		metric.WithDescription("How long the oldest due work of a kind has waited."))

	_, err := meter.RegisterCallback(func(ctx context.Context, observer metric.Observer) error {
		ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
		defer cancel()
		queues, backlogErr := core.Backlog(ctx)
		for _, q := range queues {
			queue := metric.WithAttributes(attribute.String("queue", string(q.Queue)))
			observer.ObserveInt64(items, int64(q.Count), queue)
			observer.ObserveFloat64(oldest, q.Age.Seconds(), queue)
		}
		overdue, overdueErr := core.Overdue(ctx)
		for _, work := range overdue {
			observer.ObserveFloat64(late, work.Late.Seconds(), metric.WithAttributes(attribute.String("kind", work.Kind)))
		}
		return errors.Join(backlogErr, overdueErr)
	}, items, oldest, late)
	return errors.Join(itemsErr, oldestErr, lateErr, err)
}
