//go:build linux || darwin

package sqlite_test

import (
	"syscall"
	"testing"
)

// A limit on file size stands in for the disk, since it needs no privileges: the
// kernel cuts a write short and refuses the next, as it does when space runs out.
func TestWritesFailCleanlyWhenTheFileCannotGrow(t *testing.T) {
	path, ok := childFile()
	if !ok {
		c := startChild(t, tempFile(t))
		must(t, c.input.Close())
		c.wait(t)
		return
	}
	st := open(t, path)
	count := countUp(t, st)
	var free syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &free))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 500_000, Max: free.Max}))

	big := put("big", 0, 1)
	big.Data = make([]byte, 1_000_000)
	wantFailure(t, commit(t, st, put("count", count, 99), big), "full")
	wantWhole(t, st, count)
	count = countUp(t, st) // still fits
	wantFailure(t, commit(t, st, big), "full")

	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &free))
	must(t, st.Close())
	st = open(t, path)
	wantWhole(t, st, count)
	must(t, commit(t, st, big))
}
