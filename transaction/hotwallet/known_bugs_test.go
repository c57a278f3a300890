package hotwallet_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/store"
)

// Each test here is a fault that users of another sender have reported in public.

// openzeppelin-relayer 817.
func TestAUsedNonceWithNoReceiptIsNoFailure(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 26 })
	r.buy(upTo(26)...)
	r.on("eth_getTransactionReceipt", func(request) (any, error) { return nil, nil })
	r.finalize()
	r.wait(time.Minute)
	r.wait(time.Hour)
	r.expect("fundsPulled", 1, upTo(26)...)
	r.troubles("missing_receipt stuck")
	flowtest.Equal(t, "dismiss", flowtest.Fault(r.Wallet.Dismiss(r.ctx, 0, override())), "invalid_transition")

	r.node = nil
	r.wait(idle)
	r.paid(upTo(26)...)
	r.troubles("")
	r.events("halted alert resumed alertCleared")
}

// peanut-ui 2619.
func TestAStoreThatFailsAfterTheBroadcastCausesNoSecondTransfer(t *testing.T) {
	r := newRig(t)
	r.take(1)
	r.commit = func(_ []store.Write, commit func() error) error {
		if len(r.chain.Heard()) > 0 {
			return errors.New("the disk is full")
		}
		return commit()
	}
	r.run(time.Minute)
	r.commit, r.Host = nil, r.process()
	r.run(time.Minute)
	r.paid(1)
	flowtest.Equal(t, "signed", len(r.signed()), 1)
}

func binds(writes []store.Write) bool {
	has := func(kind string) bool {
		return slices.ContainsFunc(writes, func(w store.Write) bool { return w.Kind == kind })
	}
	return has(kernel.KindWallet) && has(kernel.KindWalletTransfer)
}

// researchhub-backend 3411.
func TestTwoProcessesNeverTakeOneNonce(t *testing.T) {
	for name, rival := range map[string]int{"two keys": 2, "one key": 1} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			other := r.process().Wallet
			r.commit = func(writes []store.Write, commit func() error) error {
				if binds(writes) {
					r.commit = nil
					flowtest.Equal(t, "rival", said(other.Deliver(r.ctx, delivery(rival))), "pending")
				}
				return commit()
			}
			flowtest.Equal(t, "first", said(r.Wallet.Deliver(r.ctx, delivery(1))), "pending")
			r.finalize()
			flowtest.Equal(t, "signed", len(r.signed()), rival)
			flowtest.Equal(t, "mined", r.chain.State().Nonce, uint64(rival))
		})
	}
}

// researchhub-backend 4095; optimism 2165 and 1436.
func TestNoAnswerToABroadcastChangesItsOutcome(t *testing.T) {
	answers := []error{modelchain.ErrLost}
	for _, text := range []string{
		"already known", "nonce too low", "nonce too high", "replacement transaction underpriced", "transaction underpriced",
		"insufficient funds", "txpool is full", "exceeds the configured cap", "execution reverted", "something new",
	} {
		answers = append(answers, errors.New(text))
	}
	for _, answer := range answers {
		t.Run(answer.Error(), func(t *testing.T) {
			r := newRig(t)
			r.on("eth_sendRawTransaction", func(q request) (any, error) {
				if len(r.chain.Heard()) > 0 || r.clock.Now().Minute() > 0 { // lost at first, and then taken
					_, _ = r.answer(q)
				}
				return nil, answer
			})
			r.buy(1)
			r.wait(poll)
			r.wait(time.Minute)
			r.wait(time.Minute)
			r.finalize()
			r.paid(1)
			flowtest.Equal(t, "nonces", r.chain.State().Nonce, 1)
		})
	}
}

// openzeppelin-relayer 818 and 683.
func TestAFailureWhileTakingANonceLeavesNoGap(t *testing.T) {
	for _, failure := range []string{"signer", "commit refused", "commit's reply lost"} {
		t.Run(failure, func(t *testing.T) {
			signer := &flakySigner{down: failure == "signer"}
			r := newRig(t, signer.use)
			r.commit = func(writes []store.Write, commit func() error) error {
				if !binds(writes) {
					return commit()
				} else if failure == "commit's reply lost" {
					_ = commit()
				}
				return errors.New("connection reset")
			}
			r.buy(1)
			flowtest.Equal(t, "broadcasts", len(r.chain.Heard()), 0)
			r.commit, signer.down = nil, false
			r.buy(2)
			r.run(time.Minute)
			r.paid(1, 2)
			flowtest.Equal(t, "nonces", r.chain.State().Nonce, 2)
		})
	}
}

