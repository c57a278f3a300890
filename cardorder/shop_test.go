package cardorder_test

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	pending     = cardorder.StatusPendingTransaction
	unconfirmed = cardorder.StatusConfirmationRequired
	ready       = cardorder.StatusReady
	created     = cardorder.StatusCardCreated
	cancelled   = cardorder.StatusCancelled
	failed      = cardorder.StatusFailedTransaction

	eure        = "0xcB444e90D8198415266c6a2724b7900fb12FC56E"
	eureV2      = "0x420CA0f9B9b604cE0fd9C18EF134C705e5Fa3430"
	recipient   = "0x3D4FD6a1A7a1382ae1d62C3DD7247254a0236847"
	wallet      = "0x00000000000000000000000000000000000000aa"
	stranger    = "0x00000000000000000000000000000000000000bb"
	unknownHash = "0x00000000000000000000000000000000000000000000000000000000000000cc"
)

type (
	order  = cardorder.Order
	params = cardorder.CreateParams
	person = sandbox.Customer
	wiring = sandbox.Wiring
)

// shop is a sandbox, with short forms of a card order's steps. Those that
// return no error fail the test instead.
type shop struct {
	*flowtest.Env
	commits, log *tape
}

// each runs a test on every store.
func each(t *testing.T, test func(shop), customize ...func(*wiring)) {
	t.Helper()
	t.Parallel()
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		test(shop{flowtest.New(t, open(t)), new(tape), new(tape)}.with(customize...))
	})
}

// with returns another process, on the same store and tapes.
func (s shop) with(customize ...func(*wiring)) shop {
	quiet := func(w *wiring) { w.CardOrders.NoScan = true } // a scan writes every minute, and many tests count writes
	s.Env = s.Instance(append(append([]func(*wiring){quiet}, customize...), func(w *wiring) {
		w.Core.Store = taped{w.Core.Store, s.commits}
		w.Core.Logger = slog.New(slog.NewTextHandler(s.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	})...)
	return s
}

func (s shop) run(name string, test func(shop)) {
	s.T.Run(name, func(t *testing.T) {
		env := *s.Env
		env.T = t
		test(shop{&env, s.commits, s.log})
	})
}

// tape collects text from any goroutine.
type tape struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *tape) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *tape) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// taped is a store that copies all that it commits to a tape.
type taped struct {
	store.Store
	tape *tape
}

func (s taped) Commit(ctx context.Context, writes []store.Write) error {
	err := s.Store.Commit(ctx, writes)
	for _, w := range writes {
		if err == nil {
			_, _ = s.tape.Write(append([]byte(w.ID+w.Owner+w.Status), w.Data...))
		}
	}
	return err
}

func (s shop) ctx() context.Context { return s.T.Context() }

func (s shop) must(o order, err error) order {
	s.T.Helper()
	return flowtest.Must(o, err)(s.T)
}

func (s shop) ok(err error) {
	s.T.Helper()
	if err != nil {
		s.T.Fatal(err)
	}
}

// checked is a refusal that was expected, for a test that looks further.
type checked struct{ err *onramp.Error }

// refuses checks a call's code and field, and that it wrote nothing.
func (s shop) refuses(code onramp.ErrorCode, param string, c call) checked {
	s.T.Helper()
	before := s.commits.String()
	got, err := c()
	refusal := flowtest.Refused(s.T, err, code)
	flowtest.Equal(s.T, "field", refusal.Param, param)
	flowtest.Equal(s.T, "result", got.ID, "")
	flowtest.Equal(s.T, "written", strings.TrimPrefix(s.commits.String(), before), "")
	return checked{refusal}
}

// codeOf returns an error's code, or "" for success.
func codeOf(_ order, err error) onramp.ErrorCode {
	var refusal *onramp.Error
	switch {
	case errors.As(err, &refusal):
		return refusal.Code
	case err != nil:
		return onramp.ErrorCode("untyped: " + err.Error())
	}
	return ""
}
