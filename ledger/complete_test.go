package ledger_test

import (
	"context"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
)

func TestAnAnswerIsCompleteOnlyWhenEveryChangeUpToItIsBooked(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		b.Wait(time.Hour)
		at := b.enter("bank", "equity", "5.00", "usd").CreatedAt
		complete := func() []bool {
			return []bool{b.balancesAt(at.Add(-instant)).Complete, b.balancesAt(at).Complete, b.balancesAt(at.Add(instant)).Complete}
		}
		ft.Equal(t, "before the worker has run", complete(), []bool{true, false, false})
		b.Wait(0)
		ft.Equal(t, "after it", complete(), []bool{true, true, false})

		// Asking for the present closes nothing.
		b.enter("bank", "equity", "1.00", "usd")
		b.expect("in the same instant", figures{"bank usd": "6.00", "equity usd": "-6.00"})
	})
}

func TestADayReportedCompleteStaysAsItIs(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		b.enter("bank", "equity", "5.00", "usd")
		b.Wait(12*time.Hour + time.Minute)
		midnight := b.Clock.Now().Truncate(day)
		closed := b.balancesAt(midnight.Add(-instant))
		ft.Equal(t, "complete", closed.Complete, true)

		late := b.behind(2*time.Minute).enter("bank", "equity", "1.00", "usd")
		b.expect("today", figures{"bank usd": "6.00", "equity usd": "-6.00"})
		ft.Equal(t, "the closed day", b.balancesAt(closed.At), closed)
		today := b.all(ledger.ListParams{From: midnight})
		ft.Equal(t, "the late posting", today, ft.Must(b.PostingsOf(t.Context(), late.ID))(t))
		ft.Equal(t, "its dates", []time.Time{today[0].Date, today[0].BookedAt}, []time.Time{midnight.Add(-time.Minute), midnight})

		ft.Must(0, b.Core.CatchUp(t.Context()))(t)
		b.expect("after a catch-up", figures{"bank usd": "6.00", "equity usd": "-6.00"})
		ft.Equal(t, "the closed day", b.balancesAt(closed.At), closed)
		ft.Equal(t, "events", b.reopenings(), []onramp.Event{})
	})
}

func TestALateEntryKeepsItsDateWhileThatIsOpen(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	b.Wait(day)
	b.enter("bank", "equity", "5.00", "usd")
	b.Wait(0)
	late := b.behind(time.Hour).enter("bank", "equity", "1.00", "usd")
	b.expect("now", figures{"bank usd": "6.00", "equity usd": "-6.00"})
	ft.Equal(t, "then", figuresOf(b.balancesAt(late.CreatedAt).Data), figures{"bank usd": "1.00", "equity usd": "-1.00"})
}

func TestClosingRacesALateEntry(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
		b := withLedger(env)
		b.Wait(time.Hour)
		at, slow := b.Clock.Now().Add(-time.Minute), b.behind(2*time.Minute)
		var reported ledger.Balances
		return ft.Race{
			A: func(e *ft.Env) { reported = withLedger(e).balancesAt(at) },
			B: func(e *ft.Env) {
				slow.enter("bank", "equity", "1.00", "usd")
				withLedger(e).Wait(0)
			},
			Check: func(t *testing.T) {
				b.expect("in the end", figures{"bank usd": "1.00", "equity usd": "-1.00"})
				if reported.Complete {
					ft.Equal(t, "what was reported complete", b.balancesAt(at), reported)
				}
			},
		}
	})
}

func TestTwoWorkersBookAnEntryOnce(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
		b := withLedger(env)
		b.Wait(0)
		b.enter("bank", "equity", "5.00", "usd")
		return ft.Race{
			A: func(e *ft.Env) { withLedger(e).Wait(0) },
			B: func(e *ft.Env) {
				rival := withLedger(e)
				rival.enter("bank", "equity", "1.00", "usd")
				rival.Wait(0)
			},
			Check: func(*testing.T) { b.expect("in the end", figures{"bank usd": "6.00", "equity usd": "-6.00"}) },
		}
	})
}

