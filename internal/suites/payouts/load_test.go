//go:build unix

package payouts

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

const loadInFlight = 100

// load is one process on a store in memory, whose chain makes a block for each poll.
type load struct {
	*wallethost.Host
	t        testing.TB
	config   wallethost.Config
	clock    *sandbox.Clock
	store    *wallethost.Store
	mine     func()
	node     http.RoundTripper
	requests atomic.Int64
	payments []retail.DepositParams
}

func newLoad(t testing.TB, url, token string, node http.RoundTripper, mine func(), purchases int) *load {
	l := &load{t: t, clock: sandbox.NewClock(time.Now()), store: wallethost.NewStore(), mine: mine, node: node}
	l.config = wallethost.Config{
		Core:   onramp.Config{Store: l.store, Clock: l.clock},
		Wallet: hotwallet.Config{URL: url, Token: token, HTTPClient: &http.Client{Transport: l}, MaxInFlight: loadInFlight, MaxBlockAge: time.Hour},
	}
	l.Host = flowtest.Must(wallethost.New(l.config))(t)
	for n := range purchases {
		l.payments = append(l.payments, flowtest.Must(l.Order(t.Context(), n))(t))
	}
	l.step()
	return l
}

func (l *load) RoundTrip(r *http.Request) (*http.Response, error) {
	l.requests.Add(1)
	return l.node.RoundTrip(r)
}

func (l *load) step() {
	l.mine()
	l.clock.Advance(3 * time.Second)
	if err := l.Core.RunDue(l.t.Context()); err != nil {
		l.t.Fatal(err)
	}
}

func (l *load) takeCash() {
	for _, payment := range l.payments {
		flowtest.Must(l.Till.Deposit(l.t.Context(), payment))(l.t)
	}
	l.requests.Store(0)
}

// drain delivers every purchase, and returns the requests for each.
func (l *load) drain() float64 {
	has := func(status transaction.Status) bool {
		return len(flowtest.Must(l.Transactions.List(l.t.Context(), transaction.ListParams{Status: status, Paging: onramp.Paging{Limit: 1}}))(l.t).Data) > 0
	}
	for polls := 0; has(transaction.StatusProcessing); polls++ {
		if l.step(); polls > 100 {
			l.t.Fatal("transfers are still processing after 100 polls")
		}
	}
	if has(transaction.StatusFailed) {
		l.t.Fatal("a transfer has failed")
	}
	return float64(l.requests.Load()) / float64(len(l.payments))
}

func TestRequestsForEachTransferAreFewAndFlat(t *testing.T) {
	if testenv.Race {
		t.Skip("it counts requests, which the race detector only slows down")
	}
	t.Parallel()
	var costs []float64
	for _, waiting := range []int{100, 200} { // the benchmark goes on to 1,000
		chain := modelchain.New(wallethost.Sender, time.Now)
		node := modelchain.Intercept(func(_ context.Context, q modelchain.Request) (any, error) { return chain.Answer(nil, q) })
		l := newLoad(t, modelchain.URL, modelchain.Token, node, func() { chain.Mine(1) }, loadInFlight+waiting)
		l.takeCash()
		costs = append(costs, l.drain())
	}
	if costs[0] > 6 || costs[1] > costs[0]+0.1 {
		t.Errorf("requests for each transfer: %.2f with a short line, and %.2f with a long one", costs[0], costs[1])
	}
}

// BenchmarkTransfers runs from cash that is taken to transactions that are completed.
// Blocks come as fast as anvil makes them, so a real chain's finality is not in it.
func BenchmarkTransfers(b *testing.B) {
	for _, waiting := range []int{0, 100, 1000} {
		b.Run(fmt.Sprint("waiting=", waiting), func(b *testing.B) {
			var requests float64
			for b.Loop() {
				b.StopTimer()
				node, coin := fundedNode(b, anvil.Node.DeployStablecoin)
				l := newLoad(b, node.URL, coin.Address, &http.Transport{MaxIdleConnsPerHost: 32}, func() { node.Mine(1) }, loadInFlight+waiting)
				l.takeCash()
				b.StartTimer()
				requests = l.drain()
			}
			b.ReportMetric(float64(b.N*(loadInFlight+waiting))/b.Elapsed().Seconds(), "transfers/s")
			b.ReportMetric(requests, "rpc/transfer")
		})
	}
}
