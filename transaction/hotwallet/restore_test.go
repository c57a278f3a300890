package hotwallet_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
)

// backup returns a function that restores the store as it is now, and restarts the host.
func (r *rig) backup() func() {
	restore := r.store.Backup()
	return func() {
		if err := restore(); err != nil {
			r.t.Fatal(err)
		}
		r.Host = r.process()
	}
}

func (r *rig) resume() string { return flowtest.Fault(r.Wallet.Resume(r.ctx, flowtest.Operator())) }

func (r *rig) dismiss(nonce uint64) string {
	return flowtest.Fault(r.Wallet.Dismiss(r.ctx, nonce, flowtest.Operator()))
}

// foreign is a transaction with the first nonce of the key, which no wallet made.
func foreign() *modelchain.Tx {
	return &modelchain.Tx{Hash: fmt.Sprintf("0xf0%062x", 0), To: sender, Input: "0x", Gas: 21_000, Cap: 50 * gwei}
}

const refused, done = "invalid_transition", "<nil>"

func TestAfterARestoreTheWalletAdoptsWhatItForgot(t *testing.T) {
	for name, node := range map[string]modelchain.Node{
		"archive node":           {},
		"pruned node":            {Pruned: true},
		"pruned, few logs a go":  {Pruned: true, LogRange: 10},
		"backup before any poll": {Pruned: true},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.chain.Configure(func(n *modelchain.Node) { *n = node })
			r.order(1, 2, 3, 4)
			if name != "backup before any poll" {
				r.wait(0)
			}
			restore := r.backup()
			r.buy(1, 2)
			r.run(time.Minute)
			r.buy(3)
			r.finalize()
			key := r.transaction(1).DeliveryKey
			r.chain.Mine(100)
			restore()

			flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, key)), "unavailable")
			flowtest.Equal(t, "cancel", said(r.Wallet.CancelDelivery(r.ctx, key)), "unavailable")
			flowtest.Equal(t, "resume", r.resume(), refused)
			r.buy(4, 3, 2) // the network repeats its messages in another order
			r.wait(poll)
			r.troubles("unknown_transaction")
			r.paid(2, 3)
			r.waiting(4)
			flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, key)), "unavailable")

			flowtest.Equal(t, "resume", r.resume(), done)
			flowtest.Equal(t, "resume again", r.resume(), refused)
			flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, key)), "delivered")
			r.buy(1)
			r.finalize()
			r.paid(1, 2, 3, 4)
			r.events("halted adopted adopted adopted resumed")
		})
	}
}

func TestMoreForgottenTransfersThanTheWalletListsAtOnce(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 70 })
	r.order(upTo(70)...)
	restore := r.backup()
	r.buy(upTo(70)...)
	r.finalize()
	restore()
	r.buy(upTo(70)...)
	flowtest.Equal(t, "resume", r.resume(), refused)
	r.run(2 * poll)
	flowtest.Equal(t, "resume", r.resume(), done)
	r.paid(upTo(70)...)
}

func TestAForgottenTransferThatIsStillInThePool(t *testing.T) {
	r := newRig(t)
	r.order(1)
	restore := r.backup()
	r.buy(1)
	restore()
	r.buy(1)
	flowtest.Equal(t, "dismiss", flowtest.Fault(r.Wallet.Dismiss(r.ctx, 0, override())), refused)
	r.run(time.Minute)
	flowtest.Equal(t, "resume", r.resume(), done)
	r.paid(1)
}

func TestAForgottenReplacementIsAdopted(t *testing.T) {
	for want, replace := range map[string]func(*rig){
		"delivered":        func(r *rig) { r.chain.Change(func(s *state) { s.BaseFee = 100 * gwei }) },
		"failed cancelled": func(r *rig) { flowtest.Must(r.Wallet.CancelDelivery(r.ctx, "key-1"))(t) },
	} {
		r := newRig(t)
		flowtest.Must(r.Wallet.Deliver(r.ctx, delivery(1)))(t)
		restore := r.backup()
		replace(r)
		r.wait(time.Minute)
		r.finalize()
		restore()
		r.run(2 * time.Minute)
		r.troubles("unknown_transaction")
		flowtest.Equal(t, "resume", r.resume(), done)
		flowtest.Equal(t, "deliver", said(r.Wallet.Deliver(r.ctx, delivery(1))), want)
		flowtest.Equal(t, "nonces", r.chain.State().Nonce, 1)
	}
}

