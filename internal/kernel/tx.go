package kernel

import (
	"context"
	"errors"

	"github.com/onramp/onramp/store"
)

type txKey struct{}

// WithTx returns a context whose reads and commits go to tx.
func WithTx(ctx context.Context, tx store.Tx) context.Context {
	if tx.Store == nil {
		tx.Store = noTx{}
	}
	return context.WithValue(ctx, txKey{}, tx.Store)
}

// WithoutTx returns a context that uses the core's own store again.
func WithoutTx(ctx context.Context) context.Context {
	if !Joined(ctx) {
		return ctx
	}
	return context.WithValue(ctx, txKey{}, nil)
}

// Joined reports whether ctx carries a host's transaction.
func Joined(ctx context.Context) bool { return txOf(ctx) != nil }

func txOf(ctx context.Context) store.Store {
	tx, _ := ctx.Value(txKey{}).(store.Store)
	return tx
}

// noTx stands for an empty transaction, so that its writes do not quietly land outside it.
type noTx struct{}

var errNoTx = errors.New("the store.Tx that was given to WithTx is empty")

func (noTx) Get(context.Context, store.Key) (store.Record, error)      { return store.Record{}, errNoTx }
func (noTx) List(context.Context, store.Query) ([]store.Record, error) { return nil, errNoTx }
func (noTx) Commit(context.Context, []store.Write) error               { return errNoTx }
