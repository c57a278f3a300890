package hotwallet_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func TestATransferCompletesInThePollThatFindsItFinal(t *testing.T) {
	for confirmations, blocks := range map[int]int{0: 3, 2: 3, 6: 6} {
		r := newRig(t, func(c *config) { c.Wallet.Confirmations = confirmations })
		r.buy(1)
		r.chain.Mine(blocks - 1)
		r.wait(20 * time.Second) // the transaction's own retry is now some way off
		r.expect("fundsPulled", 1, 1)
		r.run(poll)
		r.paid(1)
		r.troubles("")
		flowtest.Equal(t, "in flight", r.status().InFlight, 0)
	}
}

func TestWhatTheWalletLacksMeansWaitingAndAnAlert(t *testing.T) {
	for alert, change := range map[string]func(s *state, on bool){
		"low_token":      func(s *state, on bool) { s.Tokens[sender] = map[bool]int64{true: 100e6, false: 1e12}[on] },
		"low_gas":        func(s *state, on bool) { s.Wei = map[bool]int64{true: 1000, false: 1e18}[on] },
		"fees_too_high":  func(s *state, on bool) { s.BaseFee = map[bool]int64{true: 500, false: 499}[on] * gwei },
		"token_paused":   func(s *state, on bool) { s.Paused = on },
		"sender_blocked": func(s *state, on bool) { s.Blocked[sender] = on },
	} {
		for _, seen := range []bool{true, false} {
			t.Run(fmt.Sprint(alert, "/seen=", seen), func(t *testing.T) {
				if !seen && (alert == "low_gas" || alert == "fees_too_high") {
					return // no simulation shows these, and other tests cover them after signing
				}
				r := newRig(t)
				if !seen {
					r.wait(0)
				}
				r.chain.Change(func(s *state) { change(s, true) })
				r.buy(1)
				for range 5 {
					r.wait(time.Hour)
				}
				r.waiting(1)
				r.troubles(alert)
				flowtest.Equal(t, "signed", len(r.signed()), 0)

				r.chain.Change(func(s *state) { change(s, false) })
				r.wait(idle)
				r.finalize()
				r.paid(1)
				r.events("alert alertCleared")
			})
		}
	}
}

func TestWhatIsInFlightIsNotSpentAgain(t *testing.T) {
	r := newRig(t)
	r.chain.Change(func(s *state) { s.Tokens[sender] = 250e6 })
	r.buy(1, 2, 3)
	r.run(time.Minute)
	r.paid(1, 2)
	r.waiting(3)
	r.troubles("low_token")
	flowtest.Equal(t, "signed", len(r.signed()), 2)
}

func TestTheDailyCapRolls(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.DailyCap = flowtest.Dec("200.03") })
	r.buy(1, 2, 3)
	r.finalize()
	r.wait(24*time.Hour - time.Minute)
	r.paid(1, 2)
	r.waiting(3)
	r.troubles("daily_cap")
	r.wait(time.Hour + time.Minute)
	r.finalize()
	r.paid(3)
	r.troubles("")
}

func TestAnIdleWalletWarnsOfALowBalance(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.LowBalance = flowtest.Dec("1000000.01") })
	r.wait(0)
	r.troubles("low_token")
	r.buy(1)
	r.finalize()
	r.paid(1)
}

func TestTheQueueMovesOldestFirstAndPassesAHeldTransfer(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 1 })
	r.buy(upTo(4)...)
	flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[2], flowtest.Operator()))(t)
	r.run(time.Minute)
	r.paid(1, 3, 4)
	r.expect("underReview", 0, 2)
	for i, n := range []int{1, 3, 4} {
		to, _, _ := r.signed()[i].Transfer()
		flowtest.Equal(t, "recipient", to, wallethost.Recipient(n))
	}
}

func TestAPauseStopsTransfersThatHaveNoNonce(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 1 })
	r.buy(1, 2)
	flowtest.Must(r.Core.Pause(r.ctx, onramp.PauseDeliveries, flowtest.Operator()))(t)
	r.run(time.Minute)
	r.waiting(2)
	flowtest.Must(r.Core.Resume(r.ctx, onramp.PauseDeliveries, flowtest.Operator()))(t)
	r.run(time.Minute)
	r.paid(1, 2)
}

func TestABlockedRecipientGoesToReview(t *testing.T) {
	block := func(on bool) func(*state) {
		return func(s *state) { s.Blocked[wallethost.Recipient(1)], s.Blocked[wallethost.Recipient(2)] = on, on }
	}
	r := newRig(t)
	r.buy(1) // signed before the block, and so reverts on the chain
	r.chain.Change(block(true))
	r.buy(2)
	r.finalize()
	r.lapse()
	r.expect("underReview", 0, 1, 2)

	flowtest.Equal(t, "reject", r.settled(r.reject(1)), done)
	r.chain.Change(block(false))
	flowtest.Must(r.Transactions.Approve(r.ctx, r.ids[2], flowtest.Operator()))(t)
	r.run(time.Minute)
	r.expect("refundPending", 0, 1)
	r.paid(2)
}

