package deliverertest

import (
	"context"
	"maps"
	"math/big"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

// custodian keeps the contract, but for its one fault.
type custodian struct {
	fault string
	// slow keeps each outcome back until Settle.
	slow bool

	mu       sync.Mutex
	keys     map[string]result
	hidden   map[string]bool
	received decimal.Decimal
}

var failedByCancel = result{Outcome: transaction.Failed, Failure: transaction.Failure{Code: transaction.FailureCancelled}}

func (c *custodian) tell(key string) result {
	if c.hidden[key] {
		return result{Outcome: transaction.Pending}
	}
	return c.keys[key]
}

func (c *custodian) Deliver(ctx context.Context, d transaction.Delivery) (result, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	refusal := result{Outcome: transaction.Failed}
	_, known := c.keys[d.Key]
	switch {
	case ctx.Err() != nil && c.fault == "fails on a time-out":
		return refusal, nil
	case (!known || c.fault == "validates first") && (d.Amount.IsZero() || d.Destination.Wallet.ID == ""):
		return refusal, nil
	case known && c.fault == "echoes the amount" && c.keys[d.Key].Outcome == transaction.Delivered:
		return result{Outcome: transaction.Delivered, Sent: transaction.Sent{Amount: d.Amount}}, nil
	case known:
		return c.tell(d.Key), nil
	case c.fault == "checks and then pays":
		c.mu.Unlock()
		for range 100 { // the vendor's call
			runtime.Gosched()
		}
		c.mu.Lock()
	}
	c.received, c.hidden[d.Key] = c.received.Add(d.Amount), c.slow
	c.keys[d.Key] = result{Outcome: transaction.Delivered, Sent: transaction.Sent{Amount: d.Amount}}
	if c.fault == "states no amount" {
		c.keys[d.Key] = result{Outcome: transaction.Delivered}
	}
	return c.tell(d.Key), nil
}

func (c *custodian) FindDelivery(_ context.Context, key string) (result, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, known := c.keys[key]; known {
		return c.tell(key), nil
	} else if c.fault == "calls an unknown key failed" {
		return result{Outcome: transaction.Failed}, nil
	}
	return result{}, onramp.ErrNotFound
}

func (c *custodian) CancelDelivery(_ context.Context, key string) (result, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch _, known := c.keys[key]; {
	case c.fault == "cancels what was sent", !known && c.fault == "forgets a cancel":
		return failedByCancel, nil
	case !known && c.fault == "cancels with no code":
		c.keys[key] = result{Outcome: transaction.Failed}
	case !known:
		c.keys[key], c.hidden[key] = failedByCancel, c.slow
	}
	return c.tell(key), nil
}

func (c *custodian) config() Config {
	c.keys, c.hidden = map[string]result{}, map[string]bool{}
	return Config{
		Deliverer: c,
		Delivery:  transaction.Delivery{Destination: onramp.Destination{Wallet: onramp.Wallet{ID: "wlt_1"}}, Amount: decimal.NewFromInt(5), BaseUnits: big.NewInt(5)},
		Received:  func(context.Context) (decimal.Decimal, error) { return c.received, nil },
		Settle:    func(context.Context) error { clear(c.hidden); return nil },
		Restart: func(context.Context) (transaction.Deliverer, error) {
			maps.DeleteFunc(c.keys, func(_ string, r result) bool {
				return c.fault == "keeps keys in memory" || c.fault == "keeps cancels in memory" && r.Outcome == transaction.Failed
			})
			return c, nil
		},
	}
}

func TestASoundDelivererPasses(t *testing.T) {
	Run(t, new(custodian).config())
	Run(t, (&custodian{slow: true}).config())
}

func TestEachPlantedFaultIsCaught(t *testing.T) {
	for fault, by := range map[string]string{
		"checks and then pays":        "concurrent calls send once",
		"keeps keys in memory":        "a repeated call sends nothing more",
		"validates first":             "a known key is answered before the delivery is validated",
		"echoes the amount":           "a known key is answered before the delivery is validated",
		"states no amount":            "each key is sent, and states what it sent",
		"fails on a time-out":         "a call that is cut short is no failure",
		"calls an unknown key failed": "a look-up tells what Deliver would, and changes nothing",
		"forgets a cancel":            "a cancel of an unknown key is kept, with its failure code",
		"keeps cancels in memory":     "a cancel of an unknown key is kept, with its failure code",
		"cancels with no code":        "a cancel of an unknown key is kept, with its failure code",
		"cancels what was sent":       "a cancel that is too late says so",
	} {
		s := &suite{(&custodian{fault: fault}).config()}
		rules := s.rules()
		if s.verify(t.Context(), rules[slices.IndexFunc(rules, func(r rule) bool { return r.name == by })]) == nil {
			t.Errorf("a deliverer that %s passes %q", fault, by)
		}
	}
}

func TestAWrapperThatHidesTheCancelIsNoticed(t *testing.T) {
	config := new(custodian).config()
	config.Deliverer = struct{ transaction.Deliverer }{config.Deliverer}
	if config.check() == nil {
		t.Error("the suite accepts it")
	}
	config.NoFind, config.NoCancel, config.Restart = true, true, nil
	Run(t, config)
}
