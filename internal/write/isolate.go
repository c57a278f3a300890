package write

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
)

// Invoke runs a host's code with a deadline and without the host's transaction.
// It returns by the deadline even if the code ignores it, and turns a panic into
// an error. While as many calls of one name as the core's Concurrency have
// outlived their deadline, it starts only one a minute.
func Invoke[T any](ctx context.Context, core *kernel.Core, name string, call func(context.Context) (T, error)) (T, error) {
	var zero T
	hung, _ := kernel.Shared[hungCalls](core, callName(name))
	if !hung.admit(core) {
		return zero, onramp.SafeError("not called, as earlier calls have ignored their deadline and not returned")
	}
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	deadline := time.Now().Add(core.ProviderTimeout())
	ctx, cancel := context.WithDeadline(kernel.WithoutTx(ctx), deadline)
	defer cancel()
	answered := make(chan answer[T], 1)
	go func() {
		a := answer[T]{err: onramp.SafeError("the goroutine exited")}
		defer func() {
			if p := recover(); p != nil {
				a.err = kernel.WithoutURLs(fmt.Errorf("%w: %v\n%s", onramp.SafeError("panic"), p, debug.Stack()))
			}
			answered <- a
		}()
		value, err := call(ctx)
		a = answer[T]{value, sound(err)}
	}()
	select {
	case a := <-answered:
		if a.err == nil {
			hung.answered(core)
		}
		return a.value, a.err
	case <-ctx.Done():
		go abandon(answered, deadline, hung)
		return zero, ctx.Err()
	}
}

type answer[T any] struct {
	value T
	err   error
}

type callName string

// hungCalls bounds the goroutines that a provider which ignores its deadline can pile up.
type hungCalls struct {
	mu      sync.Mutex
	calls   map[*time.Time]bool // by their deadline
	probeAt time.Time
}

// admit lets one call a minute past the bound, to find out whether the provider has recovered.
func (h *hungCalls) admit(core *kernel.Core) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	now := core.Now()
	if len(h.calls) >= core.Concurrency() && now.Sub(h.probeAt).Abs() < time.Minute {
		return false
	}
	h.probeAt = now
	return true
}

// answered writes the hung calls off, since they may never return and the provider works again.
func (h *hungCalls) answered(core *kernel.Core) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.calls) >= core.Concurrency() {
		clear(h.calls)
	}
}

func (h *hungCalls) set(call *time.Time, hung bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.calls == nil {
		h.calls = map[*time.Time]bool{}
	}
	if h.calls[call] = true; !hung {
		delete(h.calls, call)
	}
}

// abandon counts a call from its deadline until it returns. The deadline may be
// yet to come, if the caller gave up sooner.
func abandon[T any](answered <-chan answer[T], deadline time.Time, hung *hungCalls) {
	const grace = 100 * time.Millisecond // for a call that is on its way back
	select {
	case <-answered:
	case <-time.After(time.Until(deadline) + grace):
		hung.set(&deadline, true)
		<-answered
		hung.set(&deadline, false)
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
	_, _ = errors.Is(err, onramp.ErrNotFound), Describe(err)
	return kernel.WithoutURLs(err)
}
