package payouts

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"testing/cryptotest"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/retail"
)

var (
	seeds   = flag.Int("seeds", 15, "how many seeds to simulate")
	oneSeed = flag.Int("seed", -1, "simulate only this seed")
)

const (
	simPurchases = 16
	simInFlight  = 4
	blockTime    = 2 * time.Second
	stormBlocks  = 90
	calmBlocks   = 1800
)

// world is one run: two processes, a chain, a till and an operator, in the
// virtual time of a synctest bubble.
type world struct {
	t      *testing.T
	seed   uint64
	random *rand.Rand // of the test's own goroutine
	chain  *modelchain.Chain
	store  *wallethost.Store
	audit  *auditor

	processes [2]*process
	started   int
	running   sync.WaitGroup
	payments  []retail.DepositParams
	// taken counts the purchases whose cash a till has taken.
	taken int
	// ghosts is the first broadcast that a producer may still mine.
	ghosts   int
	restores int64
	// trap, if set, changes the chain just before the next payment is mined.
	trap func(s *state, recipient string)
	// banned is a recipient whom the token blocks for good.
	banned string

	mu     sync.Mutex
	stormy bool
	// fork is the view of a node that has missed a reorganisation.
	fork modelchain.View
	// Until skewEnds, every process's clock is off by skew.
	skew     time.Duration
	skewEnds time.Time
	// Until lagEnds, every node shows the chain as it was in lagging.
	lagging modelchain.View
	lagEnds time.Time
}

func TestSimulation(t *testing.T) {
	// Goroutines that wake at one instant run in an order that no seed fixes. On one
	// thread, a seed nearly always replays: add -count if it does not.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	first, count := 0, *seeds
	if *oneSeed >= 0 {
		first, count = *oneSeed, 1
	} else if testenv.Race {
		count /= 5
	}
	for seed := first; seed < first+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			cryptotest.SetGlobalRandom(t, uint64(seed)) // codes, and so delivery keys, are drawn from it
			synctest.Test(t, func(t *testing.T) { simulate(t, uint64(seed)) })
		})
	}
}

func simulate(t *testing.T, seed uint64) {
	w := &world{t: t, seed: seed, random: rand.New(rand.NewPCG(seed, 0)), store: wallethost.NewStore()}
	w.chain = modelchain.New(wallethost.Sender, time.Now)
	w.chain.Configure(w.chooseNode)
	w.chain.Rewrite(func(s *state) { s.Authorizations = seed%5 < 3 })
	w.audit = newAuditor(t, w.chain, w.store)
	defer time.Sleep(time.Minute) // for the calls that were abandoned
	defer w.stopAll()
	w.startAll()
	for n := range simPurchases {
		w.payments = append(w.payments, flowtest.Must(w.host().Order(t.Context(), n))(t))
	}
	w.audit.backUp()

	w.setStormy(true)
	for range stormBlocks {
		time.Sleep(blockTime)
		if w.springTrap(); w.random.IntN(8) > 0 {
			w.chain.Mine(1)
		}
		if w.random.IntN(4) == 0 && w.taken < simPurchases {
			w.taken++
			w.report(w.taken - 1)
		}
		if w.random.IntN(2) == 0 {
			w.disturb()
		}
		if w.random.IntN(4) == 0 {
			w.operate()
		}
		w.audit.checkChain()
	}

	w.setStormy(false)
	w.mend()
	for n := range w.taken {
		w.report(n)
	}
	for block := 0; block < 5 || block < calmBlocks && !t.Failed() && w.audit.unfinished(w.host(), w.taken) != ""; block++ {
		time.Sleep(blockTime)
		if block == calmBlocks/2 { // a forgotten transaction that offers too little is never raised
			w.chain.Drop()
		}
		w.chain.Mine(1)
		if w.random.IntN(100) == 0 {
			w.carry()
		}
		w.operate()
		w.audit.checkChain()
	}
	w.audit.checkEnd(w.host(), w.taken)
}

// chooseNode gives the run one of the nodes and chains that are in real use.
func (w *world) chooseNode(n *modelchain.Node) {
	n.Pruned, n.LogRange = w.random.IntN(3) == 0, w.random.Uint64N(3)*20
	if w.seed%4 == 3 {
		n.Pruned, n.LogRange = true, 2 // a search then takes several polls
	}
	n.Status = []int{0, 0, 400, 413, 500}[w.random.IntN(5)]
	if w.random.IntN(4) == 0 {
		n.Finality = 24 // beyond what a pruned node keeps
	}
	if w.random.IntN(3) == 0 {
		n.Revert = modelchain.Refusal{Code: -32015, Message: "VM execution error."}
	}
}

// Now is the processes' clock.
func (w *world) Now() time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	if time.Now().Before(w.skewEnds) {
		return time.Now().Add(w.skew)
	}
	return time.Now()
}

func (w *world) setStormy(on bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stormy = on
}

func (w *world) host() *wallethost.Host { return w.processes[w.random.IntN(2)].Host }

// aside runs a caller beside everything else, at a moment of its own.
func (w *world) aside(call func(context.Context, *wallethost.Host)) {
	p, delay := w.processes[w.random.IntN(2)], time.Duration(w.random.Int64N(int64(blockTime)))
	w.running.Go(func() {
		time.Sleep(delay)
		call(p.ctx, p.Host)
	})
}

// report has the till send its message, which it repeats later if that fails.
func (w *world) report(n int) {
	w.aside(func(ctx context.Context, h *wallethost.Host) { _, _ = h.Till.Deposit(ctx, w.payments[n]) })
}
