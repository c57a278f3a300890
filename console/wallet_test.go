package console_test

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// withWallet gives the office a hot wallet on a model chain, whose node answers once up is set.
func withWallet(o *office, up *atomic.Bool) *modelchain.Chain {
	chain := modelchain.New(wallethost.Sender, o.Clock.Now)
	o.config.Wallet = flowtest.Must(hotwallet.New(o.Core, hotwallet.Config{
		URL: modelchain.URL, Token: modelchain.Token, Asset: pricing.USDCOnPolygon(), Signer: flowtest.Must(hotwallet.NewHexSigner(wallethost.Key))(o.T),
		MaxBlockAge: 24 * time.Hour,
		HTTPClient: modelchain.Client(func(_ context.Context, r modelchain.Request) (any, error) {
			if !up.Load() {
				return nil, modelchain.ErrLost
			}
			return chain.Answer(nil, r)
		}),
	}))(o.T)
	return chain
}

func TestTheWalletsPagesWorkWhileItsNodeIsDown(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	var up atomic.Bool
	chain := withWallet(o, &up)
	o.open(support, "").Shows(ok, "Wallet balance Not known").Click("Hot wallet").Shows(ok, "Not checked yet")
	for range 3 {
		o.Wait(time.Minute)
	}
	o.open(support, "").Shows(ok, "Wallet alerts 1 waiting").Click("Hot wallet").Shows(ok, "Needs attention", "Node down, since").Lacks("secret-api-key")

	up.Store(true)
	chain.Mine(3)
	o.Wait(time.Minute)
	o.open(support, "").Shows(ok, "Wallet balance 1,000,000.00 USDC", "Status Running", "in the chain's coin 5.00")
}

func TestAnOperatorResumesAHaltedWallet(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	var up atomic.Bool
	up.Store(true)
	chain := withWallet(o, &up)
	o.Wait(time.Minute)
	chain.Inject(&modelchain.Tx{Hash: "0x" + strings.Repeat("ab", 32), To: wallethost.Recipient(1), Input: "0x", Gas: 21_000, Tip: 50 * modelchain.Gwei, Cap: 500 * modelchain.Gwei})
	for range 5 {
		chain.Mine(3)
		o.Wait(time.Minute)
	}

	page := o.open(operator, "wallet").Shows(ok, "The wallet is halted", "Unknown transactions")
	o.open(compliance, "wallet?do=resume").Shows(http.StatusForbidden)
	page.Click("Resume").Form("Resume").Submit().Shows(http.StatusUnprocessableEntity)
	dismiss := page.Click("Dismiss a transaction").Form("Dismiss a transaction").With("note", "Our own sweep.")
	dismiss.Submit().Shows(ok, "Dismissed by operator-1")
	dismiss.Submit().Shows(ok, "Already done.").Click("Resume").Form("Resume").Submit().Shows(ok, "The wallet has resumed.", "Running")
}

func TestEveryWalletHasItsPage(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	var up atomic.Bool
	withWallet(o, &up)
	signer := flowtest.Must(hotwallet.NewHexSigner(strings.Repeat("5b", 32)))(t)
	flowtest.Must(hotwallet.New(o.Core, hotwallet.Config{
		URL: modelchain.URL, Token: modelchain.Token, Asset: pricing.Asset{Code: "eurc", Network: "base", Decimals: 6}, Signer: signer,
		HTTPClient: modelchain.Client(func(context.Context, modelchain.Request) (any, error) { return nil, modelchain.ErrLost }),
	}))(t)
	short := webui.Shorten(signer.Address())
	o.open(support, "").Shows(ok, "Hot wallet "+short)
	o.open(support, "wallet").Shows(ok, "sends USDC on polygon", "Other wallets").Click(short).Shows(ok, "sends EURC on base")
	o.open(support, "wallet?id=hw_1").Shows(http.StatusNotFound)
}
