// Package audit holds the library to the books that the world has kept. It reads
// through the public API, while nothing else is running.
package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	if err != nil {
		return nil, err
	}
	return a, a.host.Core.Ready(context.Background())
}

// Check returns the breaches of the rules that hold at every instant.
func (a *Auditor) Check(ctx context.Context) (*Snapshot, error) {
	return a.check(ctx, time.Time{})
}

// CheckSettled adds the rules that hold once [world.World.Settle] has run.
func (a *Auditor) CheckSettled(ctx context.Context, now time.Time) (*Snapshot, error) {
	return a.check(ctx, now)
}

// invariant is a rule, and the label that its breaches carry.
type invariant struct {
	name  string
	check func(*review)
}

func invariants() []invariant {
	return append([]invariant{
		{"contracts", contracts},
		{"acknowledged", acknowledged},
		{"idempotency", idempotency},
		{"cash", cash},
		{"currencies", currencies},
		{"cancelled codes", cancelledCodes},
		{"promises", promises},
		{"strangers", strangers},
		{"outages", outages},
		{"deliveries", deliveries},
		{"deliveries", oneDeliverer},
		{"overrides", refunds},
		{"postings", postings},
		{"template limit", func(r *review) { r.templateLimit(r.templates) }},
		{"rolling limit", rollingLimits},
		{"initiations", initiations},
		{"screening", screening},
		{"screening", approvals},
		{"overrides", overrides},
		{"overrides", contradictions},
		{"voids", voids},
		{"voids", lateVoids},
		{"returns", returns},
		{"two people", twoPeople},
		{"screening", authorizedCustomers},
		{"freezes", freezes},
		{"pauses", pauses},
		{"policy", policies},
		{"remittances", remittances},
		{"breaks", breaks},
		{"backlog", backlog},
		{"histories", histories},
		{"subscribers", subscribers},
		{"stuck", stuck},
	}, slices.Concat(cardInvariants(), payoutInvariants(), ledgerInvariants())...)
}

func (a *Auditor) check(ctx context.Context, settledAt time.Time) (*Snapshot, error) {
	snapshot, err := a.read(ctx)
	if err != nil {
		return nil, fmt.Errorf("read the store: %w", err)
	}
	if !settledAt.IsZero() {
		defer func(before time.Time) { a.now = before }(a.now)
		a.now = settledAt
	}
	var breaches []error
	for _, invariant := range invariants() {
		r := &review{
			Snapshot: snapshot, ctx: ctx, host: a.host, rules: a.rules, books: a.books,
			settled: !settledAt.IsZero(), invariant: invariant.name,
		}
		invariant.check(r)
		breaches = append(breaches, r.breaches...)
	}
	return snapshot, errors.Join(breaches...)
}

// review is one invariant's look at the store and the books.
type review struct {
	*Snapshot
	// host is for what the snapshot lacks. Once settled, its clock tells the true time.
	host      *world.Host
	ctx       context.Context
	rules     world.Rules
	books     *world.Books
	settled   bool
	invariant string
	breaches  []error
}

// failed reports an error in reading the store as a breach.
func (r *review) failed(err error) bool {
	if err != nil {
		r.breach("read the store: %v", err)
	}
	return err != nil
}

func (r *review) breach(format string, args ...any) {
	r.breaches = append(r.breaches, fmt.Errorf("[%s] %s", r.invariant, fmt.Sprintf(format, args...)))
}

func contracts(r *review) {
	for _, breach := range r.books.Breaches {
		r.breach("%s", breach)
	}
}
