package main

import (
	"context"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

func (l *lab) sqlite(ctx context.Context, figures report) error {
	st, err := sqlite.Open(ctx, filepath.Join(l.dir, "onramp.db"))
	if err != nil {
		return err
	}
	defer st.Close()
	s, err := shop.New(st, true)
	if err != nil {
		return err
	}
	f := newFleet(s)
	rates, err := takeTurns(ctx, 0, 3, f.side("one", 1, l.count(200)), f.side("many", callers, l.count(600)))
	if err != nil {
		return err
	}
	figures["sqlite_1_per_s"], figures["sqlite_16_per_s"] = rates.median("one"), rates.median("many")
	return f.verify(ctx)
}

// contention adds up the failures of all its rounds.
func (l *lab) contention(ctx context.Context, figures report) error {
	const rivals = 64
	s, err := l.shop(ctx, "contention")
	if err != nil {
		return err
	}
	var failures atomic.Int64
	took, err := takeTurns(ctx, 0, 9, side{"ms", func(ctx context.Context) (float64, error) {
		params := ordertemplate.CreateParams{
			CustomerID: shop.RandomKey(), RetailNetwork: sandbox.GreenDot, Amount: decimal.NewFromInt(50), Destination: shop.Destination(),
		}
		var group sync.WaitGroup
		gate := make(chan struct{})
		for range rivals {
			group.Go(func() {
				<-gate
				if _, err := s.Templates.Create(ctx, params); err != nil {
					failures.Add(1)
				}
			})
		}
		began := time.Now()
		close(gate)
		group.Wait()
		took := milliseconds(began)
		active, err := s.Templates.List(ctx, ordertemplate.ListParams{
			CustomerID: params.CustomerID, Status: ordertemplate.StatusCreated, Paging: onramp.Paging{Limit: rivals},
		})
		if err != nil {
			return 0, err
		}
		return took, expect("active templates", len(active.Data), 1)
	}})
	if err != nil {
		return err
	}
	figures["contention_failures"], figures["contention_ms"] = float64(failures.Load()), took.median("ms")
	return l.drop(ctx, "contention")
}
