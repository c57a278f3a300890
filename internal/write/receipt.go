package write

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// Request identifies a call that may be repeated.
type Request struct {
	// Key is the caller's idempotency key, or empty for none.
	Key        string
	CustomerID string
	// Operation is part of the stored format.
	Operation string
	// Input is compared by its JSON, so it must be in canonical form, and a
	// field that is added later must be left out when it is unset.
	Input any
}

// receipt remembers a key. The result is the data of an event, which is kept anyway.
type receipt struct {
	ID        string    `json:"id"`
	Input     string    `json:"input"`
	Event     string    `json:"event"`
	ExpiresAt time.Time `json:"expiresAt"`
}

func (r *receipt) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindReceipt, ID: r.ID, Due: r.ExpiresAt}
}

// Once returns the first result of the request, calling do only if there is
// none yet. The last event that do emits must carry its result.
func Once[T any](u *Unit, request Request, do func() (T, error)) (T, error) {
	var zero T
	if request.Key == "" {
		return do()
	}
	if err := check.Text("idempotencyKey", request.Key); err != nil {
		return zero, err
	}
	input, err := json.Marshal(request.Input)
	if err != nil {
		return zero, check.Unavailable(err)
	}
	fresh := &receipt{
		ID:        ids.Hash(request.CustomerID, request.Operation, request.Key),
		Input:     ids.Hash(string(input)),
		ExpiresAt: u.Now.Add(u.core.ReceiptLifetime()),
	}
	known, err := FindRare[receipt](u, fresh.ID)
	if err != nil {
		return zero, err
	}
	if known != nil && u.Now.Before(known.ExpiresAt) {
		if known.Input != fresh.Input {
			return zero, check.Refuse(onramp.ErrIdempotencyKeyReused, "idempotencyKey", "was already used with other input")
		}
		u.Pin(known) // the first commit may be visible and yet not have reached a standby
		return replay[T](u, known)
	}
	result, err := do()
	if err != nil {
		return zero, err
	}
	fresh.Event = u.events[len(u.events)-1].ID
	u.Put(fresh)
	return result, nil
}

func replay[T any](u *Unit, known *receipt) (result T, err error) {
	event, err := Follow[kernel.Event](u, known.Event)
	if err != nil {
		return result, err
	}
	if err := json.Unmarshal(event.Data, &result); err != nil {
		return result, check.Unavailable(err)
	}
	return result, nil
}

// PruneReceipts has the worker delete receipts that have expired. Each service
// that takes idempotency keys calls it.
func PruneReceipts(core *kernel.Core) {
	if kernel.First(core, receipt{}) {
		Prune[receipt](core)
	}
}
