package main

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/onramp/onramp"
)

// backlog asks at each scrape what waits for a person or a provider. Every queue
// has a sample, even an empty one.
type backlog struct {
	core       *onramp.Core
	items, age *prometheus.Desc
}

func newBacklog(core *onramp.Core) backlog {
	return backlog{
		core:  core,
		items: prometheus.NewDesc("onramp_backlog_items", "How many items wait in a queue, up to 500.", []string{"queue"}, nil),
		age:   prometheus.NewDesc("onramp_backlog_oldest_seconds", "How long a queue's oldest item has waited.", []string{"queue"}, nil),
	}
}

func (b backlog) Describe(descs chan<- *prometheus.Desc) {
	descs <- b.items
	descs <- b.age
}

func (b backlog) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	queues, err := b.core.Backlog(ctx)
	if err != nil {
		metrics <- prometheus.NewInvalidMetric(b.items, err)
	}
	for _, q := range queues {
		metrics <- prometheus.MustNewConstMetric(b.items, prometheus.GaugeValue, float64(q.Count), string(q.Queue))
		metrics <- prometheus.MustNewConstMetric(b.age, prometheus.GaugeValue, q.Age.Seconds(), string(q.Queue))
	}
}
