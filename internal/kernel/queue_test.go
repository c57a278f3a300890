package kernel_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

func TestTheOldestOfAQueueCostTheSameAtAnyDepth(t *testing.T) {
	queue := kernel.Queue{Name: "waiting", Kind: kernel.KindDeposit, Statuses: []string{"waiting"}}
	for _, tt := range []struct {
		depth int
		apart time.Duration
	}{{0, 0}, {3, time.Hour}, {300, 0}, {500, time.Millisecond}, {501, time.Minute}, {10_000, time.Millisecond}, {10_000, time.Hour}} {
		t.Run(fmt.Sprint(tt), func(t *testing.T) {
			inBubble(t, func(t *testing.T, r rig) {
				var all []kernel.Waiting
				for range tt.depth {
					id := r.IDs().New(ids.Deposit, r.Now())
					r.put(store.Record{Key: store.Key{Kind: queue.Kind, ID: id}, Status: "waiting"})
					all = append(all, kernel.Waiting{Kind: queue.Kind, ID: id, Since: r.Now()})
					r.pass(tt.apart)
				}
				r.put(store.Record{Key: store.Key{Kind: queue.Kind, ID: r.IDs().New(ids.Deposit, time.Unix(1, 0))}, Status: "settled"})

				count, oldest, err := r.Measure(t.Context(), queue, nil)
				flowtest.Equal(t, "count", flowtest.Must(count, err)(t), min(tt.depth, kernel.MaxCount+1))
				flowtest.Equal(t, "oldest", oldest, append(all, kernel.Waiting{})[0].Since)
				if lists, listed := r.store.Lists.Load(), r.store.Listed.Load(); lists > 45 || listed > 1200 {
					t.Errorf("%d queries for %d records", lists, listed)
				}
				if got := flowtest.Must(r.Oldest(t.Context(), queue, nil, kernel.Waiting{}, 20))(t); !slices.Equal(got, all[:min(len(all), 20)]) {
					t.Errorf("got %v, want the first 20 of %d", got, len(all))
				}
			})
		})
	}
}

func TestAQueueMayCountOnlyWhatIsOldEnough(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		r.put(store.Record{Key: store.Key{Kind: kernel.KindTransaction, ID: r.IDs().New(ids.Transaction, r.Now())}, Status: "open"})
		for _, step := range []struct {
			wait time.Duration
			want int
		}{{time.Hour - time.Millisecond, 0}, {time.Millisecond, 1}} {
			r.pass(step.wait)
			count, _, err := r.Measure(t.Context(), kernel.Queue{Kind: kernel.KindTransaction, Statuses: []string{"open"}, After: time.Hour}, nil)
			flowtest.Equal(t, "count", flowtest.Must(count, err)(t), step.want)
		}
	})
}

func TestPagesReachEveryItemThatIsNotHidden(t *testing.T) {
	for name, queue := range map[string]kernel.Queue{
		"by status": {Name: "waiting", Kind: kernel.KindDeposit, Statuses: []string{"waiting"}},
		"by mark":   {Name: "waiting"},
	} {
		for _, apart := range []time.Duration{0, time.Minute} {
			t.Run(fmt.Sprint(name, apart), func(t *testing.T) {
				inBubble(t, func(t *testing.T, r rig) {
					var want, got []string
					hidden := kernel.Hidden{}
					for i := range 900 {
						id := r.IDs().New(ids.Deposit, r.Now())
						r.put(store.Record{Key: store.Key{Kind: kernel.KindDeposit, ID: id}, Status: "waiting"},
							store.Record{Key: store.Key{Kind: kernel.KindWaiting, ID: kernel.MarkID("waiting", id)}, Status: "waiting", Due: r.Now()})
						if i < 105 || i%2 == 0 {
							hidden[id] = true
						} else {
							want = append(want, id)
						}
						r.pass(apart)
					}
					for after, more := (kernel.Waiting{}), true; more; {
						page := flowtest.Must(r.Oldest(t.Context(), queue, hidden, after, 50))(t)
						for _, after = range page {
							got = append(got, after.ID)
						}
						more = len(page) == 50
					}
					flowtest.Equal(t, "items", got, slices.Sorted(slices.Values(want)))
					count, _, err := r.Measure(t.Context(), queue, hidden)
					flowtest.Equal(t, "count", flowtest.Must(count, err)(t), len(want))
				})
			})
		}
	}
}
