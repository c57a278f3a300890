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

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

type deliverJob struct{ Key string }

func (deliverJob) Kind() string { return "deliver" }

type eventJob struct{ ID string }

func (eventJob) Kind() string { return "event" }

// riverHost makes a purchase as a team would on River: a transaction to create it,
// another for its deposit, one job for the delivery, and a job for each event. It
// is spared all reading, pricing and encoding: the rows wait in memory. It stores
// the ledger's postings, but keeps no balances.
type riverHost struct {
	lab     *lab
	client  *river.Client[pgx.Tx]
	script  script
	waiting sync.Map // a purchase's key → the rows of its delivery
}

func (h *riverHost) buy(ctx context.Context) error {
	key, steps := shop.RandomKey(), h.script.fresh()
	h.waiting.Store(key, steps[2])
	if err := h.step(ctx, steps[0]); err != nil {
		return err
	}
	return h.step(ctx, steps[1], river.InsertManyParams{Args: deliverJob{key}})
}

// step stores rows, and in the same transaction queues jobs and a job for each event.
func (h *riverHost) step(ctx context.Context, rows []store.Write, jobs ...river.InsertManyParams) error {
	for _, row := range rows {
		if row.Kind == kernel.KindEvent {
			jobs = append(jobs, river.InsertManyParams{Args: eventJob{row.ID}})
		}
	}
	return pgx.BeginFunc(ctx, h.lab.pool, func(tx pgx.Tx) error {
		if err := send(ctx, tx, "river_rows", "", rows); err != nil {
			return err
		}
		_, err := h.client.InsertManyTx(ctx, tx, jobs)
		return err
	})
}

// start follows River's advice for throughput: many workers, a short fetch
// cooldown, and its own batched completion.
func (h *riverHost) start(ctx context.Context) (err error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(func(context.Context, *river.Job[eventJob]) error { return nil }))
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, job *river.Job[deliverJob]) error {
		waiting, _ := h.waiting.LoadAndDelete(job.Args.Key)
		rows, _ := waiting.([]store.Write)
		return h.step(ctx, rows)
	}))
	h.client, err = river.NewClient(riverpgxv5.New(h.lab.pool), &river.Config{
		Schema: "river", Logger: slog.New(slog.DiscardHandler), Workers: workers,
		Queues:        map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 2000}},
		FetchCooldown: 20 * time.Millisecond, FetchPollInterval: 20 * time.Millisecond,
	})
	if err != nil {
		return err
	}
	return h.client.Start(ctx)
}

func (l *lab) migrateRiver(ctx context.Context) error {
	if _, err := l.store(ctx, "river_rows"); err != nil { // for the library's table and indexes
		return err
	}
	if _, err := l.pool.Exec(ctx, "CREATE SCHEMA river"); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(riverpgxv5.New(l.pool), &rivermigrate.Config{Schema: "river", Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	return err
}

func (l *lab) river(ctx context.Context, n int) (side, error) {
	script, err := recordScript(ctx, true)
	if err != nil {
		return side{}, err
	}
	total, jobs := 0, n*(1+shop.Events)
	return side{"river", func(ctx context.Context) (float64, error) {
		h := &riverHost{lab: l, script: script}
		if err := h.start(ctx); err != nil {
			return 0, err
		}
		defer h.client.Stop(ctx) //nolint:errcheck // the round has been verified by then
		events, unsubscribe := h.client.SubscribeConfig(&river.SubscribeConfig{ChanSize: jobs, Kinds: []river.EventKind{river.EventKindJobCompleted}})
		defer unsubscribe()
		var completed atomic.Int64
		go func() {
			for range events {
				completed.Add(1)
			}
		}()

		began := time.Now()
		if err := shop.Share(ctx, callers, n, h.buy); err != nil {
			return 0, err
		}
		if err := await(ctx, func() (bool, error) { return completed.Load() >= int64(jobs), nil }); err != nil {
			return 0, err
		}
		total += n
		return perSecond(n, began), l.verifyRows(ctx, "river_rows", total)
	}}, l.migrateRiver(ctx)
}
