//go:build linux || darwin

package crashtest

import (
	"context"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

var smallDisk = flag.String("disk", "", "a directory on a file system of 16 to 64 MB, for a test to fill")

// A limit on file size stands in for the disk, since it needs no privileges. It
// binds the whole process, hence the child.
func TestFileThatCannotGrow(t *testing.T) {
	s, ok := inChild(t)
	if !ok {
		output, err := site{SQLite: filepath.Join(t.TempDir(), "onramp.db")}.child(t, t.Name()).CombinedOutput()
		t.Logf("%s", output)
		must(t, err)
		return
	}
	var free syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &free))
	runOutOfSpace(t, s.SQLite,
		func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: free.Max})) },
		func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &free)) })
}

func TestFullDisk(t *testing.T) {
	if *smallDisk == "" {
		t.Skip("give -disk a directory on a small file system")
	}
	dir, err := os.MkdirTemp(*smallDisk, "")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	ballast := filepath.Join(dir, "ballast")
	runOutOfSpace(t, filepath.Join(dir, "onramp.db"),
		func() {
			if err := os.WriteFile(ballast, make([]byte, 64<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("the disk did not fill: %v", err)
			}
		},
		func() { must(t, os.Remove(ballast)) })
}

// runOutOfSpace puts a file under load before and after fill, and then checks
// that it opens whole, with all that was acknowledged.
func runOutOfSpace(t *testing.T, path string, fill, free func()) {
	st, books := flowtest.SQLite(t, path), world.NewBooks()
	p := start(t, st, books, 0)
	p.loadUntil(t, 200, func(error) bool { return true })
	fill()
	p.loadUntil(t, 100, func(err error) bool {
		if !errors.Is(err, onramp.ErrUnavailable) || errors.Is(err, context.DeadlineExceeded) { // or a slow machine
			return false
		}
		if e, _ := errors.AsType[*onramp.Error](err); !e.Retryable() || !strings.Contains(err.Error(), "full") {
			t.Errorf("a call failed, but does not say that the disk is full: %v", err)
		}
		return true
	})
	_, err := p.auditor.Check(t.Context()) // reads still work
	must(t, err)
	_ = st.Close() // it may have no room to tidy up

	free()
	st = flowtest.SQLite(t, path)
	wantWhole(t, st)
	start(t, st, books, 0).settle(t)
}

// loadUntil runs the load until so many answers have counted.
func (p *process) loadUntil(t *testing.T, answers int64, counts func(error) bool) {
	const mostCalls = 50_000
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var calls, counted atomic.Int64
	p.answered = func(err error) {
		if counts(err) && counted.Add(1) >= answers || calls.Add(1) > mostCalls {
			stop()
		}
	}
	if p.load(ctx); counted.Load() < answers {
		t.Fatalf("%d of %d calls had the answer that the test waits for", counted.Load(), calls.Load())
	}
}