func TestAFinalRevertFailsOnlyIfNothingExplainsIt(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*state)
		want   string
	}{
		"paused":         {func(s *state) { s.Paused = true }, "fundsPulled"},
		"sender blocked": {func(s *state) { s.Blocked[sender] = true }, "fundsPulled"},
		"drained":        {func(s *state) { s.Tokens[sender] = 1 }, "fundsPulled"},
		"unexplained":    {func(s *state) { s.Broken = true }, "refundPending"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.buy(1)
			r.chain.Change(c.change)
			r.run(2 * poll)
			r.waiting(1) // not yet final
			r.run(time.Minute)
			r.lapse()
			r.run(time.Minute)
			r.expect(c.want, 0, 1)

			r.chain.Change(func(s *state) { s.Paused, s.Broken, s.Blocked[sender], s.Tokens[sender] = false, false, false, 1e12 })
			r.run(time.Minute)
			if c.want == "fundsPulled" {
				r.paid(1)
			} else {
				r.expect(c.want, 0, 1)
			}
		})
	}
}

func TestASimulatedRevertIsNoGroundForARefund(t *testing.T) {
	r := newRig(t)
	r.on("eth_estimateGas", func(request) (any, error) { return nil, errors.New("execution reverted") })
	r.buy(1)
	r.waiting(1)
	r.chain.Change(func(s *state) { s.Broken = true })
	r.run(time.Minute)
	r.expect("underReview", 0, 1)
}

func TestATransferThatKeepsRevertingGoesToReview(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	for range 3 {
		r.waiting(1)
		r.chain.Change(func(s *state) { s.Paused = true })
		r.chain.Mine(1)
		r.chain.Change(func(s *state) { s.Paused = false })
		r.finalize()
		r.lapse()
	}
	r.expect("underReview", 0, 1)
	flowtest.Must(r.Transactions.Approve(r.ctx, r.ids[1], flowtest.Operator()))(t)
	r.run(time.Minute)
	r.paid(1)
}

type resolver map[string]string

func (r resolver) Resolve(_ context.Context, _ string, d onramp.Destination) (string, error) {
	if d.Wallet.ID == "wlt_down" {
		return "", errors.New("down")
	} else if address, ok := r[d.Wallet.ID]; ok {
		return address, nil
	}
	return "", onramp.ErrNotFound
}

func TestWhatCanNeverBePaidFailsForGood(t *testing.T) {
	to := func(w onramp.Wallet) func(*transaction.Delivery) {
		return func(d *transaction.Delivery) { d.Destination.Wallet = w }
	}
	const failed = "failed undeliverable"
	r := newRig(t, func(c *config) {
		c.Wallet.Resolver = resolver{"wlt_good": wallethost.Recipient(9), "wlt_typo": "0x123"}
	})
	for n, c := range []struct {
		edit func(*transaction.Delivery)
		want string
	}{
		{to(onramp.Wallet{ID: "wlt_good"}), "delivered"},
		{to(onramp.Wallet{ID: "wlt_down"}), "unavailable"},
		{to(onramp.Wallet{ID: "wlt_unknown"}), failed},
		{to(onramp.Wallet{ID: "wlt_typo"}), failed},
		{to(onramp.Wallet{BlockchainAddress: modelchain.Token}), failed},
		{to(onramp.Wallet{BlockchainAddress: sender}), failed},
		{to(onramp.Wallet{BlockchainAddress: "0x000000000000000000000000000000000000dEaD"}), failed},
		{func(d *transaction.Delivery) { d.Destination.Network = "ethereum" }, failed},
		{func(d *transaction.Delivery) { d.Destination.Asset, d.Amount = "shib", flowtest.Dec("90000000") }, failed},
		{func(d *transaction.Delivery) { d.Amount = flowtest.Dec("0") }, failed},
		{func(d *transaction.Delivery) { d.Amount = flowtest.Dec("-1") }, failed},
		{func(d *transaction.Delivery) { d.Amount = flowtest.Dec("0.0000001") }, failed},
		{func(d *transaction.Delivery) { d.Key = "" }, "invalid_argument Key"},
	} {
		d := delivery(n)
		c.edit(&d)
		flowtest.Equal(t, fmt.Sprint("case ", n), r.settled(r.deliver(d)), c.want)
		if c.want == failed {
			flowtest.Equal(t, "the same key, corrected", said(r.Wallet.Deliver(r.ctx, delivery(n))), failed)
		}
	}
	r.finalize()
	flowtest.Equal(t, "resolved balance", r.chain.State().Tokens[wallethost.Recipient(9)], 100e6)
	flowtest.Equal(t, "a known key with no destination", said(r.Wallet.Deliver(r.ctx, transaction.Delivery{Key: "key-0"})), "delivered")
}

type hangingSigner struct{ hotwallet.Signer }

func (hangingSigner) Sign(ctx context.Context, _ [32]byte) ([]byte, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

func TestASignerThatHangsRaisesAnAlertAndStopsTheTills(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, func(c *config) { c.Core.Concurrency, c.Wallet.Signer = 8, hangingSigner{signerOf(t, wallethost.Key)} })
		r.buy(upTo(8)...)
		r.waiting(upTo(8)...)
		r.troubles("signer_down")
		flowtest.Equal(t, "objection", r.objection("1"), "the hot wallet's signer fails")
	})
}

type screener struct{ verdict transaction.Verdict }

func (s *screener) Screen(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
	return transaction.ScreeningResult{Verdict: s.verdict}, nil
}

func TestATransferWithNoNonceIsScreenedAgain(t *testing.T) {
	list := &screener{transaction.Clear}
	r := newRig(t, func(c *config) { c.Screener, c.Wallet.MaxInFlight = list, 1 })
	r.buy(1, 2) // the first loses its nonce to a revert, and the second never had one
	r.chain.Change(func(s *state) { s.Paused = true })
	r.finalize()
	list.verdict = transaction.Hold
	r.lapse()
	r.chain.Change(func(s *state) { s.Paused = false })
	r.wait(time.Hour)
	r.finalize()
	r.expect("underReview", 0, 1, 2)
}
