package kernel_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

// Whatever mix of wanted, unwanted and damaged records a store holds, paging
// gives each wanted one once and names each damaged one once, at a bounded cost.
func TestPagesMissNothingAndRepeatNothing(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		var all []store.Record
		ids := map[string][]string{}
		for range rapid.IntRange(0, 6).Draw(rt, "runs") {
			status := rapid.SampledFrom([]string{"wanted", "unwanted", "damaged"}).Draw(rt, "status")
			for range rapid.SampledFrom([]int{1, 2, 7, 1100}).Draw(rt, "length") {
				id := fmt.Sprint(99_999 - len(all))
				all, ids[status] = append(all, store.Record{Key: store.Key{ID: id}, Status: status}), append(ids[status], id)
			}
		}
		var wanted, damaged []string
		query := store.Query{Limit: rapid.SampledFrom([]int{1, 2, 100}).Draw(rt, "limit")}
		for more := true; more; {
			queries := 0
			page, err := kernel.Gather(new(kernel.Core), query, func(q store.Query) ([]store.Record, error) {
				queries++
				from, _ := slices.BinarySearchFunc(all, q.Before, func(r store.Record, before string) int {
					if before == "" || r.ID < before {
						return 1
					}
					return -1
				})
				return all[from:min(len(all), from+q.Limit)], nil
			}, func(r store.Record) (string, bool, error) {
				if r.Status == "damaged" {
					return "", false, &kernel.Unreadable{Record: r}
				}
				return r.ID, r.Status == "wanted", nil
			})
			if err != nil || queries > 3 || len(page.Data) > query.Limit {
				rt.Fatalf("%d items from %d queries: %v", len(page.Data), queries, err)
			}
			wanted, damaged = append(wanted, page.Data...), append(damaged, page.Unreadable...)
			more, query.Before = page.HasMore, page.NextCursor
		}
		if !slices.Equal(wanted, ids["wanted"]) || !slices.Equal(damaged, ids["damaged"]) {
			rt.Fatalf("got %d wanted and %d damaged, want %d and %d", len(wanted), len(damaged), len(ids["wanted"]), len(ids["damaged"]))
		}
	})
}

func TestAWalkReportsDamageAfterAllThatIsSound(t *testing.T) {
	pages := map[string]kernel.Page[string]{
		"":  {Data: []string{"a"}, Unreadable: []string{"bad"}, HasMore: true, NextCursor: "1"},
		"1": {HasMore: true, NextCursor: "2"},
		"2": {Data: []string{"b"}},
	}
	var got []string
	for item, err := range kernel.Walk("", func(cursor string) (kernel.Page[string], error) { return pages[cursor], nil }, func(err error) error { return errors.Join(err) }) {
		got = append(got, fmt.Sprint(item, " ", err))
	}
	flowtest.Equal(t, "walk", got, []string{"a <nil>", "b <nil>", " 1 unreadable records were left out, the first bad"})
}
