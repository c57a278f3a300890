package hotwallet_test

import (
	"fmt"
	"maps"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// The tests here meet the nodes and chains that are in real use.

func (r *rig) useNode(node modelchain.Node) {
	r.chain.Configure(func(n *modelchain.Node) { *n = node })
}

func (r *rig) requests() (count int) {
	for calls := range maps.Values(r.chain.Calls()) {
		count += calls
	}
	return count
}

func TestAPrunedNodeWithSlowFinalitySettles(t *testing.T) {
	r := newRig(t)
	r.useNode(modelchain.Node{Pruned: true, Finality: 540})
	r.buy(upTo(16)...)
	for range 18 {
		r.chain.Mine(30)
		r.wait(time.Minute)
	}
	r.expect("fundsPulled", 1, upTo(16)...)
	r.run(poll)
	r.paid(upTo(16)...)
	r.events("")
}

func TestFinalityThatStallsIsAnAlertAfterAnHour(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.run(poll)
	r.wait(59 * time.Minute)
	r.troubles("")
	r.wait(time.Minute)
	r.troubles("stuck")
}

func TestALongSearchGoesOnFromWhereItWas(t *testing.T) {
	for _, status := range []int{200, 400, 413, 500} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			r := newRig(t)
			r.useNode(modelchain.Node{Pruned: true, LogRange: 10, Status: status})
			r.order(1)
			restore := r.backup()
			r.buy(1)
			r.finalize()
			r.chain.Mine(5000)
			restore()
			r.buy(1)
			r.requests()
			for range 15 {
				flowtest.Equal(t, "dismissed", flowtest.Fault(r.Wallet.Dismiss(r.ctx, 0, override())) == done, false)
				r.Host = r.process()
				r.wait(poll)
			}
			r.paid(1)
			flowtest.Equal(t, "resume", r.resume(), done)
		})
	}
}

func TestASearchThatWasToldOfNoLogsIsRepeated(t *testing.T) {
	r := newRig(t)
	r.useNode(modelchain.Node{Pruned: true, NoLogs: true})
	r.payAndForget()
	r.chain.Mine(100)
	r.run(time.Minute)
	flowtest.Equal(t, "dismiss", r.dismiss(0), "override_required override")
	r.useNode(modelchain.Node{Pruned: true})
	r.wait(10 * time.Minute)
	flowtest.Equal(t, "resume", r.resume(), done)
	flowtest.Equal(t, "deliver", r.deliver(delivery(1))(), "delivered")
}

func TestAWalletThatExpectsNoNewsMakesFewRequests(t *testing.T) {
	for name, cause := range map[string]func(*rig){
		"": func(*rig) {},
		"low_token": func(r *rig) {
			r.chain.Change(func(s *state) { s.Tokens[sender] = 1 })
			r.buy(1)
		},
		"unknown_transaction": func(r *rig) { r.chain.Inject(foreign()) },
		"node_down": func(r *rig) {
			r.node = func(q request) (any, error) {
				_, _ = r.answer(q)
				return nil, modelchain.Refusal{Status: 402}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			cause(r)
			r.run(5 * time.Minute)
			r.troubles(name)
			r.requests()
			r.run(20 * time.Minute)
			if daily := r.requests() * 72; daily > 15_000 || daily == 0 {
				t.Errorf("%d requests a day", daily)
			}
		})
	}
}

func TestAPollFinishesUnderARateLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, func(c *config) { c.Core.Clock = nil })
		r.chain = modelchain.New(sender, time.Now)
		r.useNode(modelchain.Node{PerSecond: 3})
		r.buy(upTo(8)...)
		r.chain.Mine(3)
		time.Sleep(poll)
		r.wait(0)
		r.paid(upTo(8)...)
	})
}

func TestAGasLimitThatFallsShortIsEstimatedAgain(t *testing.T) {
	for _, baseFee := range []int64{10, 300} { // at 300 the fees are at the ceiling, and cannot be raised
		r := newRig(t)
		r.chain.Change(func(s *state) { s.BaseFee = baseFee * gwei })
		r.buy(1, 2)
		r.chain.Change(func(s *state) { s.DataGas = 900_000 })
		r.chain.Drop()
		r.run(30 * time.Second)
		r.paid(1, 2)
		flowtest.Equal(t, "nonces", r.chain.State().Nonce, 2)
	}
}

func TestARevertIsOneInAnyWords(t *testing.T) {
	r := newRig(t)
	r.useNode(modelchain.Node{Revert: modelchain.Refusal{Code: -32015, Message: "VM execution error."}})
	r.chain.Change(func(s *state) { s.Blocked[wallethost.Recipient(1)] = true })
	r.buy(1)
	r.useNode(modelchain.Node{Revert: modelchain.Refusal{Code: -32603, Message: "Blacklistable: account is blacklisted"}})
	r.chain.Change(func(s *state) { s.Broken = true })
	r.buy(2)
	r.expect("underReview", 0, 1, 2)
}

func TestAClockThatJumpsAndComesBackStopsNothing(t *testing.T) {
	for _, jump := range []time.Duration{24 * time.Hour, -24 * time.Hour} {
		t.Run(jump.String(), func(t *testing.T) {
			clock, signer := &skewedClock{}, &flakySigner{}
			r := newRig(t, signer.use, func(c *config) {
				clock.Clock, c.Core.Clock, c.Wallet.MaxBlockAge, c.Wallet.DailyCap = c.Core.Clock, clock, 0, flowtest.Dec("250")
			})
			r.buy(1)
			r.chain.Change(func(s *state) { s.BaseFee = 100 * gwei })
			clock.skew = jump
			r.run(3 * poll)
			clock.skew = 0
			r.cancel("key-0")() // a caller keeps the wallet's view of the chain fresh
			r.run(2 * time.Minute)
			r.buy(2, 3)
			r.run(2 * time.Minute)
			r.paid(1, 2)
			r.troubles(string(hotwallet.AlertDailyCap))
		})
	}
}

type skewedClock struct {
	Clock interface{ Now() time.Time }
	skew  time.Duration
}

func (c *skewedClock) Now() time.Time { return c.Clock.Now().Add(c.skew) }

func TestASmallTransferPassesAnyNumberOfLargeOnes(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 1 })
	r.chain.Change(func(s *state) { s.Tokens[sender] = 200_500_000 })
	r.buy(1)
	for n := 100; n < 160; n++ {
		r.buy(n)
	}
	r.buy(2)
	for range 8 { // so that no retry of its own is near
		r.wait(time.Minute)
	}
	r.finalize()
	r.finalize()
	r.paid(1, 2)
}
