package postgres

import (
	"context"
	"fmt"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

// way reaches the records: direct or pooled.
type way interface {
	// get returns the zero value if there is no record.
	get(context.Context, store.Key) (store.Record, error)
	scan(context.Context, store.Query) ([]store.Record, error)
	// apply takes a sorted copy of the writes, and returns false for a conflict.
	apply(context.Context, []store.Write) (bool, error)
}

// records is the store on a pool or in a transaction.
type records struct{ way way }

func (r records) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if !contract.ValidKey(key) {
		return store.Record{}, store.ErrNotFound // the server would fail, and with it the host's transaction
	}
	record, err := r.way.get(ctx, key)
	if err == nil && record.Version == 0 {
		return store.Record{}, store.ErrNotFound
	}
	return record, failure("get", err)
}

func (r records) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	found, err := contract.List(ctx, query, r.way.scan)
	return found, failure("list", err)
}

func (r records) Commit(ctx context.Context, writes []store.Write) error {
	writes, err := contract.Sorted(writes)
	if err != nil {
		return failure("commit", err)
	}
	if len(writes) == 0 {
		return failure("commit", ctx.Err())
	}
	ok, err := r.way.apply(ctx, writes)
	if err == nil && !ok {
		return store.ErrConflict
	}
	return failure("commit", err)
}

func failure(operation string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("postgres: %s: %w", operation, err)
}
