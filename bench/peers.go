package main

import (
	"context"
	"time"
)

func (l *lab) peers(ctx context.Context, figures report) error {
	n := l.count(5000)
	rows, err := recordScript(ctx)
	if err != nil {
		return err
	}
	// The sides that store rows each get the library's table and indexes.
	for _, schema := range []string{"floor", "river_rows"} {
		if _, err := l.store(ctx, schema); err != nil {
			return err
		}
	}
	h, err := l.host(ctx, "ours")
	if err != nil {
		return err
	}
	rates, err := takeTurns(ctx, 1, 7,
		side{"onramp", func(ctx context.Context) (float64, error) { return h.purchases(ctx, callers, n) }},
		side{"floor", l.floor(rows, n)},
		side{"river", l.river("river", &rows, n/2)},
		side{"river_empty", l.river("river_empty", nil, n/2)},
		side{"dbos", l.dbos(n / 2)},
	)
	if err != nil {
		return err
	}
	for name := range rates {
		if figures[name+"_per_s"] = rates.median(name); name != "onramp" {
			figures["vs_"+name] = rates.ratio("onramp", name)
		}
	}
	return l.drop(ctx, "ours", "floor", "river_rows", "river", "river_empty", "dbos")
}

// floor sends a purchase's rows and commits with no reads, no encoding and no
// version checks.
func (l *lab) floor(rows script, n int) func(context.Context) (float64, error) {
	total := 0
	return func(ctx context.Context) (float64, error) {
		began := time.Now()
		if err := share(ctx, callers, n, func(ctx context.Context) error {
			for _, writes := range rows.fresh() {
				if err := send(ctx, l.pool, "floor", writes); err != nil {
					return err
				}
			}
			return nil
		}); err != nil {
			return 0, err
		}
		rate := perSecond(n, began)
		total += n
		return rate, l.verifyRows(ctx, "floor", total)
	}
}
