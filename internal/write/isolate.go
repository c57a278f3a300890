package write

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
)

// Invoke runs a host's code with a deadline and without the host's transaction.
// It returns by the deadline even if the code ignores it, and turns a panic into
// an error. While as many calls of one name as the core's Concurrency have
// outlived their deadline, it refuses to start another.
func Invoke[T any](ctx context.Context, core *kernel.Core, name string, call func(context.Context) (T, error)) (T, error) {
	var zero T
	overdue := kernel.Shared[atomic.Int64](core, "overdue calls of "+name)
	if n := overdue.Load(); n >= int64(core.Concurrency()) {
		return zero, fmt.Errorf("not called, as %d earlier calls have ignored their deadline and not returned", n)
	}
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	deadline := time.Now().Add(core.ProviderTimeout())
	ctx, cancel := context.WithDeadline(kernel.WithoutTx(ctx), deadline)
	defer cancel()
	answered := make(chan answer[T], 1)
	go func() {
		a := answer[T]{err: errors.New("the goroutine exited")}
		defer func() {
			if p := recover(); p != nil {
				a.err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
			}
			answered <- a
		}()
		value, err := call(ctx)
		a = answer[T]{value, sound(err)}
	}()
	select {
	case a := <-answered:
		return a.value, a.err
	case <-ctx.Done():
		go abandon(answered, deadline, overdue)
		return zero, ctx.Err()
	}
}

type answer[T any] struct {
	value T
	err   error
}

// abandon counts a call from its deadline until it returns. The deadline may be
// yet to come, if the caller gave up sooner.
func abandon[T any](answered <-chan answer[T], deadline time.Time, overdue *atomic.Int64) {
	const grace = 100 * time.Millisecond // for a call that is on its way back
	select {
	case <-answered:
	case <-time.After(time.Until(deadline) + grace):
		overdue.Add(1)
		<-answered
		overdue.Add(-1)
	}
}

// sound tries out an error where a panic is still caught, since a nil pointer
// may lie anywhere in its chain.
func sound(err error) error {
	if err == nil {
		return nil
	}
	if null.Is(err) {
		return fmt.Errorf("a nil %T was returned as an error", err)
	}
	_, _ = err.Error(), errors.Is(err, onramp.ErrNotFound)
	return err
}
