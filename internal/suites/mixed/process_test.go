package mixed

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/suites/mixed/host"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// site is one database, and the clock of the processes that share it.
type site struct {
	setup   host.Setup
	release string // the program
	now     time.Time
	serial  int
}

// process is a running host.
type process struct {
	*site
	t    *testing.T
	name string
	in   *json.Encoder
	out  *json.Decoder
	stop func()
}

func (s *site) startReleased(t *testing.T) *process {
	t.Helper()
	return s.start(t, "released", s.release, "")
}

// startToday takes settings as JSON in the shape of a sandbox.Wiring.
func (s *site) startToday(t *testing.T, settings string) *process {
	t.Helper()
	return s.start(t, "today", flowtest.Must(os.Executable())(t), settings)
}

func (s *site) start(t *testing.T, name, program, settings string) *process {
	t.Helper()
	cmd := exec.Command(program)
	cmd.Env, cmd.Stderr = append(os.Environ(), hostEnv+"=1", "GORACE=halt_on_error=1 atexit_sleep_ms=0"), t.Output()
	in, out := flowtest.Must(cmd.StdinPipe())(t), flowtest.Must(cmd.StdoutPipe())(t)
	must(t, cmd.Start())
	p := &process{site: s, t: t, name: name, in: json.NewEncoder(in), out: json.NewDecoder(out)}
	p.stop = sync.OnceFunc(func() {
		if err := cmp.Or(in.Close(), cmd.Wait()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	})
	t.Cleanup(p.stop)
	setup := s.setup
	setup.Settings = json.RawMessage(cmp.Or(settings, "{}"))
	must(t, p.in.Encode(setup))
	p.receive()
	return p
}

// within returns the process for use in a subtest.
func (p process) within(t *testing.T) *process {
	p.t = t
	return &p
}

// send starts a call. Sending to two processes before receiving makes them race.
func (p *process) send(method string, args ...any) {
	p.t.Helper()
	call := host.Call{Now: p.now, Method: method}
	for _, arg := range args {
		call.Args = append(call.Args, flowtest.Must(json.Marshal(arg))(p.t))
	}
	must(p.t, p.in.Encode(call))
}

func (p *process) receive() (reply host.Reply) {
	p.t.Helper()
	if err := p.out.Decode(&reply); err != nil {
		p.t.Fatalf("%s gave no reply: %v", p.name, err)
	}
	return reply
}

// try makes a call that may fail.
func (p *process) try(method string, args ...any) host.Reply {
	p.t.Helper()
	p.send(method, args...)
	return p.receive()
}

// call makes a call that must succeed.
func (p *process) call(method string, args ...any) result {
	p.t.Helper()
	return p.succeeded(method, p.try(method, args...))
}

func (p *process) succeeded(method string, reply host.Reply) result {
	p.t.Helper()
	if reply.Error != "" {
		p.t.Fatalf("%s: %s: %s", p.name, method, reply.Error)
	}
	r := result{t: p.t, from: p.name + ": " + method}
	must(p.t, json.Unmarshal(reply.Result, &r.value))
	return r
}

// result is what a call returned, as decoded JSON.
type result struct {
	t     *testing.T
	from  string
	value any
}

// get returns the field at a path such as "destination.txHash", as text.
func (r result) get(path string) string {
	value := r.value
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return fmt.Sprint(value)
}

func (r result) want(path, text string) result {
	r.t.Helper()
	flowtest.Equal(r.t, r.from+": "+path, r.get(path), text)
	return r
}
