package main

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/onramp/onramp"
)

// metrics is the core's observer. It counts commits, provider calls and webhooks,
// and serves the counts in Prometheus's text format. For histograms and traces,
// see examples/metrics.
type metrics struct {
	mu     sync.Mutex
	series map[string]tally
}

type tally struct {
	count int
	took  time.Duration
}

func (m *metrics) observe(_ context.Context, o onramp.Observation) {
	labels := fmt.Sprintf(`{type=%q,name=%q,failed="%t"}`, o.Type, o.Name, o.Err != nil)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.series[labels] = tally{m.series[labels].count + 1, m.series[labels].took + o.Duration}
}

func (m *metrics) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	m.mu.Lock()
	series := maps.Clone(m.series) // so that a slow reader holds up no commit
	m.mu.Unlock()
	w.Header().Set("Content-Type", "text/plain; version=0.0.4")
	fmt.Fprintln(w, "# TYPE onramp_step_seconds summary")
	for _, labels := range slices.Sorted(maps.Keys(series)) {
		fmt.Fprintf(w, "onramp_step_seconds_count%s %d\nonramp_step_seconds_sum%[1]s %[3]g\n", labels, series[labels].count, series[labels].took.Seconds())
	}
}
