package kernel_test

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// rig is a bare core on a counted memory store. Its clock is the bubble's.
type rig struct {
	*kernel.Core
	t     *testing.T
	store *flowtest.Counted
}

func inBubble(t *testing.T, test func(*testing.T, rig)) {
	synctest.Test(t, func(t *testing.T) {
		st := &flowtest.Counted{Store: memory.New()}
		test(t, rig{t: t, store: st, Core: kernel.New(kernel.Settings{
			Store: st, Clock: time.Now, Log: slog.New(slog.DiscardHandler), IDs: ids.NewSource(nil),
			ProviderTimeout: 20 * time.Second, PollInterval: time.Second, Concurrency: 4,
		})})
	})
}

// put stores records behind the worker's back.
func (r rig) put(records ...store.Record) {
	for _, record := range records {
		record.Version = 1
		flowtest.Must(0, r.store.Commit(r.t.Context(), []store.Write{{Record: record}}))(r.t)
	}
}

func (r rig) job(i int) store.Record {
	return store.Record{Key: store.Key{Kind: "job", ID: fmt.Sprintf("%06d", i)}, Version: 1, Due: r.Now()}
}

// finishing is the Work of a lane that deletes each record, and counts it.
func (r rig) finishing(done *atomic.Int64) func(context.Context, store.Record) error {
	return func(ctx context.Context, record store.Record) error {
		done.Add(1)
		return r.Commit(ctx, "finish", []store.Write{{Record: record, Prev: record.Version, Delete: true}})
	}
}

func (r rig) run() {
	go r.Run(r.t.Context())
	synctest.Wait()
}

func (r rig) pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}