func TestARestoreBehindALaggingNode(t *testing.T) {
	// The node hides that purchases 1 and 2 took nonces 0 and 1.
	start := func(t *testing.T, lag time.Duration, cold bool, repeated ...int) *rig {
		r := newRig(t, func(c *config) { c.Wallet.MaxBlockAge = 0 })
		r.order(1, 2, 3)
		restore, past := r.backup(), r.chain.View(0)
		r.buy(1, 2)
		r.run(lag)
		r.cold = cold
		restore()
		r.lag(past)
		r.buy(repeated...)
		r.node = nil
		return r
	}
	recovers := func(r *rig) {
		r.t.Helper()
		r.run(2 * time.Minute)
		flowtest.Equal(r.t, "resume", r.resume(), done)
		r.lapse()
		r.run(2 * time.Minute)
		r.paid(1, 2, 3)
	}
	t.Run("a node that is minutes behind is refused", func(t *testing.T) {
		r := start(t, 2*time.Minute, false, 3, 2, 1)
		flowtest.Equal(t, "signed", len(r.signed()), 2)
		recovers(r)
	})
	t.Run("a process that has just started sends one at a time", func(t *testing.T) {
		r := start(t, 21*time.Second, true, 3, 2, 1)
		flowtest.Equal(t, "signed", len(r.signed()), 3)
		recovers(r)
	})
	t.Run("and never the bytes that were forgotten", func(t *testing.T) {
		r := start(t, 21*time.Second, true, 1, 3, 2)
		flowtest.Equal(t, "signed", len(r.signed()), 3)
		recovers(r)
	})
	// These two play a failover to a stale copy, under a process that runs on.
	t.Run("a second transfer is cancelled", func(t *testing.T) {
		r := start(t, 21*time.Second, false, 3, 2, 1)
		r.chain.Drop()
		recovers(r)
	})
	t.Run("or else refused or reported", func(t *testing.T) {
		r := start(t, 21*time.Second, false, 3, 2, 1)
		if r.authorizes {
			recovers(r)
			return
		}
		r.run(2 * time.Minute)
		r.expect("completed", 2, 1)
		flowtest.Equal(t, "resume", r.resume(), refused)
		flowtest.Equal(t, "unknown", len(r.status().UnknownTransactions), 1)
		flowtest.Equal(t, "dismiss", r.dismiss(r.status().UnknownTransactions[0].Nonce), done)
		flowtest.Equal(t, "resume", r.resume(), done)
		r.run(time.Minute)
		r.paid(2, 3)
	})
}

func TestAForeignTransactionMustBeDismissed(t *testing.T) {
	for name, displaces := range map[string]bool{"under a new nonce": false, "in a transfer's place": true} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			if displaces {
				r.buy(1)
			}
			r.chain.Inject(foreign())
			r.buy(1)
			r.run(2 * time.Minute)
			r.troubles("unknown_transaction")
			flowtest.Equal(t, "hash", r.status().UnknownTransactions[0].Hash, foreign().Hash)
			flowtest.Equal(t, "resume", r.resume(), refused)
			flowtest.Equal(t, "dismiss another", r.dismiss(1), "not_found nonce")
			flowtest.Equal(t, "dismiss", r.dismiss(0), done)
			r.run(time.Minute)
			r.waiting(1)
			flowtest.Equal(t, "resume", r.resume(), done)
			r.lapse()
			r.run(time.Minute)
			r.paid(1)
		})
	}
}

func TestDismissingWhatMayBeAPaymentNeedsTheOverride(t *testing.T) {
	for name, cause := range map[string]func(*rig){
		"not found": func(r *rig) {
			r.chain.Configure(func(n *modelchain.Node) { n.Pruned = true })
			r.chain.Inject(foreign())
			r.chain.Mine(100)
		},
		"gone from the pool": func(r *rig) {
			r.chain.Inject(foreign())
			r.wait(0)
			r.chain.Drop()
		},
		"no transfer": func(r *rig) {
			r.buy(1)
			r.chain.Change(func(s *state) { s.Silent = true })
			r.chain.Mine(1)
			r.chain.Change(func(s *state) { s.Silent = false })
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			cause(r)
			r.buy(1)
			r.run(2 * time.Minute)
			r.waiting(1)
			flowtest.Equal(t, "dismiss", r.dismiss(0), "override_required override")
			flowtest.Must(r.Wallet.Dismiss(r.ctx, 0, override()))(t)
			flowtest.Equal(t, "resume", r.resume(), done)
			r.lapse()
			r.run(time.Minute)
			r.paid(1)
		})
	}
}

func TestFirstNonceSkipsAKeysEarlierLife(t *testing.T) {
	r := newRig(t)
	r.chain.Change(func(s *state) { s.Nonce = 1_000_000 })
	r.buy(1)
	flowtest.Equal(t, "listed", len(r.status().UnknownTransactions), 64)
	r.config.Wallet.FirstNonce = 1_000_000
	r.Host = r.process()
	flowtest.Equal(t, "resume", r.resume(), done)
	r.run(time.Minute)
	r.paid(1)
	flowtest.Equal(t, "balance", r.status().Balances.Token.String(), flowtest.Dec("1000000").Sub(wallethost.Amount(1)).String())
}
