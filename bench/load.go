package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

// footprint runs first, before any peer has used the process's memory.
func (l *lab) footprint(ctx context.Context, figures report) error {
	n := l.count(20_000)
	h, err := l.host(ctx, "footprint")
	if err != nil {
		return err
	}
	if figures["memory_mib"], err = peakMemory(func() error {
		_, err := h.purchases(ctx, callers, n)
		return err
	}); err != nil {
		return err
	}
	size, err := l.number(ctx, "SELECT pg_total_relation_size('footprint.onramp_records')")
	if err != nil {
		return err
	}
	figures["bytes_per_purchase"] = float64(size / n)
	return l.drop(ctx, "footprint")
}

func (l *lab) sqlite(ctx context.Context, figures report) error {
	dir, err := os.MkdirTemp("", "onramp-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	st, err := sqlite.Open(ctx, filepath.Join(dir, "onramp.db"))
	if err != nil {
		return err
	}
	defer st.Close()
	h, err := newHost(st)
	if err != nil {
		return err
	}
	rates, err := takeTurns(ctx, 1, 7,
		side{"one", func(ctx context.Context) (float64, error) { return h.purchases(ctx, 1, l.count(1500)) }},
		side{"many", func(ctx context.Context) (float64, error) { return h.purchases(ctx, callers, l.count(3000)) }})
	if err != nil {
		return err
	}
	figures["sqlite_1_per_s"], figures["sqlite_16_per_s"] = rates.median("one"), rates.median("many")
	figures["sqlite_16_vs_1"] = rates.ratio("many", "one")
	return nil
}

// authorize times the authorizations of purchases that arrive on a schedule,
// each in its own goroutine, so that a stall does not thin out the load.
func (l *lab) authorize(ctx context.Context, figures report) error {
	n := l.count(3000)
	h, err := l.host(ctx, "authorize")
	if err != nil {
		return err
	}
	var (
		mu   sync.Mutex
		took []float64
	)
	buy := func(ctx context.Context) error {
		payment, err := h.create(ctx)
		if err != nil {
			return err
		}
		began := time.Now()
		if deposit, err := h.Till.Authorize(ctx, retail.AuthorizeParams(payment)); err != nil || deposit.Status != retail.StatusAuthorized {
			return fmt.Errorf("an authorization is %q: %w", deposit.Status, err)
		}
		milliseconds := time.Since(began).Seconds() * 1000
		mu.Lock()
		took = append(took, milliseconds)
		mu.Unlock()
		return h.deposit(ctx, payment)
	}
	latencies := results{}
	ratios, err := takeTurns(ctx, 1, 5, side{"p99/p50", func(ctx context.Context) (float64, error) {
		full, err := h.timed(ctx, n, func() error { return share(ctx, callers, n, buy) })
		if err != nil {
			return 0, err
		}
		took = nil
		if _, err := h.timed(ctx, n, func() error { return pace(ctx, full/2, n, buy) }); err != nil {
			return 0, err
		}
		p50, p99 := quantile(took, 0.5), quantile(took, 0.99)
		latencies["p50"], latencies["p99"] = append(latencies["p50"], p50), append(latencies["p99"], p99)
		return p99 / p50, nil
	}})
	if err != nil {
		return err
	}
	figures["authorize_p99"] = ratios.median("p99/p50")
	figures["authorize_p50_ms"], figures["authorize_p99_ms"] = latencies.median("p50"), latencies.median("p99")
	return l.drop(ctx, "authorize")
}

func pace(ctx context.Context, perSecond float64, n int, call func(context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	began := time.Now()
	for i := range n {
		time.Sleep(time.Until(began.Add(time.Duration(float64(i) / perSecond * float64(time.Second)))))
		group.Go(func() error { return call(ctx) })
	}
	return group.Wait()
}

// contention adds up the failures of all its rounds.
func (l *lab) contention(ctx context.Context, figures report) error {
	const rivals = 64
	h, err := l.host(ctx, "contention")
	if err != nil {
		return err
	}
	var failures atomic.Int64
	took, err := takeTurns(ctx, 0, 9, side{"ms", func(ctx context.Context) (float64, error) {
		params := ordertemplate.CreateParams{
			CustomerID: randomKey(), RetailNetwork: sandbox.GreenDot, Amount: decimal.NewFromInt(50), Destination: destination(),
		}
		var group sync.WaitGroup
		gate := make(chan struct{})
		for range rivals {
			group.Go(func() {
				<-gate
				if _, err := h.Templates.Create(ctx, params); err != nil {
					failures.Add(1)
				}
			})
		}
		began := time.Now()
		close(gate)
		group.Wait()
		milliseconds := time.Since(began).Seconds() * 1000
		active, err := h.Templates.List(ctx, ordertemplate.ListParams{
			CustomerID: params.CustomerID, Status: ordertemplate.StatusCreated, Paging: onramp.Paging{Limit: rivals},
		})
		if err != nil {
			return 0, err
		}
		return milliseconds, expect("active templates", len(active.Data), 1)
	}})
	if err != nil {
		return err
	}
	figures["contention_failures"], figures["contention_ms"] = float64(failures.Load()), took.median("ms")
	return l.drop(ctx, "contention")
}
