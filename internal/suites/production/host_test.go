//go:build unix

package production

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

// program is the example, built, with a folder for its files.
type program struct {
	t           *testing.T
	binary, dir string
	env         []string
	// tokens are by role.
	tokens map[string]string
}

const example = "../../../examples/production"

func build(t *testing.T, pkg string) (binary string) {
	binary = filepath.Join(t.TempDir(), filepath.Base(pkg))
	out, err := exec.CommandContext(t.Context(), testenv.Program(t, "go", "install Go"), "build", "-o", binary, pkg).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return binary
}

func (p *program) set(name, value string) { p.env = append(p.env, name+"="+value) }

func (p *program) file(name, text string) string {
	path := filepath.Join(p.dir, name)
	flowtest.Equal(p.t, name, os.WriteFile(path, []byte(text), 0o600), nil)
	return path
}

// admit makes a token as the README says, and returns the line for the callers file.
func (p *program) admit(role, name string) string {
	lines := strings.Split(string(flowtest.Must(exec.CommandContext(p.t.Context(), p.binary, "token", role, name).Output())(p.t)), "\n")
	p.tokens[role] = lines[1]
	return lines[4] + "\n"
}

// host is the program, running.
type host struct {
	*program
	url string
	// stop sends SIGTERM, expects a clean exit, and returns the log.
	stop func() string
}

func (p *program) start() host {
	command := exec.CommandContext(p.t.Context(), p.binary)
	command.Env = p.env
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	command.WaitDelay = time.Minute
	output := flowtest.Must(command.StderrPipe())(p.t)
	if err := command.Start(); err != nil {
		p.t.Fatal(err)
	}
	var log strings.Builder
	listening, ended := make(chan string, 1), make(chan struct{})
	go func() {
		defer close(ended)
		for lines := bufio.NewScanner(io.TeeReader(output, &log)); lines.Scan(); {
			var line struct{ Msg, Addr string }
			if json.Unmarshal(lines.Bytes(), &line) == nil && line.Msg == "listening" {
				listening <- line.Addr
			}
		}
	}()
	h := host{program: p, stop: sync.OnceValue(func() string {
		_ = command.Process.Signal(syscall.SIGTERM) // it may have ended already
		<-ended
		if _ = command.Wait(); !command.ProcessState.Success() || p.t.Failed() {
			p.t.Errorf("the host ended with %v, after logging:\n%s", command.ProcessState, &log)
		}
		return log.String()
	})}
	p.t.Cleanup(func() { h.stop() })
	select {
	case address := <-listening:
		h.url = "http://" + address
	case <-ended:
		p.t.Fatal("the host did not start")
	}
	return h
}

// call makes a request like "GET /healthz" in a role. It must get the status.
func (h host) call(role string, status int, line, body string) []byte {
	h.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request := flowtest.Must(http.NewRequestWithContext(h.t.Context(), method, h.url+path, strings.NewReader(body)))(h.t)
	if request.Header.Set("Authorization", "Bearer "+h.tokens[role]); strings.HasPrefix(path, "/console") {
		request.SetBasicAuth(role+"-1", h.tokens[role])
	}
	if line == "POST /api/payouts" {
		request.Header.Set("Idempotency-Key", "sweep-1")
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		h.t.Fatal(err)
	}
	defer reply.Body.Close()
	raw := flowtest.Must(io.ReadAll(reply.Body))(h.t)
	if reply.StatusCode != status {
		h.t.Fatalf("%s: got %d %s, want %d", line, reply.StatusCode, raw, status)
	}
	return raw
}

func decode[T any](t *testing.T, raw []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(raw, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

// await polls another process, which has a clock of its own.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for patience := time.After(90 * time.Second); !done(); {
		select {
		case <-ticker.C:
		case <-patience:
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
