package simulation

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing/synctest"
	"time"
)

// scheduler parks every goroutine of a synctest bubble at each call that leaves
// its process, and lets one go on at a time.
//
// The goroutine that it lets go may start others, as a commit does when it hands
// work to Run. Those run side by side until they park, so nothing that they do
// meanwhile may depend on their order: see stepSource.
type scheduler struct {
	rand *rand.Rand
	// delay says how long a call that has just arrived is held up.
	delay func(*call) time.Duration
	steps atomic.Uint64

	mu      sync.Mutex
	arrived []*call
	parked  []*call
}

// call is a goroutine that waits for its turn.
type call struct {
	origin
	route           route
	method, subject string
	notBefore       time.Time
	fate            fault
	turn            chan fault
	twins           []*call
}

// route says which faults a call can meet.
type route int

const (
	toCaller route = iota
	toReader
	toWriter
	toProvider
)

// origin travels in the context, through the library, to the store and the providers.
type origin struct {
	actor    string
	instance *instance
}

type originKey struct{}

func withOrigin(ctx context.Context, o origin) context.Context {
	return context.WithValue(ctx, originKey{}, o)
}

func originOf(ctx context.Context) origin {
	o, _ := ctx.Value(originKey{}).(origin)
	return o
}

// park waits for a turn, whatever becomes of ctx, and returns the call's fate.
func (s *scheduler) park(ctx context.Context, r route, method, subject string) fault {
	c := &call{origin: originOf(ctx), route: r, method: method, subject: subject, turn: make(chan fault)}
	if r != toCaller && c.instance.dead.Load() {
		return refused
	}
	s.mu.Lock()
	s.arrived = append(s.arrived, c)
	s.mu.Unlock()
	return <-c.turn
}

// next lets a call go on, unless that is nil, and waits until a little time has
// passed and every goroutine is at rest. It returns the call whose turn it is
// then, or nil if there is none yet.
func (s *scheduler) next(current *call) *call {
	pause := time.Duration(s.rand.Int64N(int64(8 * time.Millisecond)))
	if current != nil {
		for _, c := range append([]*call{current}, current.twins...) {
			c.turn <- current.fate
		}
	}
	time.Sleep(pause)
	synctest.Wait()
	s.steps.Add(1)
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	s.admit(now)
	chosen, ready := -1, 0
	for i, c := range s.parked {
		if c.notBefore.After(now) {
			continue
		}
		if ready++; s.rand.IntN(ready) == 0 {
			chosen = i
		}
	}
	if chosen < 0 {
		return nil
	}
	c := s.parked[chosen]
	s.parked = slices.Delete(s.parked, chosen, chosen+1)
	return c
}

// admit queues the calls that arrived in the last step, in an order that owes
// nothing to the Go runtime. Calls that cannot be told apart, such as two lanes
// reading one event, have no such order, and so take their turn together.
func (s *scheduler) admit(now time.Time) {
	slices.SortFunc(s.arrived, compareCalls)
	var last *call
	for _, c := range s.arrived {
		if last != nil && compareCalls(last, c) == 0 {
			last.twins = append(last.twins, c)
			continue
		}
		c.notBefore = now.Add(s.delay(c))
		s.parked, last = append(s.parked, c), c
	}
	s.arrived = s.arrived[:0]
}

func compareCalls(a, b *call) int {
	return cmp.Or(cmp.Compare(a.actor, b.actor), cmp.Compare(a.method, b.method), cmp.Compare(a.subject, b.subject))
}

// stepSource is an instance's randomness. Every draw within one step is the
// same, so it does not matter which goroutine draws first.
type stepSource struct {
	seed  uint64
	steps *atomic.Uint64
}

func (s stepSource) Uint64() uint64 {
	var pcg rand.PCG
	pcg.Seed(s.seed, s.steps.Load()*0x9e3779b97f4a7c15)
	return pcg.Uint64()
}
