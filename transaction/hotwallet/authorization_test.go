package hotwallet_test

import (
	"errors"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
)

// Both sorts of token take one path, so most tests hold for both.
func TestWithAuthorizations(t *testing.T) {
	for _, test := range []func(*testing.T){
		TestATransferCompletesInThePollThatFindsItFinal, TestWhatTheWalletLacksMeansWaitingAndAnAlert, TestWhatIsInFlightIsNotSpentAgain,
		TestABlockedRecipientGoesToReview, TestAFinalRevertFailsOnlyIfNothingExplainsIt, TestATransferThatKeepsRevertingGoesToReview,
		TestWhatCanNeverBePaidFailsForGood, TestATransferWithNoNonceIsScreenedAgain,
		TestACancelOfAnUnknownKeyIsDurable, TestACancelBeatsADeliverThatIsUnderWay, TestACancelOfASignedTransferRacesIt,
		TestACancelledTransferIsNeverSentAgain, TestTheHashThatWasMinedIsReportedEvenIfItWasReplaced, TestAReorganisationUndoesAReceipt,
		TestAfterARestoreTheWalletAdoptsWhatItForgot, TestAForgottenReplacementIsAdopted, TestARestoreBehindALaggingNode,
		TestAForeignTransactionMustBeDismissed, TestDismissingWhatMayBeAPaymentNeedsTheOverride, TestAKeyThatComesBackWithOtherTermsSaysWhatWasPaid,
		TestAFailureWhileTakingANonceLeavesNoGap, TestTheLedgerHasTheGasThatWasReallySpent,
		TestAPrunedNodeWithSlowFinalitySettles, TestAGasLimitThatFallsShortIsEstimatedAgain, TestARevertIsOneInAnyWords,
		TestARetiredKeyFinishesWhatItSignedAndHandsOverTheRest, TestALeakedKeyIsRetiredInAHurry, TestTheDeliverersContract,
	} {
		name := runtime.FuncForPC(reflect.ValueOf(test).Pointer()).Name()
		t.Run(name[strings.LastIndex(name, ".Test")+len(".Test"):], test)
	}
}

func TestTheTokenIsAskedOnceWhetherItHasAuthorizations(t *testing.T) {
	r, asked := newRig(t), 0
	var answer error = modelchain.Refusal{Status: 500, Message: "internal error"}
	r.on("eth_call", func(q request) (any, error) {
		if strings.Contains(string(q.Params[0]), "0xe94a0102") {
			if asked++; answer != nil {
				return nil, answer
			}
		}
		return r.answer(q)
	})
	r.buy(1)
	flowtest.Equal(t, "signed while the question is open", len(r.signed()), 0)
	answer = nil
	r.run(time.Minute)
	answer, asked, r.Host = errors.New("execution reverted"), 0, r.process()
	r.buy(2)
	r.run(2 * time.Minute)
	r.paid(1, 2)
	flowtest.Equal(t, "questions after the answer", asked, 0)
	for _, tx := range r.signed() {
		flowtest.Equal(t, "is authorized", tx.Call().Nonce != "", true)
	}
	flowtest.Equal(t, "signatures in simulations", len(r.chain.Simulated()), 0)
}

func TestAnAuthorizationPaysOnceThoughAnotherPoolHidItFromARestore(t *testing.T) {
	r := newRig(t)
	r.order(1, 2)
	restore := r.backup()
	r.buy(1, 2)
	hidden := r.signed()[1]
	r.chain.Drop()
	restore()
	r.buy(2) // under nonce 0, while its forgotten transaction has nonce 1
	r.chain.Inject(hidden)
	r.run(time.Minute)
	flowtest.Equal(t, "resume", r.resume(), done)
	r.buy(1)
	r.run(time.Minute)
	r.paid(1, 2)
}

