//go:build unix

package payouts

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction/hotwallet"
)

const childVariable = "ONRAMP_PAYOUTS_CHILD"

// site is what the processes of one test share.
type site struct {
	Database, URL, Token string
	Epoch                time.Time
}

// Now runs fast, so that leases and fee raises take about a second.
func (s site) Now() time.Time { return s.Epoch.Add(20 * time.Since(s.Epoch)) }

func (s site) host(t *testing.T) *wallethost.Host {
	t.Helper()
	return flowtest.Must(wallethost.New(wallethost.Config{
		Core:   onramp.Config{Store: flowtest.SQLite(t, s.Database), Clock: s, PollInterval: 50 * time.Millisecond, ProviderTimeout: 10 * time.Second},
		Wallet: hotwallet.Config{URL: s.URL, Token: s.Token, PollInterval: time.Second, MaxBlockAge: 24 * time.Hour},
	}))(t)
}

// TestChild is a worker process. It ends when its input closes, if it is not killed.
func TestChild(t *testing.T) {
	var s site
	if json.Unmarshal([]byte(os.Getenv(childVariable)), &s) != nil {
		t.Skip("only another test runs this, as a process of its own")
	}
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop()
	}()
	if err := s.host(t).Core.Run(ctx); err != nil {
		t.Fatal(err)
	}
}

// spawn starts a worker process, and returns what kills it.
func (s site) spawn(t *testing.T) (kill func()) {
	t.Helper()
	cmd := exec.Command(flowtest.Must(os.Executable())(t), "-test.run=^TestChild$")
	cmd.Env = append(os.Environ(), childVariable+"="+string(flowtest.Must(json.Marshal(s))(t)))
	var said bytes.Buffer
	cmd.Stdout, cmd.Stderr = &said, &said
	flowtest.Must(cmd.StdinPipe())(t)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		if _ = cmd.Wait(); said.Len() > 0 { // as the race detector would
			t.Errorf("a worker said:\n%s", &said)
		}
	})
	t.Cleanup(kill)
	return kill
}

// proxy stands before a node. It loses replies, answers 429 and hides receipts.
type proxy struct {
	node string

	mu     sync.Mutex
	random *rand.Rand
	faults map[string]int
}

func startProxy(t *testing.T, node string) (*proxy, string) {
	p := &proxy{node: node, random: rand.New(rand.NewPCG(1, 1)), faults: map[string]int{}}
	server := httptest.NewServer(p)
	t.Cleanup(server.Close)
	return p, server.URL
}

func (p *proxy) fault(request []byte) (fault string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch dice := p.random.IntN(100); {
	case dice < 1:
		fault = "429"
	case dice < 2, dice < 15 && bytes.Contains(request, []byte("eth_sendRawTransaction")):
		fault = "lost reply"
	case dice < 15 && bytes.Contains(request, []byte("eth_getTransactionReceipt")):
		fault = "null receipt"
	}
	p.faults[fault]++
	return fault
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, _ := io.ReadAll(r.Body)
	fault := p.fault(request)
	switch fault {
	case "429":
		w.WriteHeader(http.StatusTooManyRequests)
		return
	case "null receipt":
		_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":1,"result":null}`)
		return
	}
	reply, err := http.Post(p.node, "application/json", bytes.NewReader(request))
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	defer reply.Body.Close()
	if fault == "lost reply" {
		panic(http.ErrAbortHandler)
	}
	_, _ = io.Copy(w, reply.Body)
}
