package sandbox

import (
	"context"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/store"
)

// Tally counts what the providers really made for a customer, by their own books.
type Tally struct {
	Deliveries int
	Cards      int
}

// Tally returns a customer's tally.
func (w *World) Tally(ctx context.Context, customerID string) (tally Tally, err error) {
	if _, err := w.Customer(ctx, customerID); err != nil {
		return Tally{}, err
	}
	if tally.Deliveries, err = w.countDone(ctx, kindDelivery, customerID); err != nil {
		return Tally{}, err
	}
	tally.Cards, err = w.countDone(ctx, kindCard, customerID)
	return tally, err
}

func (w *World) countDone(ctx context.Context, kind, customerID string) (count int, err error) {
	for query := (store.Query{Kind: kind, Owner: customerID, Limit: 100}); ; {
		records, err := w.store.List(ctx, query)
		if err != nil {
			return 0, check.Unavailable(err)
		}
		for _, record := range records {
			if query.Before = record.ID; string(record.Data) == `"`+string(done)+`"` {
				count++
			}
		}
		if len(records) < query.Limit {
			return count, nil
		}
	}
}
