package sqlite_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/sqlite"
)

const childEnv = "ONRAMP_TEST_CHILD_FILE"

type child struct {
	cmd   *exec.Cmd
	input io.Closer
	lines *bufio.Scanner
}

// startChild runs this test again as a process of its own. That process takes
// the childFile branch, and goes on once its input is closed.
func startChild(t *testing.T, path string) child {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childEnv+"="+path, "GORACE=atexit_sleep_ms=0")
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	c := child{cmd, input, bufio.NewScanner(output)}
	c.lines.Scan()
	return c
}

func childFile() (string, bool) {
	path := os.Getenv(childEnv)
	if path != "" {
		fmt.Println("ready")
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
	return path, path != ""
}

func (c child) wait(t *testing.T) {
	t.Helper()
	var output string
	for c.lines.Scan() {
		output += c.lines.Text() + "\n"
	}
	if err := c.cmd.Wait(); err != nil {
		t.Fatalf("child: %v\n%s", err, output)
	}
}

// countUp adds one to a counter, and in the same commit a record for the new count.
func countUp(t *testing.T, st store.Store) int64 {
	for {
		r, err := st.Get(t.Context(), put("count", 0, 0).Key)
		if !errors.Is(err, store.ErrNotFound) {
			must(t, err)
		}
		next := r.Version + 1
		err = commit(t, st, put("count", r.Version, next), put(fmt.Sprint(next), 0, next))
		if !errors.Is(err, store.ErrConflict) {
			must(t, err)
			return next
		}
	}
}

func wantWhole(t *testing.T, st *sqlite.Store, count int64) {
	t.Helper()
	var verdict string
	if must(t, st.DB().QueryRow(`PRAGMA integrity_check`).Scan(&verdict)); verdict != "ok" {
		t.Errorf("integrity_check: %s", verdict)
	}
	want := map[string]int64{"count": count}
	for n := range count {
		want[fmt.Sprint(n+1)] = n + 1
	}
	wantVersions(t, st, want)
}

func TestProcessesCreateAndShareOneFile(t *testing.T) {
	const processes, counts = 3, 20
	if path, ok := childFile(); ok {
		st := open(t, path)
		for range counts {
			countUp(t, st)
		}
		return
	}
	for range 4 {
		path := tempFile(t)
		var children []child
		for range processes {
			children = append(children, startChild(t, path))
		}
		for _, c := range children {
			must(t, c.input.Close())
		}
		for _, c := range children {
			c.wait(t)
		}
		wantWhole(t, open(t, path), processes*counts)
	}
}

func TestKilledProcessLosesNothingAcknowledged(t *testing.T) {
	if path, ok := childFile(); ok {
		for st := open(t, path); ; {
			fmt.Println(countUp(t, st))
		}
	}
	path := tempFile(t)
	for round := range 4 {
		c := startChild(t, path)
		must(t, c.input.Close())
		var acknowledged int64
		for lines := 0; c.lines.Scan(); lines++ {
			n, err := strconv.ParseInt(c.lines.Text(), 10, 64)
			must(t, err)
			if acknowledged = n; lines == 7*round {
				must(t, c.cmd.Process.Kill())
			}
		}
		_ = c.cmd.Wait() // killed
		st := open(t, path)
		count := versions(t, st)["count"]
		if acknowledged == 0 || count < acknowledged {
			t.Fatalf("the count is %d after %d was acknowledged", count, acknowledged)
		}
		wantWhole(t, st, count)
		must(t, st.Close())
	}
}