func TestAnAuthorizationThatAStrangerCarriedIsDelivered(t *testing.T) {
	pause := func(r *rig, on bool) { r.chain.Change(func(s *state) { s.Paused = on }) }
	for name, story := range map[string]func(r *rig, carry func()){
		"ahead of the wallet's transaction": func(_ *rig, carry func()) { carry() },
		"ahead of a cancel": func(r *rig, carry func()) {
			flowtest.Equal(r.t, "cancel", r.cancel(r.transaction(1).DeliveryKey)(), "pending")
			r.wait(poll)
			carry()
		},
		"after a revert, and after a reorganisation": func(r *rig, carry func()) {
			pause(r, true)
			r.run(5 * time.Minute)
			pause(r, false)
			carry()
			r.wait(poll)
			r.chain.Reorganise(1)
			r.run(time.Minute)
			r.waiting(1)
			carry()
		},
		"while the node shows no logs": func(r *rig, carry func()) {
			r.chain.Configure(func(n *modelchain.Node) { n.NoLogs = true })
			carry()
			r.run(time.Minute)
			r.lapse()
			r.expect("fundsPulled", 1, 1)
			r.chain.Mine(5000)
			r.chain.Configure(func(n *modelchain.Node) { *n = modelchain.Node{Pruned: true, LogRange: 30, Status: 400} })
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.buy(1)
			story(r, func() { r.chain.Carry(r.signed()[0]) })
			r.run(time.Minute)
			r.paid(1)
			r.troubles("")
			flowtest.Equal(t, "in flight", r.status().InFlight, 0)
		})
	}
}

func TestAnAuthorizationThatWasCarriedAndForgottenIsFound(t *testing.T) {
	for name, ask := range map[string]func(*rig) func() string{
		"by a delivery": func(r *rig) func() string { return r.deliver(delivery(1)) },
		"by a cancel":   func(r *rig) func() string { return r.cancel("key-1") },
		"by a look-up": func(r *rig) func() string {
			return func() string { return said(r.Wallet.FindDelivery(r.ctx, "key-1")) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			restore := r.backup()
			r.deliver(delivery(1))()
			r.chain.Drop()
			hash := r.chain.Carry(r.signed()[0])
			r.chain.Mine(3000)
			restore()
			flowtest.Equal(t, "answer", r.settled(ask(r)), "delivered")
			flowtest.Equal(t, "hash", flowtest.Must(r.Wallet.FindDelivery(r.ctx, "key-1"))(t).TxHash, hash)
			flowtest.Equal(t, "tokens", r.chain.State().Tokens[wallethost.Recipient(1)], 100_010_000)
		})
	}
}

func TestNeitherAReviewNorAFailureLeavesAUsableAuthorization(t *testing.T) {
	for want, stop := range map[string]func(*state, bool){
		"underReview":   func(s *state, on bool) { s.Blocked[wallethost.Recipient(1)] = on },
		"refundPending": func(s *state, on bool) { s.Broken = on },
	} {
		r := newRig(t)
		r.buy(1)
		r.chain.Change(func(s *state) { stop(s, true) })
		for i := 0; i < 300 && strings.HasSuffix(string(r.transaction(1).SubStatus), "fundsPulled"); i++ {
			r.run(poll)
		}
		r.chain.Change(func(s *state) { stop(s, false) })
		r.chain.Carry(r.signed()[0])
		r.expect(want, 0, 1)
	}
}

func TestACancelStopsAnAuthorizationThatARestoreForgot(t *testing.T) {
	r := newRig(t)
	restore := r.backup()
	r.deliver(delivery(1))()
	r.chain.Drop()
	restore()
	r.chain.Change(func(s *state) { s.Paused = true })
	flowtest.Equal(t, "while the token is paused", r.settled(r.cancel("key-1")), "pending")
	flowtest.Equal(t, "signed", len(r.signed()), 1)
	r.chain.Change(func(s *state) { s.Paused, s.Blocked[sender] = false, true })
	flowtest.Equal(t, "cancel", r.settled(r.cancel("key-1")), "failed cancelled")
	r.chain.Change(func(s *state) { s.Blocked[sender] = false })
	r.chain.Carry(r.signed()[0])
	flowtest.Equal(t, "tokens", r.chain.State().Tokens[wallethost.Recipient(1)], 0)
}

func TestAnAuthorizationThatWaitsIsRenewed(t *testing.T) {
	r := newRig(t)
	r.buy(1, 2)
	for range 24 {
		r.chain.Drop()
		r.chain.Mine(1)
		r.wait(30 * time.Second)
	}
	r.run(2 * time.Minute)
	r.paid(1, 2)
	flowtest.Equal(t, "nonces", r.chain.State().Nonce, 2)
}

func TestAuthorizationsOutliveAnUpgradeOfTheTokensDomain(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.chain.Change(func(s *state) { s.Version++ })
	r.finalize()
	r.lapse()
	r.run(time.Minute)
	r.paid(1)
}