func TestClosingTakesInItsOwnInstantAndNoLaterOne(t *testing.T) {
	for date, bookedAt := range map[time.Duration]time.Duration{-instant: instant, 0: instant, instant: instant, 2 * instant: 2 * instant} {
		b := newBooks(t, ft.Memory(t))
		b.Wait(time.Hour)
		closed := b.balancesAt(b.Clock.Now().Add(-time.Minute))
		b.behind(time.Minute-date).enter("bank", "equity", "1.00", "usd")
		b.Wait(0)
		ft.Equal(t, "the closed books", b.balancesAt(closed.At), closed)
		ft.Equal(t, "booked at", b.all(ledger.ListParams{})[0].BookedAt, closed.At.Add(bookedAt))
	}
}

func TestAHostsTransactionCannotCloseTheBooks(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	b.Wait(time.Hour)
	at := b.Clock.Now().Add(-time.Minute)
	complete := func() bool {
		return ft.Must(b.Balances(onramp.WithTx(t.Context(), store.Tx{Store: b.Store}), ledger.BalancesParams{At: at}))(t).Complete
	}
	ft.Equal(t, "while they are open", complete(), false)
	ft.Equal(t, "status", ft.Must(b.Status(t.Context()))(t), ledger.Status{})
	b.balancesAt(at)
	ft.Equal(t, "once another call has closed them", complete(), true)
}

func TestAClockThatWasFastHidesNoMoney(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		fast := b.behind(-30 * day)
		early := fast.enter("bank", "equity", "5.00", "usd")
		fast.Wait(0)
		fast.balancesAt(early.CreatedAt.Add(-instant))
		ft.Equal(t, "differences", b.differences(), []string{"future " + early.ID, "future "})

		later := b.enter("bank", "equity", "1.00", "usd")
		b.Wait(0)
		ft.Equal(t, "booked at", ft.Must(b.PostingsOf(t.Context(), later.ID))(t)[0].BookedAt, later.CreatedAt)
		ft.Equal(t, "the present", figuresOf(b.balancesAt(time.Time{}).Data), figures{"bank usd": "6.00", "equity usd": "-6.00"})
		ft.Equal(t, "events", len(b.reopenings()), 1)
		ft.Equal(t, "differences afterwards", b.differences(), []string{"future " + early.ID})
	})
}

func TestAnEntryOfAFastClockIsBookedWhenTheClockComesBack(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	b.Wait(30 * day)
	b.enter("bank", "equity", "5.00", "usd")
	b.Clock.Advance(-30 * day)
	b.Wait(time.Minute)
	now := b.balancesAt(time.Time{})
	ft.Equal(t, "the present", []any{figuresOf(now.Data), now.Complete}, []any{figures{"bank usd": "5.00", "equity usd": "-5.00"}, true})
}

// stalling is a store whose first read of the ledger's record waits for a step of the test.
type stalling struct {
	store.Store
	meanwhile func()
}

func (s *stalling) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if step := s.meanwhile; step != nil && key.Kind == "ledger" {
		s.meanwhile = nil
		step()
	}
	return s.Store.Get(ctx, key)
}

func TestAProcessThatStalledDoesNotReopenTheBooks(t *testing.T) {
	st := &stalling{Store: ft.Memory(t)}
	b := newBooks(t, st)
	b.Wait(time.Minute)
	began := b.Clock.Now()
	st.meanwhile = func() {
		b.Clock.Advance(2 * time.Hour)
		ft.Equal(t, "closed", b.balancesAt(b.Clock.Now().Add(-time.Minute)).Complete, true)
	}
	b.balancesAt(began.Add(-instant))
	ft.Equal(t, "reopenings", len(b.reopenings()), 0)
}
