package write_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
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
		const probes = 17 // one a minute: each takes 21 seconds, and 39 refusals follow it
		flowtest.Equal(t, "calls that piled up", calls.Swap(0), int64(core.Concurrency())+probes)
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

func TestAProviderThatHasRecoveredIsCalledAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		core, never := coreOn(t, memory.New()), make(chan struct{})
		defer close(never)
		for range core.Concurrency() {
			_, _ = write.Call(t.Context(), core, "Provider", func(context.Context) (int, error) { <-never; return 0, nil })
		}
		answers := func(after time.Duration) bool {
			<-time.After(after)
			_, err := write.Call(t.Context(), core, "Provider", func(context.Context) (int, error) { return 1, nil })
			return err == nil
		}
		flowtest.Equal(t, "answers", []bool{answers(time.Second), answers(time.Minute), answers(0), answers(0)}, []bool{false, true, true, true})
	})
}

func TestWhatIsKeptOfAProvidersError(t *testing.T) {
	const address = "https://user:hunter2@api.example.com:8443/v1/KEY?name=Jane Doe"
	for _, tt := range []struct {
		name           string
		err            error
		stored, logged string
	}{
		{"a request", &url.Error{Op: "Post", URL: address, Err: io.EOF}, "network error", `Post "api.example.com:8443": EOF`},
		{"a request without a scheme", &url.Error{Op: "Get", URL: "api/KEY", Err: io.EOF}, "network error", `Get "…": EOF`},
		{"a deadline", &url.Error{Op: "Get", URL: address, Err: context.DeadlineExceeded}, "timeout", `Get "api.example.com:8443": context deadline exceeded`},
		{"a URL in words", errors.New("wss://node.example/KEY and postgres://me:a/b@db/x failed"), "error", "node.example and … failed"},
		{"a safe message", fmt.Errorf("%w: for Jane", onramp.SafeError("closed")), "closed", "closed: for Jane"},
		{"a safe message beside a code", errors.Join(onramp.ErrDeclined, onramp.SafeError("closed")), "closed", "declined\nclosed"},
	} {
		_, err := write.Call(t.Context(), coreOn(t, memory.New()), "Call", func(context.Context) (int, error) { return 0, tt.err })
		flowtest.Equal(t, tt.name, []string{write.Describe(err), err.Error()}, []string{"Call: " + tt.stored, "unavailable: try again: Call: " + tt.logged})
	}
}
