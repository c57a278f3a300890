package main

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/store"
)

// meter counts the calls of a store.
type meter struct {
	store.Store
	reads, commits, rows, bytes atomic.Int64
}

func (m *meter) Get(ctx context.Context, key store.Key) (store.Record, error) {
	m.reads.Add(1)
	return m.Store.Get(ctx, key)
}

func (m *meter) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	m.reads.Add(1)
	return m.Store.List(ctx, query)
}

func (m *meter) Commit(ctx context.Context, writes []store.Write) error {
	m.commits.Add(1)
	m.rows.Add(int64(len(writes)))
	for _, w := range writes {
		m.bytes.Add(int64(len(w.Data)))
	}
	return m.Store.Commit(ctx, writes)
}

// footprint counts what a production purchase costs under load. It runs first,
// before any peer has used the process's memory.
func (l *lab) footprint(ctx context.Context, figures report) error {
	n := l.count(3000)
	st, err := l.store(ctx, "footprint")
	if err != nil {
		return err
	}
	m := &meter{Store: st}
	s, err := shop.New(m, true)
	if err != nil {
		return err
	}
	began, err := l.processorTime(ctx)
	if err != nil {
		return err
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f := newFleet(s)
	if figures["memory_mib"], err = peakMemory(func() error {
		_, err := f.purchases(ctx, callers, n)
		return err
	}); err != nil {
		return err
	}
	runtime.ReadMemStats(&after)
	ended, err := l.processorTime(ctx)
	if err != nil {
		return err
	}
	figures["purchase_go_ms"], figures["purchase_postgres_ms"] = (ended.goMS-began.goMS)/float64(n), (ended.postgresMS-began.postgresMS)/float64(n)
	size, err := l.number(ctx, "SELECT pg_total_relation_size('footprint.onramp_records')")
	if err != nil {
		return err
	}
	for key, total := range map[string]int64{
		"reads": m.reads.Load(), "rows": m.rows.Load(), "bytes": m.bytes.Load(),
		"disk_bytes": int64(size), "allocations": int64(after.Mallocs - before.Mallocs),
	} {
		figures["purchase_"+key] = float64(total) / float64(n)
	}
	if err := s.Advance(ctx, 366*24*time.Hour); err != nil { // prunes all that is ever pruned
		return err
	}
	figures["commits"] = float64(m.commits.Load()) / float64(n)
	if err := f.verify(ctx); err != nil {
		return err
	}
	return l.drop(ctx, "footprint")
}

// vacuum measures how the table and its indexes grow once vacuum keeps up, so that the
// room of each replaced row is used again. It vacuums about as often as autovacuum would.
func (l *lab) vacuum(ctx context.Context, figures report) error {
	const warmUp, rounds = 2, 4
	n := l.count(1500)
	s, err := l.shop(ctx, "vacuumed")
	if err != nil {
		return err
	}
	f, sizes := newFleet(s), make([]int, warmUp+rounds)
	for i := range sizes {
		if _, err := f.purchases(ctx, callers, n); err != nil {
			return err
		}
		if _, err := l.pool.Exec(ctx, "VACUUM vacuumed.onramp_records"); err != nil {
			return err
		}
		if sizes[i], err = l.number(ctx, "SELECT pg_total_relation_size('vacuumed.onramp_records')"); err != nil {
			return err
		}
	}
	figures["purchase_vacuumed_bytes"] = float64(sizes[len(sizes)-1]-sizes[warmUp-1]) / float64(rounds*n)
	return l.drop(ctx, "vacuumed")
}
