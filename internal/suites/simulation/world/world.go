// Package world is everything around the library in a simulation or a crash
// test: customers, tills, operators and providers, and the books that they keep
// of what they did and saw. It uses the public API only.
package world

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// Stage carries messages between the world and the hosts, and decides what goes
// wrong on the way.
type Stage interface {
	// Now is the true time, which a host's clock may miss by [Rules.Skew].
	Now() time.Time
	// Skip moves the true time on.
	Skip(time.Duration)
	// Call runs do on some host. After an error the caller knows nothing of
	// what do returned.
	Call(ctx context.Context, name, subject string, do func(context.Context, *Host) error) error
	// Send returns when a host's request reaches a provider, if it does.
	Send(ctx context.Context, method, subject string) Trip
}

// Trip is how a request to a provider fares.
type Trip struct {
	// Dropped requests never arrive. Unanswered ones do, but lose their reply.
	Dropped, Unanswered bool
	// Late is how far past its deadline it arrives, by the fastest host's clock.
	Late time.Duration
}

// World is safe for concurrent use: an actor or provider holds its lock except
// while it waits for a host.
type World struct {
	Rules Rules
	Books *Books

	stage Stage

	mu        sync.Mutex
	rand      *rand.Rand
	outbox    []message
	lapses    map[string]lapse // by customer
	presented map[Ticket]bool
	checked   map[string]string // codes, by prefix
	// pausing means that a pause may be on, and switching that an operator is at work on one.
	pausing, switching           bool
	settling, sweeping, restored bool
}

// New returns a world that carries on from what the books say.
func New(rules Rules, books *Books, stage Stage, source rand.Source) *World {
	w := &World{
		Rules: rules, Books: books, stage: stage, rand: rand.New(source),
		lapses: map[string]lapse{}, presented: map[Ticket]bool{}, checked: map[string]string{},
	}
	w.requeueUnanswered()
	return w
}

// Act takes one turn as a customer, a till or an operator.
func (w *World) Act(ctx context.Context) {
	w.mu.Lock()
	defer w.mu.Unlock()
	roles := []func(context.Context){w.shop, w.staffTill, w.orderCard, w.operate}
	roles[w.weighted(w.Rules.Mix[:]...)](ctx)
	if w.Rules.Payouts && w.chance(20) {
		w.workPayouts(ctx)
	}
	if w.chance(10) {
		w.closeBooks(ctx)
	}
	if w.Rules.Settlements && w.chance(20) {
		w.reconcile(ctx)
	}
}

// call makes one call to a host, with the world unlocked meanwhile.
func call[T any](ctx context.Context, w *World, name, subject string, do func(context.Context, *Host) (T, error)) (T, error) {
	w.mu.Unlock()
	defer w.mu.Lock()
	var result, zero T
	if err := w.stage.Call(ctx, name, subject, func(ctx context.Context, h *Host) (err error) {
		if h.Lean {
			ctx = onramp.WithActor(ctx, LeanActor)
		} else {
			ctx = onramp.WithActor(ctx, FullActor)
		}
		result, err = do(ctx, h)
		return err
	}); err != nil {
		return zero, err
	}
	return result, nil
}

func (w *World) breach(format string, args ...any) {
	w.Books.Enter(Entry{Breach: fmt.Sprintf(format, args...)})
}

func (w *World) chance(percent int) bool { return w.rand.IntN(100) < percent }

// weighted returns an index, each as likely as its weight.
func (w *World) weighted(weights ...int) int {
	total := 0
	for _, weight := range weights {
		total += weight
	}
	i := 0
	for n := w.rand.IntN(total); n >= weights[i]; i++ {
		n -= weights[i]
	}
	return i
}

func pick[T any](r *rand.Rand, among ...T) T { return among[r.IntN(len(among))] }

// recent picks among the last few, so that actors get in each other's way.
func recent[T any](w *World, all []T) T {
	few := pick(w.rand, 1, 2, 3, 8)
	return pick(w.rand, all[max(0, len(all)-few):]...)
}

// newKey returns letters only, so that a key can also be embossed on a card.
func (w *World) newKey() string {
	key := make([]byte, 10)
	for i := range key {
		key[i] = byte('A' + w.rand.IntN(26))
	}
	return string(key)
}

// Cents returns an amount of money.
func Cents(n int64) decimal.Decimal { return decimal.New(n, -2) }
