// Package audit holds the library to the books that the world has kept. It reads
// through the public API, while nothing else is running.
package audit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/store"
)

// Auditor reads one store.
type Auditor struct {
	rules world.Rules
	books *world.Books
	host  *world.Host
	now   time.Time
}

// New returns an auditor of a world and its store.
func New(w *world.World, st store.Store) (*Auditor, error) {
	// Its clock stands before everything, so that it sees each status as stored.
	a := &Auditor{rules: w.Rules, books: w.Books, now: time.Unix(1, 0)}
	var err error
	a.host, err = w.NewHost(onramp.Config{Store: st, Clock: world.ClockFunc(func() time.Time { return a.now })})
	return a, err
}

// Check returns the breaches of the rules that hold at every instant.
func (a *Auditor) Check(ctx context.Context) (*Snapshot, error) {
	return a.check(ctx, time.Time{})
}

// CheckSettled adds the rules that hold once [world.World.Settle] has run.
func (a *Auditor) CheckSettled(ctx context.Context, now time.Time) (*Snapshot, error) {
	return a.check(ctx, now)
}

func (a *Auditor) check(ctx context.Context, settledAt time.Time) (*Snapshot, error) {
	snapshot, err := a.read(ctx)
	if err == nil && !settledAt.IsZero() {
		err = a.readWaiting(ctx, snapshot, settledAt)
	}
	if err != nil {
		return nil, fmt.Errorf("read the store: %w", err)
	}
	var breaches []error
	for _, invariant := range []struct {
		name  string
		check func(*review)
	}{
		{"contracts", contracts},
		{"acknowledged", acknowledged},
		{"idempotency", idempotency},
		{"cash", cash},
		{"promises", promises},
		{"deliveries", deliveries},
		{"postings", postings},
		{"cards", cards},
		{"hashes", hashes},
		{"template limit", func(r *review) { r.templateLimit(r.templates) }},
		{"coupon cap", func(r *review) { r.couponCap(r.orders) }},
		{"rolling limit", rollingLimit},
		{"histories", histories},
		{"subscribers", subscribers},
		{"stuck", stuck},
	} {
		r := &review{Snapshot: snapshot, rules: a.rules, books: a.books, settled: !settledAt.IsZero(), invariant: invariant.name}
		invariant.check(r)
		breaches = append(breaches, r.breaches...)
	}
	return snapshot, errors.Join(breaches...)
}

// review is one invariant's look at the store and the books.
type review struct {
	*Snapshot
	rules     world.Rules
	books     *world.Books
	settled   bool
	invariant string
	breaches  []error
}

func (r *review) breach(format string, args ...any) {
	r.breaches = append(r.breaches, fmt.Errorf("[%s] %s", r.invariant, fmt.Sprintf(format, args...)))
}

func contracts(r *review) {
	for _, breach := range r.books.Breaches {
		r.breach("%s", breach)
	}
}
