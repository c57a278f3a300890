package hotwallet_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// changeKey starts a process with a new key, and returns that key's chain. With
// retire, the process also runs the old key's wallet.
func (r *rig) changeKey(retire bool) *modelchain.Chain {
	signer := signerOf(r.t, strings.Repeat("07", 32))
	chain := modelchain.New(signer.Address(), r.clock.Now) // a model chain has one sender
	chain.Change(func(s *state) { s.Authorizations = r.authorizes })
	if old := r.config.Wallet; retire {
		r.config.Retired = &old
	}
	r.config.Wallet.Signer = signer
	r.config.Wallet.HTTPClient = modelchain.Client(func(_ context.Context, q request) (any, error) { return chain.Answer(nil, q) })
	r.Host = r.process()
	return chain
}

func (r *rig) runBoth(other *modelchain.Chain, d time.Duration) {
	r.t.Helper()
	for range d / poll {
		other.Mine(1)
		r.run(poll)
	}
}

func (r *rig) paidOn(chain *modelchain.Chain, purchases ...int) {
	r.t.Helper()
	r.expect("completed", 0, purchases...)
	for _, n := range purchases {
		flowtest.Equal(r.t, "tokens from the new key", chain.State().Tokens[wallethost.Recipient(n)], wallethost.Amount(n).Shift(6).IntPart())
	}
}

func TestANewKeyDoesNotPayWhatTheOldOneSignedAndSaysThatItIsStranded(t *testing.T) {
	r := newRig(t)
	flowtest.Equal(t, "old key", r.deliver(delivery(1))(), "pending")
	old := r.Host
	chain := r.changeKey(false)
	r.runBoth(chain, 6*time.Minute)
	flowtest.Equal(t, "new key", r.deliver(delivery(1))(), "pending")
	r.troubles(string(hotwallet.AlertStranded))

	flowtest.Must(0, old.Core.RunDue(r.ctx))(t)
	r.wait(idle)
	flowtest.Equal(t, "new key", r.deliver(delivery(1))(), "delivered")
	flowtest.Equal(t, "signed by the new key", len(chain.Heard()), 0)
	r.troubles("")
}

func TestARetiredKeyFinishesWhatItSignedAndHandsOverTheRest(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 1 })
	r.buy(1, 2, 3)
	flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[3], flowtest.Operator()))(t)
	flowtest.Equal(t, "reject", r.reject(3)(), "outcome_unknown")
	r.chain.Change(func(s *state) { s.Tokens[sender] = 100_010_000 })
	chain := r.changeKey(true)
	r.buy(4)
	r.runBoth(chain, time.Minute)
	flowtest.Equal(t, "reject", r.settled(func() string {
		r.runBoth(chain, poll)
		return r.reject(3)()
	}), done)
	r.paid(1)
	r.paidOn(chain, 2, 4)
	r.troubles("")
	flowtest.Equal(t, "left on the old key", flowtest.Must(r.Retired.Status(r.ctx))(t).InFlight, 0)
}

func TestALeakedKeyIsRetiredInAHurry(t *testing.T) {
	r := newRig(t)
	r.buy(1, 2)
	r.chain.Inject(foreign()) // the funds are moved away, under the nonce of purchase 1
	r.chain.Change(func(s *state) { s.Tokens[sender] = 0 })
	chain := r.changeKey(true)
	r.buy(3)
	r.runBoth(chain, 2*time.Minute)
	r.paidOn(chain, 3)
	r.waiting(1, 2)

	flowtest.Must(r.Retired.Dismiss(r.ctx, 0, flowtest.Operator()))(t)
	flowtest.Must(r.Retired.Resume(r.ctx, flowtest.Operator()))(t)
	r.lapse()
	r.runBoth(chain, 2*time.Minute)
	r.paidOn(chain, 1, 2)
	r.troubles("")
}

func TestEachWalletThatIsAskedPutsTheCancelOnItsOwnChain(t *testing.T) {
	r := newRig(t)
	first := r.Host
	chain := r.changeKey(false)
	for range 40 {
		chain.Mine(1)
		r.run(poll)
		flowtest.Must(0, first.Core.RunDue(r.ctx))(t)
		for own, wallet := range map[*modelchain.Chain]*hotwallet.Wallet{r.chain: first.Wallet, chain: r.Wallet} {
			receipts, finalized := own.Receipts()
			if final := len(receipts) == 1 && receipts[0].Height <= finalized; said(wallet.CancelDelivery(r.ctx, "key-1")) != "pending" && !final {
				t.Fatal("a wallet answered before its own cancel was final")
			}
		}
	}
	flowtest.Equal(t, "answers", []string{said(first.Wallet.CancelDelivery(r.ctx, "key-1")), r.cancel("key-1")()}, []string{"failed cancelled", "failed cancelled"})
}
