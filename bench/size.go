package main

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/store"
)

// growth times a purchase and a first list page on a small store and a large one.
func (l *lab) growth(ctx context.Context, figures report) error {
	n := l.count(250) // few, so that the small store stays small
	rows, err := recordScript(ctx)
	if err != nil {
		return err
	}
	var sides []side
	for _, size := range []struct {
		schema  string
		records int
	}{{"small", l.count(100_000)}, {"large", l.count(1_000_000)}} {
		h, err := l.host(ctx, size.schema)
		if err != nil {
			return err
		}
		if err := l.fill(ctx, size.schema, rows, size.records); err != nil {
			return err
		}
		sides = append(sides, side{size.schema, func(ctx context.Context) (float64, error) {
			rate, err := h.timed(ctx, n, func() error { return share(ctx, callers, n, h.buyAndList) })
			return 1000 / rate, err
		}})
	}
	took, err := takeTurns(ctx, 1, 9, sides...)
	if err != nil {
		return err
	}
	figures["growth"] = took.ratio("large", "small")
	return l.drop(ctx, "small", "large")
}

func (h *host) buyAndList(ctx context.Context) error {
	if err := h.buy(ctx); err != nil {
		return err
	}
	_, err := h.CashIns.List(ctx, cashin.ListParams{})
	return err
}

// fill copies in the records of finished purchases.
func (l *lab) fill(ctx context.Context, schema string, rows script, count int) error {
	var waiting []store.Record
	_, err := l.pool.CopyFrom(ctx, pgx.Identifier{schema, "onramp_records"},
		[]string{"kind", "id", "version", "owner", "status", "due", "data"},
		pgx.CopyFromSlice(count, func(int) ([]any, error) {
			if len(waiting) == 0 {
				waiting = rows.final()
			}
			record := waiting[0]
			waiting = waiting[1:]
			return columns(record), nil
		}))
	if err != nil {
		return err
	}
	_, err = l.pool.Exec(ctx, "VACUUM ANALYZE "+schema+".onramp_records")
	return err
}

// expiry times the worker on a backlog of cash-ins that all came due at once.
func (l *lab) expiry(ctx context.Context, figures report) error {
	memory := results{}
	backlog := func(name string, n int) side {
		return side{name, func(ctx context.Context) (float64, error) {
			seconds, mib, err := l.expire(ctx, n)
			memory[name] = append(memory[name], mib)
			return seconds, err
		}}
	}
	took, err := takeTurns(ctx, 0, 3, backlog("10k", l.count(10_000)), backlog("100k", l.count(100_000)))
	if err != nil {
		return err
	}
	figures["expiry"], figures["expiry_100k_s"] = took.ratio("100k", "10k"), took.median("100k")
	figures["expiry_10k_mib"], figures["expiry_100k_mib"] = memory.median("10k"), memory.median("100k")
	return nil
}

func (l *lab) expire(ctx context.Context, n int) (seconds, mib float64, err error) {
	h, err := l.host(ctx, "expiry")
	if err != nil {
		return 0, 0, err
	}
	if err := share(ctx, callers, n, func(ctx context.Context) error {
		_, err := h.create(ctx)
		return err
	}); err != nil {
		return 0, 0, err
	}
	mib, err = peakMemory(func() error {
		began := time.Now()
		err := h.Advance(ctx, 2*time.Hour)
		seconds = time.Since(began).Seconds()
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	expired, err := l.number(ctx, "SELECT count(*) FROM expiry.onramp_records WHERE kind = 'cash_in' AND status = 'expired'")
	if err != nil {
		return 0, 0, err
	}
	if err := expect("expired cash-ins", expired, n); err != nil {
		return 0, 0, err
	}
	return seconds, mib, l.drop(ctx, "expiry")
}
