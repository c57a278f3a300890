package write_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store/memory"
)

type hostError struct{ text string }

func (e *hostError) Error() string { return e.text }

func TestNothingThatAProviderDoesPanicsInTheCaller(t *testing.T) {
	for name, misbehave := range map[string]func() error{
		"a nil error of the library's": func() error { return (*onramp.Error)(nil) },
		"a nil error of its own":       func() error { return (*hostError)(nil) },
		"a wrapped nil error":          func() error { return fmt.Errorf("wrapped: %w", (*onramp.Error)(nil)) },
		"a panic":                      func() error { panic("broken") },
		"an exit":                      func() error { runtime.Goexit(); return nil },
	} {
		_, err := write.Call(t.Context(), coreOn(t, memory.New()), "Provider.Method", func(context.Context) (int, error) { return 0, misbehave() })
		if text := flowtest.Refused(t, err, onramp.ErrUnavailable).Error(); !write.Unanswered(err) || !strings.Contains(text, "Provider.Method") {
			t.Errorf("%s gives %s", name, text)
		}
	}
}

func TestAProviderBuiltOnTheLibrarySaysTryAgainOnce(t *testing.T) {
	core := coreOn(t, memory.New())
	_, err := write.Call(t.Context(), core, "Outer", func(ctx context.Context) (int, error) {
		return write.Call(ctx, core, "Inner", func(context.Context) (int, error) { return 0, &hostError{"down"} })
	})
	flowtest.Equal(t, "text", err.Error(), "unavailable: try again: Outer: Inner: down")
}

func TestCallsThatIgnoreTheirDeadlineAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int64
		core, release := coreOn(t, memory.New()), make(chan struct{})
		call := func(name string) {
			_, _ = write.Call(t.Context(), core, name, func(context.Context) (int, error) { calls.Add(1); <-release; return 0, nil })
			<-time.After(time.Second)
		}
		for range 720 {
			call("Hanging")
		}
		flowtest.Equal(t, "calls that piled up", calls.Swap(0), int64(core.Concurrency()))
		call("Another")
		flowtest.Equal(t, "another provider is still called", calls.Swap(0), 1)
		close(release)
		synctest.Wait()
		call("Hanging")
		flowtest.Equal(t, "called again once they return", calls.Load(), 1)
	})
}

func TestImpatientCallersDoNotShutOutASlowProvider(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		core := coreOn(t, memory.New())
		slow := func(context.Context) (int, error) { <-time.After(5 * time.Second); return 1, nil }
		for range 100 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
			_, _ = write.Call(ctx, core, "Slow", slow)
			cancel()
		}
		flowtest.Equal(t, "answer", flowtest.Must(write.Call(t.Context(), core, "Slow", slow))(t), 1)
	})
}
