package ledger

import (
	"fmt"
	"maps"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Time is cut into spans of one second, which are grouped by 64 into spans of
// about a minute, an hour, three days, six months and 34 years. A span that has
// entries has a running total: the sums from the start of its group to its own
// end. A balance is then one total from each level, however long the history,
// and an entry with an old date rewrites at most one group at each level.
const (
	levels    = 6
	levelBits = 6
	fanOut    = 1 << levelBits
)

// span is a stretch of time at one level.
type span struct {
	Level int   `json:"level"`
	Index int64 `json:"index"`
}

func spanOf(ms int64, level int) span { return span{level, max(0, ms) / 1000 >> (level * levelBits)} }

func (s span) plus(n int64) span { return span{s.Level, s.Index + n} }

// first returns the first span of s's group, and end the first of the next
// group. The top level is one group.
func (s span) first() span {
	if s.Level == levels-1 {
		return span{s.Level, 0}
	}
	return span{s.Level, s.Index &^ (fanOut - 1)}
}

func (s span) end() span {
	if s.Level == levels-1 {
		return span{s.Level, 1 << 32}
	}
	return s.first().plus(fanOut)
}

// bound sorts below the id of s, and above the id of every earlier span.
func (s span) bound() string { return fmt.Sprintf("%d.%010x", s.Level, s.Index) }

func (s span) id() string { return s.bound() + "." }

// total is the running total of a span.
type total struct {
	// Series is empty in the totals that all accounts share.
	Series string `json:"series,omitempty"`
	span
	// Last is the time of the latest entry that it includes.
	Last time.Time   `json:"last"`
	Sums []storedSum `json:"sums"`
}

func (t *total) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindLedgerBalance, ID: t.Series + t.id()}
}

// totalsBetween returns the latest totals from one span up to another, which is excluded.
func totalsBetween(u *write.Unit, from, to span, limit int) ([]*total, error) {
	if from == to {
		return nil, nil
	}
	totals, _, err := write.ScanAll[total](u, store.Query{After: from.bound(), Before: to.bound(), Limit: limit})
	return totals, err
}

// latestInstant returns the present, or the time of the latest entry if a fast
// clock has put that later.
func latestInstant(u *write.Unit) (time.Time, error) {
	top := span{Level: levels - 1}
	totals, err := totalsBetween(u, top, top.end(), 1)
	if len(totals) == 0 {
		return u.Now, err
	}
	return later(u.Now, totals[0].Last), nil
}

// sumsBefore returns the sums of the selected accounts up to a position.
func (s *Service) sumsBefore(u *write.Unit, filter Account, end position) (sums, error) {
	if customer := customerOf(filter); customer != "" {
		result, _, err := s.customerSums(u, customer, end)
		maps.DeleteFunc(result, func(h holding, _ sides) bool { return h.account != filter })
		return result, err
	}
	result, err := s.sharedSums(u, filter, end)
	if err != nil {
		return nil, err
	} else if !isWallet(filter) {
		return result, s.itemize(u, result, filter, end)
	}
	lifetime, err := write.Find[total](u, lifetimeOf(filter).Place().ID)
	if lifetime == nil {
		return result, err
	}
	own, err := s.walletSums(u, lifetime, end)
	result.addAll(own)
	return result, err
}

// sharedSums is sumsBefore from the shared totals alone. Each entry is in exactly
// one of the totals that it reads, so the result balances even while the worker
// is booking.
func (s *Service) sharedSums(u *write.Unit, filter Account, end position) (sums, error) {
	result := sums{}
	if end == (position{}) {
		return result, nil
	}
	post := func(p Posting) { result.post(pooled(p), filter) }
	second := spanOf(end.ms, 0)
	totals, err := totalsBetween(u, second.first(), second.plus(1), 2)
	if err != nil {
		return nil, err
	}
	if len(totals) > 0 && totals[0].Last.UnixMilli() >= end.ms {
		// The position is inside a second that has later entries.
		totals = totals[1:]
		if err := s.walk(u, filter, position{ms: second.Index * 1000}, end, post); err != nil {
			return nil, err
		}
	}
	totals = totals[:min(1, len(totals))]
	for level := 1; level < levels; level++ {
		at := spanOf(end.ms, level)
		earlier, err := totalsBetween(u, at.first(), at, 1)
		if err != nil {
			return nil, err
		}
		totals = append(totals, earlier...)
	}
	for _, t := range totals {
		result.addStored(t.Sums, filter)
	}
	return result, nil
}
