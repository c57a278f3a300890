package ledger

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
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

// The totals that all accounts share are in two series, which are added together.
const (
	sharedSeries = "all."
	// sealedSeries is in a migrated store. Its totals list every fee wallet, so a
	// running total that went on from one would too. They are never written.
	sealedSeries = ""
)

// total is the running total of a span.
type total struct {
	Series string `json:"series,omitempty"`
	span
	// Last is the time of the latest entry that it includes.
	Last time.Time   `json:"last"`
	Sums []storedSum `json:"sums"`
}

func (t *total) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindLedgerBalance, ID: t.Series + t.id()}
}

// totalsBetween returns a series' latest totals from one span up to another, which is excluded.
func totalsBetween(u *write.Unit, series string, from, to span, limit int) ([]*total, error) {
	if from == to {
		return nil, nil
	}
	totals, _, err := write.ScanAll[total](u, store.Query{After: series + from.bound(), Before: series + to.bound(), Limit: limit})
	return totals, err
}

// grandTotal returns the total of a whole shared series, which may be empty.
func grandTotal(u *write.Unit, series string) (*total, error) {
	top := span{Level: levels - 1}
	totals, err := totalsBetween(u, series, top, top.end(), 1)
	if len(totals) == 0 {
		return &total{}, err
	}
	return totals[0], nil
}

// latestInstant returns the present, or the time of the latest entry if a fast
// clock has put that later.
func latestInstant(u *write.Unit) (time.Time, error) {
	sealed, sealedErr := grandTotal(u, sealedSeries)
	shared, sharedErr := grandTotal(u, sharedSeries)
	return later(u.Now, later(sealed.Last, shared.Last)), cmp.Or(sealedErr, sharedErr)
}

// sumsBefore returns the sums of the selected accounts up to a position.
func (s *Service) sumsBefore(u *write.Unit, filter Account, end position) (sums, error) {
	if customer := customerOf(filter); customer != "" {
		result, _, err := s.customerSums(u, customer, end)
		maps.DeleteFunc(result, func(h holding, _ sides) bool { return h.account != filter })
		return result, err
	}
	result, through, err := sharedTotals(u, filter, end)
	if err == nil {
		err = s.addWallets(u, result, filter, through)
	}
	if err != nil {
		return nil, err
	}
	return result, s.addPostings(u, result, filter, through, end)
}

// sharedSums is sumsBefore for a caller that does not tell one fee wallet from another.
func (s *Service) sharedSums(u *write.Unit, filter Account, end position) (sums, error) {
	result, through, err := sharedTotals(u, filter, end)
	if err != nil {
		return nil, err
	}
	return result, s.addPostings(u, result, filter, through, end)
}

func (s *Service) addPostings(u *write.Unit, result sums, filter Account, from, to position) error {
	if from == to {
		return nil
	}
	return s.walk(u, filter, from, to, func(p Posting) { result.post(p, filter) })
}

// sharedTotals adds up the shared totals through a position, or through the start
// of its second if that has later entries. Each entry is in exactly one of the
// totals that it reads, so the result balances even while the worker is booking.
func sharedTotals(u *write.Unit, filter Account, end position) (result sums, through position, err error) {
	if result = (sums{}); end == (position{}) {
		return result, end, nil
	}
	sealed, err := grandTotal(u, sealedSeries)
	if err != nil {
		return nil, end, err
	}
	second, open := spanOf(end.ms, 0), []string{sharedSeries}
	if spanOf(sealed.Last.UnixMilli(), 0).Index < second.Index {
		result.addStored(sealed.Sums, filter)
	} else {
		open = append(open, sealedSeries)
	}
	through = end
	var totals []*total // for each series and level, the latest first
	for _, series := range open {
		for level := range levels {
			at, limit := spanOf(end.ms, level), 1
			from := at.first()
			if level == 0 {
				at, limit = at.plus(1), 2
			}
			found, err := totalsBetween(u, series, from, at, limit)
			if err != nil {
				return nil, end, err
			}
			totals = append(totals, found...)
		}
	}
	if slices.ContainsFunc(totals, func(t *total) bool { return t.Last.UnixMilli() >= end.ms }) {
		through = position{ms: second.Index * 1000}
		totals = slices.DeleteFunc(totals, func(t *total) bool { return t.span == second })
	}
	for _, t := range slices.CompactFunc(totals, func(a, b *total) bool { return a.Series == b.Series && a.Level == b.Level }) {
		result.addStored(t.Sums, filter)
	}
	return result, through, nil
}
