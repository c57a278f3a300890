package simulation

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// instance is one process of the host's.
type instance struct {
	name string
	host *world.Host
	skew atomic.Int64
	// A dead instance's goroutines run on to their end, but reach nobody. What
	// it had already sent may still arrive.
	dead atomic.Bool
	ctx  context.Context
	stop context.CancelFunc
}

// build returns an instance that has no worker.
func (s *simulation) build() *instance {
	s.booted++
	in := &instance{name: fmt.Sprint("host", s.booted)}
	s.setClock(in)
	newHost := s.world.NewHost
	if s.rules.Uneven && !s.calmed && s.strikes(400) {
		newHost, in.name = s.world.NewLeanHost, fmt.Sprint("lean", s.booted)
	}
	var err error
	in.host, err = newHost(onramp.Config{
		Store:        faultyStore{s},
		Clock:        world.ClockFunc(func() time.Time { return s.clockOf(in) }),
		Rand:         stepSource{s.rand.Uint64(), &s.steps},
		Concurrency:  1,
		PollInterval: world.PollInterval,
	})
	if err != nil {
		panic(err) // the world's own settings are wrong
	}
	in.ctx, in.stop = context.WithCancel(withOrigin(context.Background(), origin{in.name + " worker", in}))
	return in
}

// boot starts an instance that works by Run, by RunDue, or not at all.
func (s *simulation) boot() *instance {
	in := s.build()
	switch pick(s.rand, "Run", "Run", "RunDue", "RunDue", "") {
	case "Run":
		s.tally["worker: Run"]++
		s.workers.Go(func() { _ = in.host.Core.Run(in.ctx) })
	case "RunDue":
		s.tally["worker: RunDue"]++
		s.workers.Go(in.cron)
	}
	return in
}

func (in *instance) cron() {
	for ticks := time.Tick(world.PollInterval); ; {
		_ = in.host.Core.RunDue(in.ctx) // what fails stays due
		select {
		case <-in.ctx.Done():
			return
		case <-ticks:
		}
	}
}

// sweep starts one RunDue, beside whatever worker the instance has.
func (s *simulation) sweep(in *instance) {
	ctx := withOrigin(in.ctx, origin{fmt.Sprint("sweep", s.steps.Load()), in})
	s.workers.Go(func() {
		s.park(ctx, toCaller, "enters", "")
		_ = in.host.Core.RunDue(ctx) // what fails stays due
	})
}

func (in *instance) kill() {
	in.dead.Store(true)
	in.stop()
}

func (s *simulation) clockOf(in *instance) time.Time {
	return s.Now().Add(time.Duration(in.skew.Load()))
}

func (s *simulation) setClock(in *instance) {
	skew := s.world.Rules.Skew
	in.skew.Store(int64(pick(s.rand, -skew, 0, skew)))
}
