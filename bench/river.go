package main

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"

	"github.com/onramp/onramp/store"
)

type depositJob struct{ Key string }

func (depositJob) Kind() string { return "deposit" }

type deliverJob struct{ Key string }

func (deliverJob) Kind() string { return "deliver" }

// riverHost makes a purchase from two chained jobs. With a script, each step
// also stores its rows, in the transaction that enqueues the next. It is spared
// all reading, pricing and encoding: the rows wait in memory.
type riverHost struct {
	lab    *lab
	client *river.Client[pgx.Tx]
	script *script
	rows   sync.Map // a purchase's key → [][]store.Write
}

func (h *riverHost) buy(ctx context.Context) error {
	key := randomKey()
	if h.script != nil {
		h.rows.Store(key, h.script.fresh())
	}
	return h.step(ctx, key, 0, depositJob{key})
}

func (h *riverHost) step(ctx context.Context, key string, commit int, next river.JobArgs) error {
	rows, _ := h.rows.Load(key)
	commits, stores := rows.([][]store.Write)
	switch {
	case !stores && next == nil:
		return nil
	case !stores:
		_, err := h.client.Insert(ctx, next, nil)
		return err
	case next == nil:
		h.rows.Delete(key)
		return send(ctx, h.lab.pool, "river_rows", commits[commit])
	}
	return pgx.BeginFunc(ctx, h.lab.pool, func(tx pgx.Tx) error {
		if err := send(ctx, tx, "river_rows", commits[commit]); err != nil {
			return err
		}
		_, err := h.client.InsertTx(ctx, tx, next, nil)
		return err
	})
}

// start follows River's advice for throughput: many workers, a short fetch
// cooldown, and its own batched completion.
func (h *riverHost) start(ctx context.Context, schema string) error {
	driver, quiet := riverpgxv5.New(h.lab.pool), slog.New(slog.DiscardHandler)
	if _, err := h.lab.pool.Exec(ctx, "CREATE SCHEMA IF NOT EXISTS "+schema); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(driver, &rivermigrate.Config{Schema: schema, Logger: quiet})
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return err
	}
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, job *river.Job[depositJob]) error {
		return h.step(ctx, job.Args.Key, 1, deliverJob(job.Args))
	}))
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, job *river.Job[deliverJob]) error {
		return h.step(ctx, job.Args.Key, 2, nil)
	}))
	h.client, err = river.NewClient(driver, &river.Config{
		Schema: schema, Logger: quiet, Workers: workers,
		Queues:        map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 2000}},
		FetchCooldown: 20 * time.Millisecond, FetchPollInterval: 20 * time.Millisecond,
	})
	if err != nil {
		return err
	}
	return h.client.Start(ctx)
}

func (l *lab) river(schema string, rows *script, n int) func(context.Context) (float64, error) {
	total := 0
	return func(ctx context.Context) (float64, error) {
		h := &riverHost{lab: l, script: rows}
		if err := h.start(ctx, schema); err != nil {
			return 0, err
		}
		defer h.client.Stop(ctx) //nolint:errcheck // the round has been verified by then
		events, unsubscribe := h.client.SubscribeConfig(&river.SubscribeConfig{ChanSize: 2 * n, Kinds: []river.EventKind{river.EventKindJobCompleted}})
		defer unsubscribe()
		var completed atomic.Int64
		go func() {
			for range events {
				completed.Add(1)
			}
		}()

		began := time.Now()
		if err := share(ctx, callers, n, h.buy); err != nil {
			return 0, err
		}
		if err := await(ctx, &completed, int64(2*n)); err != nil {
			return 0, err
		}
		rate := perSecond(n, began)
		if total += n; rows != nil {
			return rate, l.verifyRows(ctx, "river_rows", total)
		}
		delivered, err := l.number(ctx, "SELECT count(*) FROM "+schema+".river_job WHERE kind = 'deliver' AND state = 'completed'")
		if err != nil {
			return 0, err
		}
		return rate, expect("completed jobs", delivered, total)
	}
}
