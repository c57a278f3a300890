package kernel_test

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// slowStore takes 10 ms over a commit, and may lose the replies to shared ones.
type slowStore struct {
	store.Store
	loseShared       bool
	commits, largest atomic.Int64
}

func (s *slowStore) Commit(ctx context.Context, writes []store.Write) error {
	s.commits.Add(1)
	s.largest.Store(max(s.largest.Load(), int64(len(writes))))
	<-time.After(10 * time.Millisecond)
	err := s.Store.Commit(ctx, writes)
	if err == nil && s.loseShared && len(writes) > 1 {
		return errors.New("no reply")
	}
	return err
}

func TestALanesLastStepsShareCommitsAndKeepTheirOwnOutcomes(t *testing.T) {
	const jobs, concurrency = 100, 2
	extra := func(id string) store.Write {
		return store.Write{Record: store.Record{Key: store.Key{Kind: "extra", ID: id}, Version: 1}}
	}
	for _, tt := range []struct {
		name        string
		more        func(id string) []store.Write // beside the job's own deletion
		loseShared  bool
		want        map[string]int
		mostCommits int64
	}{
		{name: "independent", want: map[string]int{"ok": jobs}, mostCommits: 2},
		{name: "a lost reply", loseShared: true, want: map[string]int{"ok": 1, "unknown": jobs - 1}, mostCommits: 2},
		{name: "one is stale", want: map[string]int{"ok": jobs - 1, "conflict": 1}, mostCommits: jobs + 1, more: func(id string) []store.Write {
			if id != "000050" {
				return nil
			}
			return []store.Write{{Record: extra(id).Record, Prev: 7}}
		}},
		{name: "pairs want one key", want: map[string]int{"ok": jobs / 2, "conflict": jobs / 2}, mostCommits: jobs + 1, more: func(id string) []store.Write {
			return []store.Write{extra(id[:5] + string('0'+(id[5]-'0')/2))}
		}},
		{name: "too large for one", want: map[string]int{"ok": jobs}, mostCommits: jobs, more: func(id string) (writes []store.Write) {
			for i := range 20 {
				writes = append(writes, extra(id+string(rune('a'+i))))
			}
			return writes
		}},
	} {
		synctest.Test(t, func(t *testing.T) {
			st := &slowStore{Store: memory.New(), loseShared: tt.loseShared}
			r := rig{t: t, store: &flowtest.Counted{Store: st.Store}, Core: kernel.New(kernel.Settings{
				Store: st, Clock: time.Now, Log: slog.New(slog.DiscardHandler), IDs: ids.NewSource(nil), ProviderTimeout: time.Second, Concurrency: concurrency,
			})}
			var (
				mu            sync.Mutex
				outcomes      = map[string]string{}
				calling, most int
			)
			r.AddLane(kernel.Lane{Kind: "job", Work: func(ctx context.Context, job store.Record) error {
				mu.Lock()
				calling++
				most = max(most, calling)
				mu.Unlock()
				<-time.After(time.Microsecond) // a provider's call
				mu.Lock()
				calling--
				mu.Unlock()
				writes := []store.Write{{Record: job, Prev: job.Version, Delete: true}}
				if tt.more != nil {
					writes = append(writes, tt.more(job.ID)...)
				}
				err := r.Commit(kernel.LastStep(ctx), "finish", writes)
				mu.Lock()
				defer mu.Unlock()
				switch outcomes[job.ID] = "unknown"; {
				case err == nil:
					outcomes[job.ID] = "ok"
				case errors.Is(err, store.ErrConflict):
					outcomes[job.ID] = "conflict"
				}
				return err
			}})
			for i := range jobs {
				r.put(r.job(i))
			}
			_ = r.RunDue(t.Context()) // the outcomes say what failed

			got := map[string]int{}
			for id, outcome := range outcomes {
				got[outcome]++
				_, err := st.Get(t.Context(), store.Key{Kind: "job", ID: id})
				flowtest.Equal(t, tt.name+": "+id+" is left", err == nil, outcome == "conflict")
			}
			flowtest.Equal(t, tt.name, got, tt.want)
			flowtest.Equal(t, tt.name+": calls at once", most, concurrency)
			if n, largest := st.commits.Load(), st.largest.Load(); n > tt.mostCommits || largest > store.MaxWrites {
				t.Errorf("%s: %d commits of up to %d writes, want at most %d", tt.name, n, largest, tt.mostCommits)
			}
		})
	}
}
