package simulation

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"testing"
	"testing/cryptotest"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/suites/simulation/audit"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/store/memory"
)

const (
	turnsPerSeed = 36
	// maxSteps is many times what a run takes, and ends one that goes round in circles.
	maxSteps = 50_000
)

// simulation is one seed's stage. But for its atomics, it belongs to whichever
// goroutine the scheduler last let go.
type simulation struct {
	scheduler
	result

	store       *memory.Store
	backup      *memory.Store
	world       *world.World
	auditor     *audit.Auditor
	weather     weather
	instances   []*instance
	booted      int
	leapNext    bool
	calmed      bool
	slowReplies []string
	workers     sync.WaitGroup
	began       time.Time
	skipped     atomic.Int64
}

// result is what a seed leaves behind.
type result struct {
	rules   world.Rules
	history []line
	tally   map[string]int
	err     error
}

// simulate runs one seed: a storm, then calm, then the audit.
func simulate(t *testing.T, seed uint64) (r result) {
	t.Helper()
	defer func() {
		if p := recover(); p != nil { // the bubble has goroutines that will never end
			r.err = errors.Join(r.err, fmt.Errorf("[stuck] %v", p))
		}
	}()
	synctest.Test(t, func(t *testing.T) {
		cryptotest.SetGlobalRandom(t, seed) // for the library's own codes
		s, err := newSimulation(seed)
		if err != nil {
			t.Fatal(err)
		}
		defer func() {
			if p := recover(); p != nil {
				s.fail(fmt.Errorf("%v\n%s", p, debug.Stack()))
				s.shutDown()
			}
			r = s.result
		}()
		s.storm()
		s.calm()
		snapshot, err := s.auditor.CheckSettled(t.Context(), s.Now())
		s.fail(err)
		s.count(snapshot)
		if s.backup != nil && s.err == nil {
			s.restore(t.Context(), snapshot)
		}
	})
	return r
}

func newSimulation(seed uint64) (s *simulation, err error) {
	s = &simulation{store: memory.New(), began: time.Now()}
	s.rand, s.scheduler.delay = rand.New(rand.NewPCG(seed, 0x5eed)), s.arrive
	s.rules, s.weather, s.tally = world.DrawRules(s.rand), drawWeather(s.rand), map[string]int{}
	s.history = make([]line, 0, 1024)
	s.world = world.New(s.rules, world.NewBooks(), s, rand.NewPCG(s.rand.Uint64(), seed))
	s.auditor, err = audit.New(s.world, s.store)
	return s, err
}

func (s *simulation) storm() {
	for range pick(s.rand, 2, 3) {
		s.instances = append(s.instances, s.boot())
	}
	turns, backUpAt := turnsPerSeed, s.rand.IntN(turnsPerSeed*2/3)
	s.play(pick(s.rand, 2, 3, 5), func(ctx context.Context) {
		for turns > 0 {
			if turns--; turns == backUpAt && s.rules.Restore {
				s.backUp()
			}
			s.world.Act(ctx)
		}
	})
}

func (s *simulation) calm() {
	s.weather, s.leapNext, s.calmed = weather{}, false, true
	for i, in := range s.instances {
		if in.host.Lean { // the deploy is complete
			in.kill()
			s.instances[i] = s.boot()
		}
	}
	s.play(0, nil) // the stragglers
	s.play(1, func(ctx context.Context) { s.fail(s.world.Settle(ctx)) })
	s.play(0, nil)
	s.finish(s.world.Sweep)
}

// finish gives one actor the stage, and then stops every instance.
func (s *simulation) finish(act func(context.Context) error) {
	s.play(1, func(ctx context.Context) { s.fail(act(ctx)) })
	s.play(0, nil)
	s.shutDown()
	s.play(0, nil)
	s.workers.Wait()
}

func (s *simulation) shutDown() {
	for _, in := range s.instances {
		in.kill()
	}
}

// play runs the scheduler until the actors have finished or, if there are none,
// until no call is waiting.
func (s *simulation) play(actors int, act func(context.Context)) {
	var acting atomic.Int32
	for i := range actors {
		acting.Add(1)
		go func() {
			defer acting.Add(-1)
			ctx := withOrigin(context.Background(), origin{actor: fmt.Sprint("actor", i+1)})
			s.park(ctx, toCaller, "enters", "")
			act(ctx)
		}()
	}
	for c := s.next(nil); ; c = s.next(c) {
		switch {
		case c != nil:
			c.fate = s.fate(c)
			s.disturb()
			s.note(c.origin, c.method, c.subject, c.fate)
		case acting.Load() == 0 && (actors > 0 || len(s.parked) == 0):
			return
		default:
			time.Sleep(100 * time.Millisecond)
		}
		if s.steps.Load() > maxSteps {
			panic("[stuck] the run does not end")
		}
	}
}

func (s *simulation) fail(err error) { s.err = errors.Join(s.err, err) }

func (s *simulation) count(snapshot *audit.Snapshot) {
	if snapshot == nil {
		return
	}
	for _, event := range snapshot.Events {
		s.tally["event: "+string(event.Name)]++
		if event.ReviewCause != "" {
			s.tally["review: "+string(event.ReviewCause)]++
		}
		if event.Override {
			s.tally["override: "+string(event.Name)]++
		}
		if event.Reason != "" {
			s.tally["reason: "+event.Reason]++
		}
	}
}
