package issuertest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestTheSandboxsIssuerConforms(t *testing.T) {
	world := sandbox.NewWorld(nil, nil)
	good := flowtest.Must(world.AddCustomer(t.Context()))(t)
	bad := flowtest.Must(world.AddCustomer(t.Context(), func(c *sandbox.Customer) { c.Issuing = sandbox.Refuse }))(t)
	Run(t, Config{
		Issuer:   world.Wiring().CardOrders.Issuer,
		Accepted: func() cardorder.CardRequest { return cardorder.CardRequest{CustomerID: good.ID, Virtual: true} },
		Refused:  func() cardorder.CardRequest { return cardorder.CardRequest{CustomerID: bad.ID, Virtual: true} },
		Cards: func(ctx context.Context) (int, error) {
			a, errA := world.Tally(ctx, good.ID)
			b, errB := world.Tally(ctx, bad.ID)
			return a.Cards + b.Cards, errors.Join(errA, errB)
		},
	})
}

// faulty is a sound issuer, but for one planted fault.
type faulty struct {
	fault    string
	mu       sync.Mutex
	outcomes map[string]cardorder.CardResult
	cards    int
}

func (f *faulty) IssueCard(ctx context.Context, r cardorder.CardRequest) (cardorder.CardResult, error) {
	refused := cardorder.CardResult{Outcome: cardorder.Refused}
	valid, key := r.EmbossedName != "", f.keyOf(r.Key)
	if f.fault == "validates first" && !valid || f.fault == "refuses on a time-out" && ctx.Err() != nil {
		return refused, nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.fault == "keys by the order too" && f.outcomes[key].Outcome == cardorder.Issued && f.outcomes[r.OrderID].Outcome == "" {
		delete(f.outcomes, key)
	}
	if first, known := f.outcomes[key]; known {
		if f.fault == "makes a hidden second card" && first.Outcome == cardorder.Issued {
			f.cards++
		}
		return first, nil
	}
	if f.fault == "checks and then acts" {
		f.mu.Unlock()
		time.Sleep(time.Second) // in a synctest bubble, so that every other caller gets as far
		f.mu.Lock()
	}
	result := refused
	if valid {
		f.cards++
		result = cardorder.CardResult{Outcome: cardorder.Issued, CardID: "card_" + key}
	}
	if valid || f.fault != "forgets a refusal" {
		f.outcomes[key], f.outcomes[r.OrderID] = result, result
	}
	return result, nil
}

func (f *faulty) keyOf(key string) string {
	if f.fault == "cuts the key short" {
		return key[:20]
	}
	return key
}

func (f *faulty) FindCard(ctx context.Context, key string) (cardorder.CardResult, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	result, known := f.outcomes[f.keyOf(key)]
	switch {
	case !known && f.fault == "calls an unknown key refused":
		return cardorder.CardResult{Outcome: cardorder.Refused}, nil
	case !known, f.fault == "finds nothing", f.fault == "finds nothing on a time-out" && ctx.Err() != nil:
		return cardorder.CardResult{}, onramp.ErrNotFound
	}
	return result, nil
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	for fault, caughtBy := range map[string]string{
		"none":                         "",
		"checks and then acts":         "concurrent requests make one card",
		"makes a hidden second card":   "a repeated request gets the same card",
		"keys by the order too":        "a repeated request gets the same card",
		"validates first":              "a known key is answered before the request is validated",
		"forgets a refusal":            "a refusal is final",
		"cuts the key short":           "each key has its own outcome",
		"finds nothing":                "a card is found by its key",
		"calls an unknown key refused": "a card is found by its key",
		"refuses on a time-out":        "a call that is cut short is no refusal",
		"finds nothing on a time-out":  "a call that is cut short is no refusal",
	} {
		synctest.Test(t, func(t *testing.T) {
			issuer := &faulty{fault: fault, outcomes: map[string]cardorder.CardResult{}}
			config := Config{
				Issuer:   issuer,
				Accepted: func() cardorder.CardRequest { return cardorder.CardRequest{EmbossedName: "SAM"} },
				Refused:  func() cardorder.CardRequest { return cardorder.CardRequest{} },
				Cards:    func(context.Context) (int, error) { return issuer.cards, nil },
			}
			var broken []string
			for _, r := range rules() {
				if r.verify(t.Context(), config) != nil {
					broken = append(broken, r.name)
				}
			}
			if caughtBy == "" && len(broken) > 0 || caughtBy != "" && !slices.Contains(broken, caughtBy) {
				t.Errorf("the fault %q broke %q, want %q", fault, broken, caughtBy)
			}
		})
	}
}
