package integration

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

// cluster is three instances on one server. The providers are in memory, and so
// remember what they did while the server is down.
type cluster struct {
	world     *flowtest.Env
	instances []*flowtest.Env
	pool      *pgxpool.Pool
	customers []string
	heard     sync.Map // of event ids
	outages   atomic.Int64
}

func newCluster(t *testing.T, url string) *cluster {
	c := &cluster{world: flowtest.New(t, flowtest.Memory(t)), pool: pgtest.Connect(t, url)}
	hear := webhook.Func(func(_ context.Context, event onramp.Event) error {
		c.heard.Store(event.ID, true)
		return nil
	})
	for range 3 {
		st := openAt(t, url)
		instance := c.world.Instance(func(w *sandbox.Wiring) { w.Core.Store, w.Core.PollInterval = st, 50*time.Millisecond })
		flowtest.Must(webhook.New(instance.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "ledger", Handler: hear}}}))(t)
		run(instance)
		c.instances = append(c.instances, instance)
	}
	c.customers = []string{c.world.Customer(), c.world.Customer(func(c *sandbox.Customer) {
		c.Delivery, c.Initiation = sandbox.TimeOut, sandbox.TimeOut
	})}
	return c
}

// persist repeats a call as a client behind a load balancer would, on one
// instance after another, for as long as its error says that a retry can help.
func persist[T any](ctx context.Context, c *cluster, turn int, call func(*flowtest.Env) (T, error)) (T, error) {
	for pace := time.Tick(20 * time.Millisecond); ; turn++ {
		result, err := call(c.instances[turn%len(c.instances)])
		if refusal, ok := errors.AsType[*onramp.Error](err); !ok || !refusal.Retryable() || ctx.Err() != nil {
			return result, err
		}
		c.outages.Add(1)
		<-pace
	}
}

// visit creates a cash-in and a template for a customer whom others serve too,
// and pays the cash-in and every other template.
func (c *cluster) visit(ctx context.Context, n int) error {
	customer, key := c.customers[n/2%len(c.customers)], fmt.Sprint(n)
	cashInParams, templateParams := flowtest.CashInParams(customer, sandbox.CornerShop), flowtest.TemplateParams(customer, sandbox.CornerShop, "10")
	cashInParams.IdempotencyKey, templateParams.IdempotencyKey = key, key
	cashIn, err := persist(ctx, c, n, func(e *flowtest.Env) (cashin.CashIn, error) { return e.CashIns.Create(ctx, cashInParams) })
	if err != nil {
		return err
	}
	template, err := persist(ctx, c, n, func(e *flowtest.Env) (ordertemplate.Template, error) { return e.Templates.Create(ctx, templateParams) })
	if err != nil {
		return err
	}
	var most int
	const fullest = `SELECT count(*) FROM onramp.onramp_order_templates WHERE status = 'CREATED' GROUP BY customer_id ORDER BY 1 DESC`
	if c.pool.QueryRow(ctx, fullest).Scan(&most) == nil && most > 3 {
		return fmt.Errorf("a customer has %d active templates", most)
	}
	for _, code := range []string{template.Barcode, cashIn.Instructions.Code}[n%2:] {
		payment := c.world.Payment(sandbox.CornerShop, code, "10")
		if _, err := persist(ctx, c, n+1, func(e *flowtest.Env) (retail.Deposit, error) { return e.Till.Deposit(ctx, payment) }); err != nil {
			return err
		}
	}
	return nil
}

func TestThreeInstancesRideOutRestarts(t *testing.T) {
	t.Parallel()
	const visits = 120
	server := pgtest.Private(t, pgtest.Options{})
	c := newCluster(t, server.URL())
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	load, loadCtx := errgroup.WithContext(ctx)
	load.SetLimit(9)
	for n := range visits {
		load.Go(func() error { return c.visit(loadCtx, n) })
		if n == visits/3 || n == 2*visits/3 {
			check(t, server.Restart(ctx))
		}
	}
	check(t, load.Wait())
	if c.outages.Load() == 0 {
		t.Error("no call noticed a restart")
	}
	c.finish(ctx, t)
	c.audit(t, pgtest.Connect(t, server.URL()), visits)
}

// finish takes the clock past every lease and retry, and short of any expiry.
func (c *cluster) finish(ctx context.Context, t *testing.T) {
	for range 5 {
		c.world.Clock.Advance(time.Minute)
		for turn := range c.instances { // each waits for what it has in hand
			flowtest.Must(persist(ctx, c, turn, func(e *flowtest.Env) (any, error) { return nil, e.Core.RunDue(ctx) }))(t)
		}
	}
}

