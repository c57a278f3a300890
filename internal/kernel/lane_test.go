package kernel_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/background"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

func TestACommitLeasesOnlyWhatARunnerTakesAtOnce(t *testing.T) {
	for _, tt := range []struct {
		name   string
		lane   kernel.Lane
		leased bool
	}{
		{"a leased lane", kernel.Lane{Leased: true}, true},
		{"a lane that calls no provider", kernel.Lane{}, false},
		{"another status's lane", kernel.Lane{Leased: true, Statuses: []string{"other"}}, false},
		{"a paused lane", kernel.Lane{Leased: true, Paused: func(context.Context) bool { return true }}, false},
		{"a lane that declines it", kernel.Lane{Leased: true, Declines: func(store.Record) bool { return true }}, false},
	} {
		inBubble(t, func(t *testing.T, r rig) {
			tt.lane.Kind, tt.lane.Work = "job", func(context.Context, store.Record) error { return nil }
			r.AddLane(tt.lane)
			r.run()
			job := r.job(1)
			flowtest.Must(0, r.Commit(t.Context(), "add", []store.Write{{Record: job}}))(t)
			stored := flowtest.Must(r.store.Get(t.Context(), job.Key))(t)
			flowtest.Equal(t, tt.name, stored.Due.After(job.Due), tt.leased)
		})
	}
}

func TestABurstInARepeatableLaneNeedsNoCommitsForItsLeases(t *testing.T) {
	for repeatable, want := range map[bool]bool{true: true, false: false} {
		inBubble(t, func(t *testing.T, r rig) {
			r.AddLane(kernel.Lane{Kind: "job", Leased: true, Repeatable: repeatable, Work: func(ctx context.Context, _ store.Record) error {
				<-ctx.Done()
				return nil
			}})
			r.run()
			var last store.Record
			for i := range r.Concurrency() + 1 {
				last = r.job(i)
				flowtest.Must(0, r.Commit(t.Context(), "add", []store.Write{{Record: last}}))(t)
			}
			stored := flowtest.Must(r.store.Get(t.Context(), last.Key))(t)
			flowtest.Equal(t, "leased with every runner busy", stored.Due.After(last.Due), want)
		})
	}
}

func TestAPausedLaneWaitsAndStartsAtOnceOnRefresh(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		var (
			done   atomic.Int64
			lifted atomic.Bool
		)
		r.AddLane(kernel.Lane{Kind: "job", Work: r.finishing(&done), Paused: func(context.Context) bool { return !lifted.Load() }})
		r.put(r.job(1))
		r.run()
		r.pass(time.Hour)
		flowtest.Must(0, r.RunDue(t.Context()))(t)
		flowtest.Equal(t, "done while paused", done.Load(), 0)
		lifted.Store(true)
		r.Refresh()
		synctest.Wait()
		flowtest.Equal(t, "done with no time passed", done.Load(), 1)
	})
}

func TestRecordsThatALaneCannotFinishCostLinearWorkAndHideNoOther(t *testing.T) {
	const stuck = 5000
	isStuck := func(record store.Record) bool { return record.ID < "005000" }
	for _, tt := range []struct {
		name              string
		declines, running bool
	}{{"RunDue, failing", false, false}, {"RunDue, declined", true, false}, {"Run, failing", false, true}, {"Run, declined", true, true}} {
		inBubble(t, func(t *testing.T, r rig) {
			var done atomic.Int64
			lane := kernel.Lane{Kind: "job", Work: func(ctx context.Context, record store.Record) error {
				if isStuck(record) {
					return errors.New("broken")
				}
				return r.finishing(&done)(ctx, record)
			}}
			if tt.declines {
				lane.Declines = isStuck
			}
			r.AddLane(lane)
			for i := range stuck + 1 {
				r.put(r.job(i))
			}
			if tt.running {
				r.run()
			} else {
				flowtest.Equal(t, tt.name+": fails", r.RunDue(t.Context()) != nil, !tt.declines)
			}
			flowtest.Equal(t, tt.name+": done", done.Load(), 1)
			if listed := r.store.Listed.Load(); listed > 8*stuck {
				t.Errorf("%s: listed %d records to pass %d", tt.name, listed, stuck)
			}
		})
	}
}

func TestFailedWorkRestsLongerEachTimeUpToAMinute(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		began, tries := time.Now(), make(chan float64, 100)
		r.AddLane(kernel.Lane{Kind: "job", Work: func(context.Context, store.Record) error {
			tries <- time.Since(began).Seconds()
			panic("a panic is a failure too")
		}})
		r.put(r.job(1))
		r.run()
		r.pass(200 * time.Second)
		var got []float64
		for len(tries) > 0 {
			got = append(got, <-tries)
		}
		flowtest.Equal(t, "seconds", got, []float64{0, 1, 3, 7, 15, 31, 63, 123, 183})
	})
}

func TestTheWorkerIsInTheBackgroundAndNobodysActor(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		var seen []bool
		kernel.Register(r.Core, kernel.Chore(func(ctx context.Context) error {
			seen = []bool{background.Is(ctx), kernel.Joined(ctx), kernel.Actor(ctx) != ""}
			return errors.New("the chore failed")
		}))
		err := r.RunDue(kernel.WithActor(kernel.WithTx(t.Context(), store.Tx{}), "someone"))
		flowtest.Equal(t, "background, joined, actor", seen, []bool{true, false, false})
		flowtest.Equal(t, "a chore's failure is reported", err != nil, true)
	})
}

func TestACacheLastsOnePollOrUntilRefresh(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		var cache kernel.Cache[int]
		loads := 0
		get := func(ctx context.Context) int {
			return flowtest.Must(cache.Get(ctx, r.Core, func(context.Context) (int, error) { loads++; return loads, nil }))(t)
		}
		ctx, joined := t.Context(), kernel.WithTx(t.Context(), store.Tx{})
		flowtest.Equal(t, "what a host's transaction reads is not kept", []int{get(joined), get(ctx), get(ctx)}, []int{1, 2, 2})
		r.pass(time.Second)
		flowtest.Equal(t, "after a poll", []int{get(ctx), get(ctx)}, []int{3, 3})
		r.Refresh()
		flowtest.Must(cache.Get(ctx, r.Core, func(context.Context) (int, error) { r.Refresh(); return -1, nil }))(t)
		flowtest.Equal(t, "a load that a change overtook is not kept", get(ctx), 4)
	})
}

func TestASweepStartsAtAPollAndRunsAlone(t *testing.T) {
	inBubble(t, func(t *testing.T, r rig) {
		var sweeps atomic.Int64
		r.AddLane(kernel.Lane{Kind: "job", Sweep: true, Work: func(ctx context.Context, _ store.Record) error {
			sweeps.Add(1)
			<-time.After(5 * time.Second)
			due, err := r.store.List(ctx, store.Query{Kind: "job", Limit: 100})
			for _, record := range due {
				err = errors.Join(err, r.finishing(new(atomic.Int64))(ctx, record))
			}
			return err
		}})
		r.run()
		for i := range 10 {
			flowtest.Must(0, r.Commit(t.Context(), "add", []store.Write{{Record: r.job(i)}}))(t)
		}
		r.pass(0)
		flowtest.Equal(t, "before a poll", sweeps.Load(), 0)
		r.pass(3 * time.Second)
		flowtest.Must(0, r.RunDue(t.Context()))(t)
		flowtest.Equal(t, "after several polls and a RunDue", sweeps.Load(), 1)
	})
}
