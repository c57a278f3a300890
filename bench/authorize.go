package main

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/retail"
)

// till makes purchases with an authorization, and times that.
type till struct {
	shop *shop.Shop
	mu   sync.Mutex
	took []float64 // milliseconds
}

func (t *till) buy(ctx context.Context) error {
	payment, err := t.shop.Create(ctx)
	if err != nil {
		return err
	}
	began := time.Now()
	if deposit, err := t.shop.Till.Authorize(ctx, retail.AuthorizeParams(payment)); err != nil || deposit.Status != retail.StatusAuthorized {
		return fmt.Errorf("an authorization is %q: %w", deposit.Status, err)
	}
	took := milliseconds(began)
	t.mu.Lock()
	t.took = append(t.took, took)
	t.mu.Unlock()
	return t.shop.Deposit(ctx, payment)
}

// pace starts purchases on a schedule, each in its own goroutine, so that a stall
// does not thin out the load.
func (t *till) pace(ctx context.Context, perSecond float64, n int) error {
	t.took = nil
	group, ctx := errgroup.WithContext(ctx)
	began := time.Now()
	for i := range n {
		time.Sleep(time.Until(began.Add(time.Duration(float64(i) / perSecond * float64(time.Second)))))
		group.Go(func() error { return t.buy(ctx) })
	}
	return group.Wait()
}

// authorize times authorizations at half the full rate of purchases: with the
// worker doing all that those purchases need, and with the worker stopped.
func (l *lab) authorize(ctx context.Context, figures report) error {
	const events = shop.Events + 1
	n := l.count(1000)
	s, err := l.shop(ctx, "authorize")
	if err != nil {
		return err
	}
	f, t, more := newFleet(s), &till{shop: s}, results{}
	full, err := f.timed(ctx, n, events, func() error { return shop.Share(ctx, callers, n, t.buy) })
	if err != nil {
		return err
	}
	busy := side{"busy", func(ctx context.Context) (float64, error) {
		_, err := f.timed(ctx, n, events, func() error {
			err := t.pace(ctx, full/2, n)
			done, _ := s.Counts()
			more["backlog"] = append(more["backlog"], float64(f.bought+n)-float64(done.Completed))
			return err
		})
		if err != nil {
			return 0, err
		}
		more["p50"] = append(more["p50"], quantile(t.took, 0.5))
		return quantile(t.took, 0.99), nil
	}}
	idle := side{"idle", func(ctx context.Context) (float64, error) {
		if err := t.pace(ctx, full/2, n); err != nil {
			return 0, err
		}
		_, err := f.timed(ctx, n, events, func() error { return nil })
		return quantile(t.took, 0.99), err
	}}
	p99, err := takeTurns(ctx, 0, 3, busy, idle)
	if err != nil {
		return err
	}
	figures["authorize_p99"], figures["authorize_per_s"] = p99.ratio("busy", "idle"), full/2
	figures["authorize_p99_ms"], figures["authorize_idle_p99_ms"] = p99.median("busy"), p99.median("idle")
	figures["authorize_p50_ms"], figures["authorize_backlog"] = more.median("p50"), quantile(more["backlog"], 1)
	return l.drop(ctx, "authorize")
}
