package main

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/onramp/onramp"
)

// newObserver returns an onramp.Config.Observer that feeds one histogram.
func newObserver(registry prometheus.Registerer) func(context.Context, onramp.Observation) {
	steps := prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "onramp_step_duration_seconds",
		Help:    "Commits, conflicts, provider calls and event deliveries.",
		Buckets: prometheus.ExponentialBuckets(0.001, 4, 9),
	}, []string{"type", "name", "outcome"})
	registry.MustRegister(steps)

	return func(_ context.Context, o onramp.Observation) {
		outcome := "ok"
		if o.Err != nil {
			outcome = "error"
		}
		steps.WithLabelValues(string(o.Type), o.Name, outcome).Observe(o.Duration.Seconds())
	}
}

// overdue asks at each scrape how late the oldest work of each kind is. A kind
// with nothing waiting has no sample.
type overdue struct {
	core *onramp.Core
	late *prometheus.Desc
}

func newOverdue(core *onramp.Core) overdue {
	return overdue{core, prometheus.NewDesc("onramp_overdue_seconds", "How long the oldest due work has waited.", []string{"kind"}, nil)}
}

func (o overdue) Describe(descs chan<- *prometheus.Desc) { descs <- o.late }

func (o overdue) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	waiting, err := o.core.Overdue(ctx)
	if err != nil {
		metrics <- prometheus.NewInvalidMetric(o.late, err)
	}
	for _, work := range waiting {
		metrics <- prometheus.MustNewConstMetric(o.late, prometheus.GaugeValue, work.Late.Seconds(), work.Kind)
	}
}
