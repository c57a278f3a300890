package simulation

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/simulation/world"
)

const pollInterval = 3 * time.Second

// instance is one process of the host's.
type instance struct {
	name string
	host *world.Host
	skew atomic.Int64
	// A dead instance's goroutines run on to their end, but reach nobody. What
	// it had already sent may still arrive.
	dead atomic.Bool
	stop context.CancelFunc
}

// boot starts an instance that works by Run, by RunDue, or not at all.
func (s *simulation) boot() *instance {
	s.booted++
	in := &instance{name: fmt.Sprint("host", s.booted)}
	s.setClock(in)
	var err error
	in.host, err = s.world.NewHost(onramp.Config{
		Store:        faultyStore{s},
		Clock:        world.ClockFunc(func() time.Time { return s.Now().Add(time.Duration(in.skew.Load())) }),
		Rand:         stepSource{s.rand.Uint64(), &s.steps},
		Concurrency:  1,
		PollInterval: pollInterval,
	})
	if err != nil {
		panic(err) // the world's own settings are wrong
	}
	ctx, stop := context.WithCancel(withOrigin(context.Background(), origin{in.name + " worker", in}))
	in.stop = stop
	switch pick(s.rand, "Run", "Run", "RunDue", "RunDue", "") {
	case "Run":
		s.tally["worker: Run"]++
		s.workers.Go(func() { _ = in.host.Core.Run(ctx) })
	case "RunDue":
		s.tally["worker: RunDue"]++
		s.workers.Go(func() { in.cron(ctx) })
	}
	return in
}

func (in *instance) cron(ctx context.Context) {
	for ticks := time.Tick(pollInterval); ; {
		_ = in.host.Core.RunDue(ctx) // what fails stays due
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
	}
}

func (in *instance) kill() {
	in.dead.Store(true)
	in.stop()
}

func (s *simulation) setClock(in *instance) {
	skew := s.world.Rules.Skew
	in.skew.Store(int64(pick(s.rand, -skew, 0, skew)))
}
