package flowtest

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// Race is two calls that compete, and what must hold afterwards.
type Race struct {
	// A and B each get an instance of their own. They must not call t.Fatal on
	// a refusal that losing may cause; they keep their results for Check.
	A, B  func(*Env)
	Check func(*testing.T)
}

// Interleave forces every interleaving in which one call runs whole between two
// store calls of the other: B before A's first store call, then before its
// second, and so on, and then the same with the two swapped. Each starts from
// what arrange builds on a new sandbox.
func Interleave(t *testing.T, open Open, arrange func(*Env) Race, customize ...func(*sandbox.Wiring)) {
	t.Helper()
	for _, swapped := range []bool{false, true} {
		for step, reached := int64(1), true; reached; step++ {
			reached = false
			t.Run(fmt.Sprintf("swapped=%t/step=%d", swapped, step), func(t *testing.T) {
				env := New(t, open(t), customize...)
				race := arrange(env)
				if swapped {
					race.A, race.B = race.B, race.A
				}
				rival := env.Instance(customize...)
				paused := &Interrupted{Store: env.Store, At: step, Do: func() { race.B(rival) }}
				race.A(env.Instance(append([]func(*sandbox.Wiring){paused.Wire}, customize...)...))
				if reached = paused.Reached(); !reached {
					race.B(rival)
				}
				race.Check(t)
			})
		}
	}
}

// Interrupted is a store that calls Do just before its call number At.
type Interrupted struct {
	store.Store
	At int64
	Do func()

	calls atomic.Int64
}

// Wire puts a sandbox's services, but not its world, on this store.
func (s *Interrupted) Wire(w *sandbox.Wiring) { w.Core.Store = s }

// Reached reports whether Do was called.
func (s *Interrupted) Reached() bool { return s.calls.Load() >= s.At }

func (s *Interrupted) step() {
	if s.calls.Add(1) == s.At {
		s.Do()
	}
}

// Get counts as a call.
func (s *Interrupted) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if key.Kind != kernel.KindFormat {
		s.step()
	}
	return s.Store.Get(ctx, key)
}

// Commit counts as a call. List does not, as a worker's many empty searches
// would only repeat one interleaving.
func (s *Interrupted) Commit(ctx context.Context, writes []store.Write) error {
	s.step()
	return s.Store.Commit(ctx, writes)
}
