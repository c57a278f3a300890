package payouts

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// process is a simulated host. Once it is killed, nothing that it does arrives.
type process struct {
	*wallethost.Host
	world  *world
	number int
	ctx    context.Context
	kill   context.CancelFunc
}

func (w *world) start(i int) {
	w.started++
	p := &process{world: w, number: w.started}
	p.ctx, p.kill = context.WithCancel(w.t.Context())
	p.Host = flowtest.Must(wallethost.New(wallethost.Config{
		Core: onramp.Config{
			Store: wallethost.Faulty{Store: w.store, Around: p.commit}, Rand: rand.NewPCG(w.seed, uint64(p.number)), Clock: w,
			PollInterval: 2*time.Second + time.Duration(p.number)*time.Microsecond,
		},
		Wallet: hotwallet.Config{
			URL: modelchain.URL, HTTPClient: modelchain.Client(p.request), Token: modelchain.Token,
			MaxInFlight: simInFlight,
		},
		Rate: decimal.New(1000-w.restores, -3), // so a purchase that is repeated is priced anew
	}))(w.t)
	w.processes[i] = p
	w.running.Go(func() { _ = p.Core.Run(p.ctx) })
}

func (w *world) startAll() {
	for i := range w.processes {
		w.start(i)
	}
}

func (w *world) stopAll() {
	for _, p := range w.processes {
		p.kill()
	}
	w.running.Wait()
}

// travel delays a call, which is what interleaves the processes, and returns the
// source of its faults. That depends on the call and the time, and not on which
// goroutine came first.
func (p *process) travel(call string) (random *rand.Rand, stormy bool) {
	hash := fnv.New64()
	fmt.Fprint(hash, p.number, call, time.Now().UnixNano())
	random = rand.New(rand.NewPCG(p.world.seed, hash.Sum64()))
	p.world.mu.Lock()
	stormy = p.world.stormy
	p.world.mu.Unlock()
	longest := 40 * time.Millisecond
	if stormy && random.IntN(150) == 0 {
		longest = 40 * time.Second // beyond every lease
	}
	time.Sleep(time.Duration(random.Int64N(int64(longest))))
	return random, stormy
}

func (p *process) commit(_ context.Context, writes []store.Write, commit func() error) error {
	random, stormy := p.travel(writes[0].Kind + writes[0].ID)
	fault := random.IntN(60)
	if p.ctx.Err() != nil || stormy && fault == 0 {
		return errors.New("no connection")
	}
	if err := commit(); err != nil {
		return err
	}
	p.world.audit.committed(p.Host, writes)
	if stormy && fault == 1 {
		return errors.New("the reply was lost")
	}
	return nil
}

func (p *process) request(_ context.Context, q modelchain.Request) (any, error) {
	w := p.world
	random, stormy := p.travel(fmt.Sprintf("%s%s", q.Method, q.Params))
	if p.ctx.Err() != nil {
		return nil, modelchain.ErrLost
	}
	sends := q.Method == "eth_sendRawTransaction"
	if sends {
		w.audit.broadcast(q)
	}
	if q.Method == "eth_getLogs" {
		w.audit.searching(q)
	}
	w.mu.Lock()
	fork, lagging, lags := w.fork, w.lagging, time.Now().Before(w.lagEnds)
	w.mu.Unlock()
	if lags {
		defer w.audit.checkOneAtATime()
		return w.chain.Answer(lagging, q)
	} else if !stormy {
		return w.chain.Answer(nil, q)
	}
	switch fault := random.IntN(100); {
	case fault < 1:
		return nil, modelchain.ErrLost
	case fault < 2:
		return w.chain.Answer(w.chain.View(random.IntN(12)), q)
	case fault < 3:
		return w.chain.Answer(fork, q)
	case fault < 20 && sends: // whatever the node says, it may or may not have passed the bytes on
		if random.IntN(2) == 0 {
			_, _ = w.chain.Answer(nil, q)
		}
		texts := []string{"nonce too low", "already known", "insufficient funds", "transaction underpriced", "txpool is full", "execution reverted"}
		return nil, errors.New(texts[random.IntN(len(texts))])
	case fault < 10 && q.Method == "eth_estimateGas":
		return nil, errors.New("execution reverted")
	case fault < 15 && q.Method == "eth_getTransactionReceipt":
		return nil, nil
	case fault < 40 && q.Method == "eth_getTransactionReceipt":
		return w.chain.Answer(fork, q)
	}
	return w.chain.Answer(nil, q)
}
