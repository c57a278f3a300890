package hotwallet_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
)

func TestACancelOfAnUnknownKeyIsDurable(t *testing.T) {
	r := newRig(t)
	commits := r.commits()
	flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, "key-1")), "not_found key")
	flowtest.Equal(t, "commits by a look-up", r.commits(), commits)
	restore := r.backup()
	flowtest.Equal(t, "cancel", r.cancel("key-1")(), "pending")
	flowtest.Equal(t, "deliver", r.deliver(delivery(1))(), "pending")
	r.wait(poll)
	r.run(modelchain.FinalityLag * poll)
	flowtest.Equal(t, "cancel before finality", r.cancel("key-1")(), "pending")
	r.run(poll)
	flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, "key-1")), "failed cancelled")
	flowtest.Equal(t, "cancel", r.cancel("key-1")(), "failed cancelled")

	r.useNode(modelchain.Node{Pruned: true})
	r.chain.Mine(100)
	restore()
	r.run(time.Minute)
	flowtest.Equal(t, "resume", r.resume(), done)
	flowtest.Equal(t, "deliver after a restore", r.deliver(delivery(1))(), "failed cancelled")
	flowtest.Equal(t, "signed", len(r.signed()), 1)
}

func TestACancelBeatsADeliverThatIsUnderWay(t *testing.T) {
	r := newRig(t)
	other := r.process().Wallet
	r.on("eth_estimateGas", func(q request) (any, error) {
		r.node = nil
		flowtest.Equal(t, "cancel", said(other.CancelDelivery(r.ctx, "key-1")), "pending")
		return r.answer(q)
	})
	flowtest.Equal(t, "deliver", r.settled(r.deliver(delivery(1))), "failed cancelled")
	flowtest.Equal(t, "signed", len(r.signed()), 1)
	flowtest.Equal(t, "amount", r.signed()[0].Call().Amount, 0)
}

func TestACancelOfASignedTransferRacesIt(t *testing.T) {
	for name, transferWins := range map[string]bool{"cancel wins": false, "transfer wins": true} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.chain.Change(func(s *state) { s.BaseFee = 300 * gwei }) // so that the transfer is at the ceiling
			r.buy(1, 2)
			flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[1], flowtest.Operator()))(t)
			reject := r.reject(1)
			flowtest.Equal(t, "reject", reject(), string(onramp.ErrOutcomeUnknown))
			r.wait(poll)
			if transferWins {
				r.chain.Inject(r.signed()[0])
			}
			r.run(modelchain.FinalityLag * poll)
			flowtest.Equal(t, "reject before finality", reject(), string(onramp.ErrOutcomeUnknown))
			r.run(poll)
			if transferWins {
				flowtest.Equal(t, "reject", reject(), string(onramp.ErrAlreadyDelivered))
				r.paid(1, 2)
			} else {
				flowtest.Equal(t, "reject", reject(), "<nil>")
				r.expect("refundPending", 0, 1)
				r.paid(2)
			}
		})
	}
}

func TestACancelledTransferIsNeverSentAgain(t *testing.T) {
	signer := &flakySigner{}
	r := newRig(t, signer.use)
	flowtest.Must(r.Wallet.Deliver(r.ctx, delivery(1)))(t)
	r.chain.Drop()
	signer.down = true
	flowtest.Equal(t, "cancel", said(r.Wallet.CancelDelivery(r.ctx, "key-1")), "pending")
	r.run(time.Minute)
	flowtest.Equal(t, "broadcasts", len(r.chain.Heard()), 1)
	r.troubles("signer_down")
	signer.down = false
	r.run(time.Minute)
	flowtest.Equal(t, "deliver", said(r.Wallet.Deliver(r.ctx, delivery(1))), "failed cancelled")
	r.troubles("")
}

func TestWithoutTheNodeThereIsNoLookUpAndNoCancel(t *testing.T) {
	r := newRig(t)
	for range 2 { // before the first check of the nonce, and after it
		r.node = func(request) (any, error) { return nil, modelchain.ErrLost }
		flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, "key-1")), "unavailable")
		flowtest.Equal(t, "cancel", said(r.Wallet.CancelDelivery(r.ctx, "key-1")), "unavailable")
		r.node = nil
		r.wait(0)
	}
	flowtest.Equal(t, "deliver", said(r.Wallet.Deliver(r.ctx, delivery(1))), "pending")
}

func TestACancelReplacesATransferThatIsAboveALoweredCeiling(t *testing.T) {
	r := newRig(t)
	r.chain.Change(func(s *state) { s.BaseFee = 100 * gwei })
	flowtest.Must(r.Wallet.Deliver(r.ctx, delivery(1)))(t)
	r.chain.Drop()
	r.chain.Change(func(s *state) { s.BaseFee = gwei })
	r.config.Wallet.MaxFeeGwei = flowtest.Dec("50")
	r.Host = r.process()
	flowtest.Must(r.Wallet.CancelDelivery(r.ctx, "key-1"))(t)
	r.buy(2)
	for range 5 { // passed over, the cancel must not climb any further
		r.chain.Drop()
		r.chain.Mine(1)
		r.wait(time.Minute)
	}
	r.run(time.Minute)
	flowtest.Equal(t, "find", said(r.Wallet.FindDelivery(r.ctx, "key-1")), "failed cancelled")
	r.paid(2)
	flowtest.Equal(t, "signed", len(r.signed()), 3)
}