// openzeppelin-relayer 843.
func TestTheFirstInLineNeverRunsOutOfRetries(t *testing.T) {
	r := newRig(t)
	r.buy(1, 2)
	r.chain.Change(func(s *state) { s.BaseFee = 900 * gwei })
	for range 200 {
		r.chain.Drop()
		r.chain.Mine(1)
		r.wait(time.Minute)
	}
	r.waiting(1, 2)
	r.troubles("fees_too_high stuck")
	for _, tx := range r.signed() {
		if tx.Cap > 500*gwei || tx.Nonce == 1 && tx.Cap != 21*gwei {
			t.Errorf("nonce %d was raised to %d wei", tx.Nonce, tx.Cap)
		}
	}
	r.chain.Change(func(s *state) { s.BaseFee = 400 * gwei })
	r.run(2 * time.Minute)
	r.paid(1, 2)
	r.troubles("")
}

// optimism 11614.
func TestADroppedTransactionIsSentAgainWhenItCannotBeRaised(t *testing.T) {
	for _, obstacle := range []string{"signer", "balance", "node's cap"} {
		t.Run(obstacle, func(t *testing.T) {
			signer := &flakySigner{}
			r := newRig(t, signer.use)
			r.buy(1)
			first := r.signed()[0]
			r.chain.Drop()
			signer.down = obstacle == "signer"
			r.chain.Change(func(s *state) {
				if obstacle == "balance" {
					s.Wei = first.Gas * first.Cap
				}
			})
			r.on("eth_sendRawTransaction", func(q request) (any, error) {
				if string(q.Params[0]) != `"`+first.Raw+`"` {
					return nil, errors.New("tx fee exceeds the configured cap")
				}
				return r.answer(q)
			})
			r.wait(time.Minute)
			r.finalize()
			r.paid(1)
		})
	}
}

// boltz-backend 1201; chainlink 14984.
func TestDroppedTransactionsLeaveNoGap(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 25 })
	r.buy(upTo(24)...)
	r.chain.Drop()
	r.Host = r.process()
	r.buy(25)
	r.wait(poll)
	r.finalize()
	r.paid(upTo(25)...)
	flowtest.Equal(t, "signed", len(r.signed()), 25)
}

// chainlink 2509.
func TestFeesRiseUntilTheNodeTakesThem(t *testing.T) {
	for name, node := range map[string]modelchain.Node{
		"minimum tip":                  {MinTip: 25 * gwei, Bump: 10},
		"minimum tip near the ceiling": {MinTip: 490 * gwei, Bump: 10},
		"minimum raise":                {Bump: 100},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.chain.Configure(func(n *modelchain.Node) { *n = node })
			r.buy(1)
			r.chain.Change(func(s *state) { s.BaseFee = 22 * gwei })
			r.run(5 * time.Minute)
			r.paid(1)
		})
	}
}

// thirdweb engine 807.
func TestRunningOutOfGasDoesNotMakeNoncesDrift(t *testing.T) {
	r := newRig(t)
	r.wait(0)
	r.chain.Change(func(s *state) { s.Wei = 0 })
	r.buy(1, 2)
	r.run(time.Minute)
	r.buy(3)
	r.waiting(1, 2, 3)
	r.troubles("low_gas")
	r.chain.Change(func(s *state) { s.Wei = 1e18 })
	r.run(time.Minute)
	r.paid(1, 2, 3)
	flowtest.Equal(t, "nonces", r.chain.State().Nonce, 3)
}

// thirdweb engine 809.
func TestAStalledChainGetsResendsAndNoRaises(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	for range 4 {
		r.wait(30 * time.Second)
	}
	flowtest.Equal(t, "broadcasts", len(r.chain.Heard()), 5)
	flowtest.Equal(t, "signed", len(r.signed()), 1)
}
