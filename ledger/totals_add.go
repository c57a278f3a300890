package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/write"
)

// adder adds bookings to the totals within one unit. It gathers the sums of each
// second first, so that a busy second changes each total once.
type adder struct {
	u *write.Unit
	// loaded has the spans whose totals, and the later totals of whose group, are in totals.
	loaded  map[span]bool
	totals  []*total
	seconds map[span]*second
	// wallets has the sums of each fee wallet's total that has changed.
	wallets       map[*total]sums
	walletSeconds map[walletAt]*walletSecond
}

type second struct {
	last time.Time
	sums sums
}

func newAdder(u *write.Unit) *adder {
	return &adder{u: u, loaded: map[span]bool{}, seconds: map[span]*second{}, wallets: map[*total]sums{}, walletSeconds: map[walletAt]*walletSecond{}}
}

// rows is how many totals flush will write.
func (a *adder) rows() int { return len(a.totals) + len(a.wallets) }

func (a *adder) add(b *booking) error {
	ms := b.At.UnixMilli()
	at := a.seconds[spanOf(ms, 0)]
	if at == nil {
		for level := range levels {
			if err := a.load(spanOf(ms, level)); err != nil {
				return err
			}
		}
		at = &second{sums: sums{}}
		a.seconds[spanOf(ms, 0)] = at
	}
	at.last = later(at.last, b.At)
	for _, p := range postingsOf(b) {
		at.sums.post(pooled(p), Account{})
		for _, account := range slices.Compact([]Account{p.Debit, p.Credit}) {
			if !isWallet(account) {
				continue
			}
			if err := a.addToWallet(account, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// load reads the totals that an entry in a span changes. If the span has none
// yet, its total starts from the one before it in the group.
func (a *adder) load(s span) error {
	if a.loaded[s] {
		return nil
	}
	a.loaded[s] = true
	// Unless the entry is backdated, the group's latest total is all that matters.
	totals, err := totalsBetween(a.u, sharedSeries, s.first(), s.end(), 1)
	if err == nil && len(totals) > 0 && totals[0].Index > s.Index {
		totals, err = totalsBetween(a.u, sharedSeries, s.first(), s.end(), 2*fanOut)
	}
	if err != nil {
		return err
	}
	own := &total{Series: sharedSeries, span: s}
	for _, t := range slices.Backward(totals) {
		switch {
		case t.Index < s.Index:
			own.Last, own.Sums = t.Last, t.Sums
		case t.Index == s.Index:
			own = t
		default:
			a.keep(t)
		}
	}
	a.keep(own)
	return nil
}

func (a *adder) keep(t *total) {
	if !slices.Contains(a.totals, t) {
		a.totals = append(a.totals, t)
	}
}

// flush adds each second to every total that runs over it.
func (a *adder) flush() {
	a.flushWallets()
	seconds := slices.Collect(maps.Keys(a.seconds))
	for _, t := range a.totals {
		running := sums{}
		running.addStored(t.Sums, Account{})
		for _, s := range seconds {
			if within := spanOf(s.Index*1000, t.Level); within.first() == t.first() && within.Index <= t.Index {
				running.addAll(a.seconds[s].sums)
				t.Last = later(t.Last, a.seconds[s].last)
			}
		}
		t.Sums = running.toStore()
		a.u.Put(t)
	}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
