package write_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// errand is due until it is deleted.
type errand struct {
	ID  string
	Due time.Time
	// unstored survives only a hand-over in memory.
	unstored string
}

func (e *errand) Place() kernel.Place { return kernel.Place{Kind: "errand", ID: e.ID, Due: e.Due} }

func (*errand) Portable() {}

func addErrand(t *testing.T, core *kernel.Core) {
	flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
		u.Put(&errand{ID: "one", Due: u.Now, unstored: "in memory"})
		return nil
	}))(t)
}

func TestOnlyTheCommitsOwnWorkerGetsARowFreshAndInMemory(t *testing.T) {
	for running, want := range map[bool][]any{true: {true, "in memory"}, false: {false, ""}} {
		synctest.Test(t, func(t *testing.T) {
			core := coreOn(t, memory.New())
			var got []any
			write.Work[errand](core, kernel.Lane{Leased: true}, func(ctx context.Context, job *write.Job[*errand]) error {
				got = append(got, job.Fresh, job.Row.unstored)
				return job.Commit(ctx, "finish", func(u *write.Unit, e *errand) error { u.Delete(e); return nil })
			})
			if running {
				go core.Run(t.Context())
				synctest.Wait()
			}
			addErrand(t, core)
			flowtest.Must(0, core.RunDue(t.Context()))(t)
			flowtest.Equal(t, fmt.Sprint("running: ", running), got, want)
		})
	}
}

func TestASweepGetsARowInMemoryOnceAndOnlyAsItWasCommitted(t *testing.T) {
	for changed, want := range map[bool][]string{false: {"in memory", ""}, true: {"", ""}} {
		synctest.Test(t, func(t *testing.T) {
			st := memory.New()
			core := coreOn(t, st)
			var got []string
			write.Work[errand](core, kernel.Lane{Sweep: true}, func(ctx context.Context, job *write.Job[*errand]) error {
				for range 2 {
					flowtest.Must(write.Read(ctx, core, func(u *write.Unit) (string, error) {
						errands, last, err := write.Scan[errand](u, store.Query{Limit: 9})
						got = append(got, errands[0].unstored)
						return last, err
					}))(t)
				}
				return job.Commit(ctx, "finish", func(u *write.Unit, e *errand) error { u.Delete(e); return nil })
			})
			go core.Run(t.Context())
			synctest.Wait()
			if addErrand(t, core); changed {
				flowtest.Must(0, update(t.Context(), coreOn(t, st), func(u *write.Unit) error {
					e, err := write.Find[errand](u, "one")
					u.Put(e)
					return err
				}))(t)
			}
			flowtest.Must(0, core.RunDue(t.Context()))(t)
			flowtest.Equal(t, fmt.Sprint("changed by another process: ", changed), got, want)
		})
	}
}

func TestACommitReadsWhatWasPreparedOnlyIfItHasChanged(t *testing.T) {
	for _, tt := range []struct {
		rival bool
		value int
		gets  int64
	}{{false, 11, 0}, {true, 12, 2}} {
		st := &flowtest.Counted{Store: memory.New()}
		core, rival := coreOn(t, st), coreOn(t, st.Store)
		flowtest.Must(add(t.Context(), rival, "a"))(t)
		addErrand(t, rival)
		var gets int64
		write.Work[errand](core, kernel.Lane{}, func(ctx context.Context, job *write.Job[*errand]) error {
			flowtest.Must(write.Prepare(ctx, job, func(u *write.Unit) (*counter, error) { return write.Find[counter](u, "a") }))(t)
			if tt.rival {
				flowtest.Must(add(t.Context(), rival, "a"))(t)
			}
			defer func(before int64) { gets = st.Gets.Load() - before }(st.Gets.Load())
			return job.Commit(ctx, "finish", func(u *write.Unit, e *errand) error {
				c, err := write.Find[counter](u, "a")
				c.Value += 10
				u.Put(c)
				u.Delete(e)
				return err
			})
		})
		flowtest.Must(0, core.RunDue(t.Context()))(t)
		flowtest.Equal(t, "value and reads", []any{values(t, rival)["a"], gets}, []any{tt.value, tt.gets})
	}
}

func TestANoteIsOfTheRowAsItWasRead(t *testing.T) {
	core := coreOn(t, memory.New())
	write.Remember(core, func(write.Row) int { return -1 })
	valueAsRead := write.Remember(core, func(row write.Row) int { return row.(*counter).Value })
	var before []int
	write.BeforeCommit(core, func(u *write.Unit, row write.Row) error {
		before = append(before, valueAsRead(u, row))
		return nil
	})
	flowtest.Must(add(t.Context(), core, "a"))(t)
	flowtest.Must(add(t.Context(), core, "a"))(t)
	flowtest.Equal(t, "new, guessed to be new, and read", before, []int{0, 0, 1})
}

func TestAJobThatWaitedWithItsLeaseDoesNotStartOnAChangedRecord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		core := coreOn(t, memory.New())
		var started atomic.Int64
		proceed := make(chan struct{})
		write.Work[errand](core, kernel.Lane{Leased: true}, func(context.Context, *write.Job[*errand]) error {
			started.Add(1)
			<-proceed
			return nil
		})
		go core.Run(t.Context())
		synctest.Wait()
		// One commit leases them all, and the last two find no runner.
		runners := core.Concurrency()
		flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
			for i := range runners + 2 {
				u.Put(&errand{ID: fmt.Sprint(i), Due: u.Now})
			}
			return nil
		}))(t)
		synctest.Wait()
		flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
			held, err := write.Find[errand](u, fmt.Sprint(runners))
			held.Due = time.Time{}
			u.Put(held)
			return err
		}))(t)
		close(proceed)
		synctest.Wait()
		flowtest.Equal(t, "started", int(started.Load()), runners+1)
	})
}
