package ledger_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
)

// rewrite changes the stored records of a kind, behind the library's back.
func rewrite(t *testing.T, st store.Store, kind string, change func(*store.Write)) {
	t.Helper()
	for _, record := range ft.Must(st.List(t.Context(), store.Query{Kind: kind, Limit: 1000}))(t) {
		write := store.Write{Record: record, Prev: record.Version}
		write.Version++
		change(&write)
		ft.Must(0, st.Commit(t.Context(), []store.Write{write}))(t)
	}
}

func losePostings(t *testing.T, st store.Store) {
	rewrite(t, st, kernel.KindLedgerPostings, func(w *store.Write) { w.Delete = true })
}

func TestAProcessWithoutTheLedgerStoresItsEntriesOnceTheStoreHasOne(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
		return ft.Race{
			A:     func(e *ft.Env) { e.Deposit(e.Payment(greenDot, "0", "200.00")) },
			B:     func(e *ft.Env) { withLedger(e).Wait(0) },
			Check: func(*testing.T) { withLedger(env).expect("in the end", holding("unapplied:greendot")) },
		}
	})
	env := ft.New(t, ft.Memory(t))
	env.Deposit(env.Payment(greenDot, "0", "200.00"))
	ft.Equal(t, "entries with no ledger", len(ft.Must(env.Store.List(t.Context(), store.Query{Kind: kernel.KindLedgerPostings, Limit: 1}))(t)), 0)
}

func TestTheFirstStartTakesInHistoryAtItsOwnDates(t *testing.T) {
	t.Parallel()
	for name, s := range stories() {
		t.Run(name, func(t *testing.T) {
			env := ft.New(t, ft.Memory(t), s.wire)
			history := map[time.Time]figures{}
			s.run(env, func(_ string, want figures) {
				env.Wait(0)
				history[env.Clock.Now()] = want
				env.Wait(day)
			})

			b := withLedger(env.Instance(s.wire))
			ft.Equal(t, "complete at once", b.balancesAt(time.Time{}).Complete, false)
			b.Wait(0)
			for at, want := range history {
				got := b.balancesAt(at)
				ft.Equal(t, at.String(), figuresOf(got.Data), want)
				ft.Equal(t, "complete", got.Complete, true)
			}
			ft.Equal(t, "differences", b.differences(), nil)
			ft.Equal(t, "events", b.reopenings(), []onramp.Event{})
		})
	}
}

func TestOnlyACatchUpReopensADayAndItSaysSo(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		stray := b.Deposit(b.Payment(greenDot, "0", "200.00"))
		losePostings(t, b.Store)
		b.Wait(day)
		closing := stray.CreatedAt.Add(time.Hour)
		ft.Equal(t, "the day as closed", b.balancesAt(closing), ledger.Balances{At: closing, Complete: true, Data: []ledger.Balance{}})
		ft.Equal(t, "differences", b.differences(), []string{"missing " + stray.ID + ".cash"})

		ft.Must(0, b.Core.CatchUp(t.Context()))(t)
		ft.Equal(t, "status meanwhile", ft.Must(b.Status(t.Context()))(t), ledger.Status{CatchingUp: true, ClosedThrough: closing})
		ft.Equal(t, "complete meanwhile", b.balancesAt(closing).Complete, false)

		b.expect("afterwards", holding("unapplied:greendot"))
		ft.Equal(t, "the day", figuresOf(b.balancesAt(closing).Data), holding("unapplied:greendot"))
		ft.Equal(t, "status", ft.Must(b.Status(t.Context()))(t),
			ledger.Status{ClosedThrough: closing, ReopenedAt: b.Clock.Now(), ReopenedFrom: stray.CreatedAt})
		events := b.reopenings()
		ft.Equal(t, "events", len(events), 1)
		ft.Equal(t, "the event's date", ft.Must(onramp.EventData[ledger.Status](events[0]))(t).ReopenedFrom, stray.CreatedAt)
	})
}

func TestReopenedFromIsTheEarliestEntryThatACatchUpAdded(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	first := b.Clock.Now()
	for range 3 {
		b.Deposit(b.Payment(greenDot, "0", "200.00"))
		losePostings(t, b.Store)
		b.Wait(day)
	}
	b.balancesAt(b.Clock.Now().Add(-instant))
	ft.Must(0, b.Core.CatchUp(t.Context()))(t)
	b.Wait(0)
	ft.Equal(t, "reopened from", ft.Must(b.Status(t.Context()))(t).ReopenedFrom, first)
}

func TestVerifyNamesWhatWasTamperedWith(t *testing.T) {
	t.Parallel()
	swap := func(w *store.Write) { w.Data = bytes.ReplaceAll(w.Data, []byte(`"5.00"`), []byte(`"7.00"`)) }
	remove := func(w *store.Write) { w.Delete = true }
	for name, c := range map[string]struct {
		kind   string
		change func(*store.Write)
		want   string
	}{
		"a resource":         {kernel.KindEntry, swap, "unexplained ID"},
		"a lost resource":    {kernel.KindEntry, remove, "unexplained ID"},
		"a damaged resource": {kernel.KindEntry, func(w *store.Write) { w.Data = []byte("{") }, "unreadable "},
		"a posting":          {kernel.KindLedgerPostings, swap, "unexplained ID,balance ,balance "},
		"a lost posting":     {kernel.KindLedgerPostings, remove, "missing ID,balance ,balance "},
		"a total":            {kernel.KindLedgerBalance, swap, "balance ,balance "},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBooks(t, ft.Memory(t))
			id := b.enter("bank", "equity", "5.00", "usd").ID
			b.Wait(time.Hour)
			rewrite(t, b.Store, c.kind, c.change)
			ft.Equal(t, "differences", strings.ReplaceAll(strings.Join(b.differences(), ","), id, "ID"), c.want)
		})
	}
}
