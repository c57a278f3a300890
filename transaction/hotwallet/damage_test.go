package hotwallet_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

// damage makes a purchase's record of one kind unreadable, and returns its repair.
func (r *rig) damage(kind string, n int) (repair func()) {
	r.t.Helper()
	put := func(key store.Key, data []byte) {
		record := flowtest.Must(r.store.Get(r.ctx, key))(r.t)
		write := store.Write{Record: record, Prev: record.Version}
		write.Version, write.Data = record.Version+1, data
		flowtest.Must(0, r.store.Commit(r.ctx, []store.Write{write}))(r.t)
	}
	r.commit = func(_ []store.Write, commit func() error) error { return commit() } // the record's own work may fail
	for _, record := range flowtest.Must(r.store.List(r.ctx, store.Query{Kind: kind, Limit: 100}))(r.t) {
		if bytes.Contains(record.Data, []byte(r.ids[n])) {
			put(record.Key, []byte("{"))
			return func() { put(record.Key, record.Data) }
		}
	}
	r.t.Fatalf("purchase %d has no %s", n, kind)
	return nil
}

func TestADamagedRecordHoldsUpOnlyItsOwnTransfer(t *testing.T) {
	for name, c := range map[string]struct {
		kind    string
		damaged int
		others  []int
	}{
		"a transaction in flight": {kernel.KindTransaction, 1, []int{2, 3, 4}},
		"a transaction in line":   {kernel.KindTransaction, 3, []int{1, 2, 4}},
		"a transfer in flight":    {kernel.KindWalletTransfer, 1, []int{2, 3, 4}},
		"a transfer in line":      {kernel.KindWalletTransfer, 3, []int{1, 2, 4}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 2 })
			r.buy(upTo(4)...)
			r.run(poll)
			repair := r.damage(c.kind, c.damaged)
			r.run(2 * time.Minute)
			r.paid(c.others...)
			r.troubles("")

			repair()
			r.wait(time.Hour)
			r.run(time.Minute)
			r.paid(c.damaged)
		})
	}
}
