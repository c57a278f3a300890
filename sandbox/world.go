package sandbox

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// World is all that lies outside the library: customers, rates, a chain,
// coupons, and the providers that move money. It is safe for concurrent use.
type World struct {
	store store.Store
	clock *Clock
	ids   *ids.Source
	// tokens are those of the card terms, if [New] built the world.
	tokens []cardorder.Token
}

// NewWorld returns a world for a host's own wiring; see [World.Wiring]. It keeps its
// records in a store, which may be the core's. Nil gives the defaults of [Config].
func NewWorld(st store.Store, clock *Clock) *World {
	if st == nil {
		st = memory.New()
	}
	clock = cmp.Or(clock, NewClock(time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC)))
	return &World{store: st, clock: clock, ids: ids.NewSource(nil)}
}

// Clock returns the world's clock, which a core on this world must use.
func (w *World) Clock() *Clock { return w.clock }

// providers implements every provider interface, out of the public API's sight.
type providers struct{ *World }

// The kinds of record that hold the world.
const (
	kindCustomer   = "sandbox.customer"
	kindOutage     = "sandbox.outage"
	kindQuote      = "sandbox.quote"
	kindCoupon     = "sandbox.coupon"
	kindChain      = "sandbox.chain"
	kindDelivery   = "sandbox.delivery"
	kindSent       = "sandbox.sent"
	kindInitiation = "sandbox.initiation"
	kindCard       = "sandbox.card"
)

// maxSaves bounds the attempts to change one record.
const maxSaves = 100

// load reads a value and its version, or returns onramp.ErrNotFound.
func load[T any](ctx context.Context, w *World, kind, id string) (value T, version int64, err error) {
	if w.store == nil {
		return value, 0, errNoWorld()
	}
	record, err := w.store.Get(ctx, store.Key{Kind: kind, ID: id})
	switch {
	case errors.Is(err, store.ErrNotFound):
		return value, 0, check.Refuse(onramp.ErrNotFound, "id", "no such "+kind)
	case err != nil:
		return value, 0, check.Unavailable(err)
	}
	return value, record.Version, json.Unmarshal(record.Data, &value)
}

// save lets edit change a value, which is the zero value if it is not found.
// Only Kind, ID and Owner of place count.
func save[T any](ctx context.Context, w *World, place store.Record, edit func(value *T, found bool) error) (T, error) {
	var zero T
	for range maxSaves {
		value, version, err := load[T](ctx, w, place.Kind, place.ID)
		if err != nil && !errors.Is(err, onramp.ErrNotFound) {
			return zero, err
		}
		if err := edit(&value, version != 0); err != nil {
			return zero, err
		}
		if place.Data, err = json.Marshal(value); err != nil {
			return zero, check.Invalid(place.Kind, "cannot be stored: %v", err)
		}
		place.Version = w.ids.Version()
		switch err := w.store.Commit(ctx, []store.Write{{Record: place, Prev: version}}); {
		case err == nil:
			return value, nil
		case !errors.Is(err, store.ErrConflict):
			return zero, check.Unavailable(err)
		}
	}
	return zero, check.Unavailable(store.ErrConflict)
}

// set stores a value in place of any other.
func set[T any](ctx context.Context, w *World, kind, id string, value T) error {
	_, err := save(ctx, w, at(kind, id), func(stored *T, _ bool) error {
		*stored = value
		return nil
	})
	return err
}

// change edits a value that has to exist.
func change[T any](ctx context.Context, w *World, kind, id string, edit func(*T) error) (T, error) {
	return save(ctx, w, at(kind, id), func(value *T, found bool) error {
		if !found {
			return check.Refuse(onramp.ErrNotFound, "id", "no such "+kind)
		}
		return edit(value)
	})
}

func errNoWorld() error {
	return check.Invalid("world", "must come from sandbox.New or sandbox.NewWorld")
}

func at(kind, id string) store.Record { return store.Record{Key: store.Key{Kind: kind, ID: id}} }
