package release

import (
	"context"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// storedPayouts is how many payouts a frozen wallet has taken on, and not seen mined.
const storedPayouts = 2

// payer is a hot wallet on a new chain. It has a store of its own, since it
// would otherwise deliver the sandbox's purchases.
type payer struct {
	*wallethost.Host
	chain *modelchain.Chain
	clock *sandbox.Clock
}

func newPayer(t *testing.T, st store.Store, now time.Time) payer {
	clock := sandbox.NewClock(now)
	chain := modelchain.New(wallethost.Sender, clock.Now)
	node := modelchain.Client(func(_ context.Context, r modelchain.Request) (any, error) { return chain.Answer(nil, r) })
	return payer{flowtest.Must(wallethost.New(wallethost.Config{
		Core:   onramp.Config{Store: st, Clock: clock},
		Wallet: hotwallet.Config{URL: modelchain.URL, HTTPClient: node, Token: modelchain.Token, MaxBlockAge: time.Hour},
	}))(t), chain, clock}
}

func (p payer) sign(t *testing.T) {
	for n := range storedPayouts {
		flowtest.Must(p.Till.Deposit(t.Context(), flowtest.Must(p.Order(t.Context(), n))(t)))(t)
		flowtest.Must(0, p.Core.RunDue(t.Context()))(t)
	}
	flowtest.Equal(t, "in flight, with the other queued", flowtest.Must(p.Wallet.Status(t.Context()))(t).InFlight, 1)
}

func TestAReleasedWalletPaysWhatItHadSigned(t *testing.T) {
	for _, dir := range frozenDirs(t)[1:] { // the first release had no wallet
		p := newPayer(t, restoreSQLite(t, dir, walletFile), readSnapshot(t, dir).Now)
		for range 10 {
			p.clock.Advance(time.Minute)
			flowtest.Must(0, p.Core.RunDue(t.Context()))(t)
			p.chain.Mine(1)
		}
		completed := flowtest.Must(p.Transactions.List(t.Context(), transaction.ListParams{Status: transaction.StatusCompleted}))(t).Data
		flowtest.Equal(t, "completed, and nonces used", []int{len(completed), int(p.chain.State().Nonce)}, []int{storedPayouts, storedPayouts})
		for n := range storedPayouts {
			flowtest.Equal(t, "balance", p.chain.State().Tokens[wallethost.Recipient(n)], wallethost.Amount(n).Shift(6).IntPart())
		}
	}
}
