// Package background marks the contexts of the worker, so that a store can keep
// connections free for callers who are waiting.
package background

import "context"

type key struct{}

// Mark returns a context for work that nobody is waiting for.
func Mark(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, true) }

// Is reports whether ctx comes from Mark.
func Is(ctx context.Context) bool { return ctx.Value(key{}) != nil }
