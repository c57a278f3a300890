package sandbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/retail"
)

// PayCash acts as a cashier: it asks the till service to authorize a payment under
// a new reference, and reports the cash if it may. If the authorization is
// declined, no cash changes hands, and the deposit gives the reason.
func PayCash(ctx context.Context, till *retail.Service, network, code string, amount decimal.Decimal) (retail.Deposit, error) {
	if err := check.Provider("till", till); err != nil {
		return retail.Deposit{}, err
	}
	payment := retail.DepositParams{Network: network, Reference: "sandbox-" + rand.Text(), Code: code, Amount: amount}
	deposit, err := till.Authorize(ctx, retail.AuthorizeParams(payment))
	if err != nil || deposit.Status == retail.StatusDeclined {
		return deposit, err
	}
	return till.Deposit(ctx, payment)
}

// PayCash is [PayCash] at the system's till. It then does the work that is due,
// such as the delivery.
func (s *System) PayCash(ctx context.Context, network, code string, amount decimal.Decimal) (retail.Deposit, error) {
	deposit, err := PayCash(ctx, s.Till, network, code, amount)
	if err != nil {
		return retail.Deposit{}, err
	}
	return deposit, s.Advance(ctx, 0)
}

// Recorder shows a test the events of a core. It reads them from the store, so
// it needs no subscriber and no worker. It is safe for concurrent use.
type Recorder struct {
	core *onramp.Core

	mu    sync.Mutex
	taken map[string]bool
}

// NewRecorder returns a recorder of every event in the core's store.
func NewRecorder(core *onramp.Core) *Recorder {
	return &Recorder{core: core, taken: map[string]bool{}}
}

// Take returns the events that it has not returned before, oldest first.
func (r *Recorder) Take(ctx context.Context) ([]onramp.Event, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var events []onramp.Event
	// It reads them all, since a test may have moved the clock back.
	for event, err := range cmp.Or(r.core, new(onramp.Core)).AllEvents(ctx, onramp.EventListParams{}) {
		if err != nil {
			return nil, err
		}
		if !r.taken[event.ID] {
			events = append(events, event)
		}
	}
	for _, event := range events {
		r.taken[event.ID] = true
	}
	slices.Reverse(events)
	return events, nil
}

// TakeNames is Take for the events' names alone.
func (r *Recorder) TakeNames(ctx context.Context) ([]onramp.EventName, error) {
	events, err := r.Take(ctx)
	names := make([]onramp.EventName, len(events))
	for i, event := range events {
		names[i] = event.Name
	}
	return names, err
}
