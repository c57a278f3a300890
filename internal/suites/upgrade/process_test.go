package upgrade

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// today names the build under test, as a commit names a release.
const today = "today"

// setup and reply are those of ./host.
type (
	setup struct {
		Database, Schema string
		Settings         json.RawMessage
	}
	reply struct {
		Result json.RawMessage
		Code   onramp.ErrorCode
		Error  string
	}
)

// site is one database, and the clock of the processes that share it.
type site struct {
	setup    setup
	programs map[string]string // by build
	now      time.Time
	serial   int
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

// start takes settings as JSON in the shape of a sandbox.Wiring.
func (s *site) start(t *testing.T, name, settings string) *process {
	t.Helper()
	cmd := exec.Command(s.programs[name])
	cmd.Stderr = t.Output()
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

// send starts a call.
func (p *process) send(method string, args ...any) {
	p.t.Helper()
	must(p.t, p.in.Encode(fields{"Now": p.now, "Method": method, "Args": args}))
}

func (p *process) receive() (answer reply) {
	p.t.Helper()
	if err := p.out.Decode(&answer); err != nil {
		p.t.Fatalf("%s gave no reply: %v", p.name, err)
	}
	return answer
}

// try makes a call that may fail.
func (p *process) try(method string, args ...any) reply {
	p.t.Helper()
	p.send(method, args...)
	return p.receive()
}

// call makes a call that must succeed.
func (p *process) call(method string, args ...any) result {
	p.t.Helper()
	return p.succeeded(method, p.try(method, args...))
}

func (p *process) succeeded(method string, reply reply) result {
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
