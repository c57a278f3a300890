//go:build unix

package pgtest

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

func TestKilledProcessLeavesNothingBehind(t *testing.T) {
	const childEnv = "ONRAMP_TEST_PGTEST_CHILD"
	if os.Getenv(childEnv) != "" {
		d := Private(t, Options{}).daemon
		fmt.Printf("127.0.0.1:%d %q\n", d.port, d.dir)
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	_, err := findBinaries()
	require(t, err, "PostgreSQL", "install it")
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childEnv+"=1")
	_, inErr := cmd.StdinPipe()
	output, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	var address, dir string
	if _, err := fmt.Fscanf(bufio.NewReader(output), "%s %q\n", &address, &dir); err != nil {
		t.Fatal(err)
	}
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	// A connection that the server has not taken up yet may never hear of its end.
	request, _ := (&pgproto3.SSLRequest{}).Encode(nil)
	_, writeErr := conn.Write(request)
	if _, err := conn.Read(make([]byte, 1)); err != nil || writeErr != nil {
		t.Fatal(err, writeErr)
	}

	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	deadline := time.Now().Add(30 * time.Second)
	_ = conn.SetDeadline(deadline)
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the server is still running")
	}
	for now := range time.Tick(20 * time.Millisecond) {
		if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
			return
		}
		if now.After(deadline) {
			t.Fatalf("%s is still there", dir)
		}
	}
}
