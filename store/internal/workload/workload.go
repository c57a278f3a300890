// Package workload is what the library asks of a store, for the stores' own
// benchmarks and tests of query plans.
package workload

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp/store"
)

// Purchase sends the three commits and two reads of purchase number n.
func Purchase(ctx context.Context, st store.Store, n int64) error {
	due := time.Unix(1_900_000_000+n, 0)
	record := func(kind, id, owner, status string, size int) store.Write {
		data := bytes.Repeat([]byte("x"), size)
		return store.Write{Record: store.Record{Key: store.Key{Kind: kind, ID: id}, Version: 1, Owner: owner, Status: status, Due: due, Data: data}}
	}
	id, customer := fmt.Sprintf("%026d", n), fmt.Sprint("customer", n%1000)
	hashed := func(kind string) store.Write {
		return record(kind, fmt.Sprintf("%016x%016x", rand.Uint64(), n), "", "", 150)
	}
	event := func(suffix string) store.Write { return record("event", id+suffix, id, "", 1400) }
	finish := func(w store.Write) store.Write {
		w.Prev, w.Version, w.Status, w.Due = 1, 2, "completed", time.Time{}
		return w
	}
	get := func(w store.Write) error {
		_, err := st.Get(ctx, w.Key)
		return err
	}
	cashIn, txn := record("cash_in", id, customer, "pending", 1200), record("transaction", id, customer, "processing", 1200)
	return errors.Join(
		st.Commit(ctx, []store.Write{cashIn, hashed("claim"), hashed("receipt"), event("a")}),
		get(cashIn),
		st.Commit(ctx, []store.Write{finish(cashIn), txn, hashed("claim"), hashed("deposit"), event("b"), event("c"), event("d")}),
		get(txn),
		st.Commit(ctx, []store.Write{finish(txn), event("e")}),
	)
}

// Benchmark times purchases with one caller and with sixteen, each on a new store.
func Benchmark(b *testing.B, open func(*testing.B) store.Store) {
	for _, callers := range []int{1, 16} {
		b.Run(fmt.Sprint("callers=", callers), func(b *testing.B) {
			st := open(b)
			var next atomic.Int64
			var group errgroup.Group
			b.ReportAllocs()
			b.ResetTimer()
			for range callers {
				group.Go(func() (err error) {
					for n := next.Add(1); n <= int64(b.N) && err == nil; n = next.Add(1) {
						err = Purchase(b.Context(), st, n)
					}
					return err
				})
			}
			if err := group.Wait(); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "purchases/s")
		})
	}
}
