package crashtest

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/audit"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/store"
)

const actors = 8

func rules() world.Rules {
	return world.Rules{
		Screener: true, Initiator: true, Webhooks: true, Policy: true, Cancels: true,
		ActiveTemplates: 2, LimitCents: 1000_00, HoldLifetime: time.Hour,
		CardRules: world.CardRules{CouponCap: 3}, Customers: 8, Networks: []string{"north", "south"}, Codes: 1_000_000, Mix: [4]int{2, 8, 6, 3},
		Settlements: true,
	}
}

// process is a world with one host, on a real store and the real clock. As a
// stage it adds no faults of its own.
type process struct {
	world   *world.World
	host    *world.Host
	auditor *audit.Auditor
	skipped atomic.Int64
	// answered hears of every call that the host has answered.
	answered func(error)
}

// start returns a process whose clock is ahead by skip.
func start(t *testing.T, st store.Store, books *world.Books, skip time.Duration) *process {
	t.Helper()
	p := &process{answered: func(error) {}}
	p.Skip(skip)
	p.world = world.New(rules(), books, p, rand.NewPCG(rand.Uint64(), 0))
	var err error
	p.host, err = p.world.NewHost(onramp.Config{Store: st, Clock: p})
	must(t, err)
	p.auditor, err = audit.New(p.world, st)
	must(t, err)
	return p
}

func (p *process) Now() time.Time       { return time.Now().Add(time.Duration(p.skipped.Load())).UTC() }
func (p *process) Skip(d time.Duration) { p.skipped.Add(int64(d)) }

func (p *process) Send(context.Context, string, string) world.Trip { return world.Trip{} }

func (p *process) Call(ctx context.Context, _, _ string, do func(context.Context, *world.Host) error) error {
	err := do(ctx, p.host)
	p.answered(err)
	return err
}

// load keeps the actors and the worker going until ctx ends. The actors finish
// the turn that they are in.
func (p *process) load(ctx context.Context) {
	var running sync.WaitGroup
	running.Go(func() { _ = p.host.Core.Run(ctx) })
	for range actors {
		running.Go(func() {
			for ctx.Err() == nil {
				p.world.Act(context.WithoutCancel(ctx))
			}
		})
	}
	running.Wait()
}

// settle lets the world finish what it began, and checks that nothing is stuck.
func (p *process) settle(t *testing.T) {
	t.Helper()
	must(t, p.world.Settle(t.Context()))
	snapshot, err := p.auditor.CheckSettled(t.Context(), p.Now())
	must(t, err)
	books := p.world.Books
	t.Logf("%d acknowledgements, %d events, %d payments, %d deliveries, %d initiations, %d card requests",
		len(books.Acks), len(snapshot.Events), len(books.Payments), len(books.Deliveries), len(books.Initiations), len(books.Cards))
	flows := map[onramp.ResourceType]bool{}
	for _, event := range snapshot.Events {
		flows[event.Name.ResourceType()] = true
	}
	if !flows[onramp.ResourceCashIn] || !flows[onramp.ResourceOrderTemplate] || !flows[onramp.ResourceCardOrder] || !flows[onramp.ResourceDeposit] {
		t.Errorf("the load reached only %v", flows)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