func (c *cluster) audit(t *testing.T, pool *pgxpool.Pool, visits int) {
	count := func(from string) (n int) {
		check(t, pool.QueryRow(t.Context(), "SELECT count(*) FROM onramp."+from).Scan(&n))
		return n
	}
	applied := count("onramp_deposits WHERE status = 'applied'")
	for from, want := range map[string]int{
		"onramp_cash_ins": visits,
		"onramp_cash_ins WHERE status = 'completed'": visits,
		"onramp_order_templates":                     visits,
		"onramp_deposits":                            visits + visits/2,
		// A template may be evicted before its cash arrives.
		"onramp_deposits WHERE reason = 'code_revoked'":     visits + visits/2 - applied,
		"onramp_order_templates WHERE status = 'COMPLETED'": applied - visits,
		"onramp_transactions":                               applied,
		"onramp_events WHERE name LIKE 'trans%.completed'":  applied,
		`onramp_deposits d JOIN onramp.onramp_transactions x ON x.id = d.transaction_id
			WHERE x.deposit_id = d.id AND x.gross = d.amount AND x.status = 'completed'`: applied,
	} {
		flowtest.Equal(t, from, count(from), want)
	}
	delivered, heard := 0, 0
	for _, customer := range c.customers {
		delivered += flowtest.Must(c.world.World.Tally(t.Context(), customer))(t).Deliveries
	}
	for range c.heard.Range {
		heard++
	}
	flowtest.Equal(t, "deliveries of crypto", delivered, applied)
	flowtest.Equal(t, "events heard", heard, count("onramp_events"))
	t.Logf("%d deposits applied; %d calls repeated", applied, c.outages.Load())
}

// dying is a deliverer whose process dies once the money has moved.
type dying struct {
	transaction.Deliverer
	moved chan<- string
}

func (d dying) Deliver(ctx context.Context, delivery transaction.Delivery) (transaction.DeliveryResult, error) {
	result, err := d.Deliverer.Deliver(ctx, delivery)
	d.moved <- delivery.Key
	<-ctx.Done()
	return result, err
}

func TestOthersTakeOverTheLeasesOfAnInstanceThatDies(t *testing.T) {
	t.Parallel()
	const deposits = 5
	world, config := flowtest.New(t, flowtest.Memory(t)), postgres.Config{Schema: stores.Schema(t)}
	customer, moved, completed := world.Customer(), make(chan string, deposits), make(chan string, 2*deposits)
	start := func(pool *pgxpool.Pool, customize func(*sandbox.Wiring)) *flowtest.Env {
		st := flowtest.Must(postgres.New(t.Context(), pool, config))(t)
		return world.Instance(customize, func(w *sandbox.Wiring) { w.Core.Store, w.Core.PollInterval = st, 10*time.Millisecond })
	}

	victimPool := stores.Pool(t)
	victim := start(victimPool, func(w *sandbox.Wiring) { w.Transactions.Deliverer = dying{w.Transactions.Deliverer, moved} })
	stop := run(victim)
	for range deposits {
		victim.Deposit(victim.Payment(sandbox.GreenDot, victim.CashIn(customer, sandbox.GreenDot).Instructions.Code, "50"))
		await(t, moved)
	}
	victimPool.Close() // so it records nothing on its way out
	stop()

	for range 2 {
		survivor := start(stores.Pool(t), func(*sandbox.Wiring) {})
		flowtest.Must(webhook.New(survivor.Core, webhook.Config{Subscribers: []webhook.Subscriber{{
			Name: "ledger", Events: []string{"transaction.*.completed"},
			Handler: webhook.Func(func(_ context.Context, event onramp.Event) error { completed <- event.ResourceID; return nil }),
		}}}))(t)
		survivor.Wait(14 * time.Second)
		run(survivor)
	}
	flowtest.Equal(t, "completed while the leases last", len(completed), 0)
	world.Clock.Advance(2 * time.Second)
	distinct := map[string]bool{}
	for range deposits {
		distinct[await(t, completed)] = true
	}
	flowtest.Equal(t, "completed", len(distinct), deposits)
	flowtest.Equal(t, "deliveries", flowtest.Must(world.World.Tally(t.Context(), customer))(t).Deliveries, deposits)
}
