package kernel

import (
	"context"

	"github.com/onramp/onramp/store"
)

type txKey struct{}

// WithTx returns a context whose reads and commits go to tx, or to the core's
// own store again if tx is nil.
func WithTx(ctx context.Context, tx store.Store) context.Context {
	if tx == nil && !Joined(ctx) {
		return ctx
	}
	return context.WithValue(ctx, txKey{}, tx)
}

// Joined reports whether ctx carries a host's transaction.
func Joined(ctx context.Context) bool { return txOf(ctx) != nil }

func txOf(ctx context.Context) store.Store {
	tx, _ := ctx.Value(txKey{}).(store.Store)
	return tx
}
