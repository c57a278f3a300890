package main

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/store"
)

// growth times a purchase and a first list page on a small store and a large one.
func (l *lab) growth(ctx context.Context, figures report) error {
	n := l.count(200) // few, so that the small store stays small
	rows, err := recordScript(ctx, false)
	if err != nil {
		return err
	}
	var sides []side
	for _, size := range []struct {
		schema  string
		records int
	}{{"small", l.count(50_000)}, {"large", l.count(500_000)}} {
		s, err := l.shop(ctx, size.schema)
		if err != nil {
			return err
		}
		// The worker goes first, or the ledger's backfill would take the rows in.
		if err := errors.Join(s.Settle(ctx), l.fill(ctx, size.schema, rows, size.records)); err != nil {
			return err
		}
		f := newFleet(s)
		sides = append(sides, side{size.schema, func(ctx context.Context) (float64, error) {
			rate, err := f.timed(ctx, n, shop.Events, func() error {
				return shop.Share(ctx, callers, n, func(ctx context.Context) error { return buyAndList(ctx, s) })
			})
			return 1000 / rate, err
		}})
	}
	took, err := takeTurns(ctx, 1, 7, sides...)
	if err != nil {
		return err
	}
	figures["growth"] = took.ratio("large", "small")
	return l.drop(ctx, "small", "large")
}

func buyAndList(ctx context.Context, s *shop.Shop) error {
	if err := s.Buy(ctx); err != nil {
		return err
	}
	_, err := s.CashIns.List(ctx, cashin.ListParams{})
	return err
}

// fill copies in the records of finished purchases.
func (l *lab) fill(ctx context.Context, schema string, rows script, count int) error {
	var waiting []store.Write
	_, err := l.pool.CopyFrom(ctx, pgx.Identifier{schema, "onramp_records"},
		[]string{"kind", "id", "revision", "owner", "status", "due", "data"},
		pgx.CopyFromSlice(count, func(int) ([]any, error) {
			if len(waiting) == 0 {
				steps := rows.fresh()
				waiting = collapse(steps[:]...)
			}
			r := waiting[0].Record
			waiting = waiting[1:]
			return []any{r.Kind, r.ID, r.Version, r.Owner, r.Status, due(r), r.Data}, nil
		}))
	if err != nil {
		return err
	}
	_, err = l.pool.Exec(ctx, "VACUUM ANALYZE "+schema+".onramp_records")
	return err
}

// expiry times the worker on a backlog of cash-ins that all came due at once.
func (l *lab) expiry(ctx context.Context, figures report) error {
	n := l.count(5000)
	s, err := l.shop(ctx, "expiry")
	if err != nil {
		return err
	}
	if err := s.Settle(ctx); err != nil {
		return err
	}
	if err := errors.Join(shop.Share(ctx, callers, n, func(ctx context.Context) error {
		_, err := s.Create(ctx)
		return err
	}), s.Settle(ctx)); err != nil {
		return err
	}
	began := time.Now()
	if err := s.Advance(ctx, 2*time.Hour); err != nil {
		return err
	}
	figures["expiry_per_s"] = perSecond(n, began)
	expired, err := l.number(ctx, "SELECT count(*) FROM expiry.onramp_records WHERE kind = 'cash_in' AND status = 'expired'")
	return errors.Join(err, expect("expired cash-ins", expired, n), l.drop(ctx, "expiry"))
}
