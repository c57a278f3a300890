package hotwallet_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func TestNewNamesEachBadSetting(t *testing.T) {
	type settings = hotwallet.Config
	for param, edit := range map[string]func(*settings){
		"URL":            func(c *settings) { c.URL = "ws://127.0.0.1" },
		"Signer":         func(c *settings) { c.Signer = (*flakySigner)(nil) },
		"Resolver":       func(c *settings) { c.Resolver = (*resolver)(nil) },
		"Asset.Code":     func(c *settings) { c.Asset.Code = " " },
		"Asset.Network":  func(c *settings) { c.Asset.Network = "" },
		"Asset.Decimals": func(c *settings) { c.Asset.Decimals = 99 },
		"Token":          func(c *settings) { c.Token = strings.Replace(c.Token, "cEF", "ceF", 1) },
		"GasAsset":       func(c *settings) { c.GasAsset = "p\x00l" },
		"Confirmations":  func(c *settings) { c.Confirmations = -1 },
		"MaxBlockAge":    func(c *settings) { c.MaxBlockAge = -time.Second },
		"PollInterval":   func(c *settings) { c.PollInterval = time.Minute },
		"MinTipGwei":     func(c *settings) { c.MinTipGwei = c.MaxFeeGwei },
		"MaxFeeGwei":     func(c *settings) { c.MaxFeeGwei = flowtest.Dec("-1") },
		"MaxInFlight":    func(c *settings) { c.MaxInFlight = 129 },
		"DailyCap":       func(c *settings) { c.DailyCap = flowtest.Dec("1e9999") },
		"LowBalance":     func(c *settings) { c.LowBalance = flowtest.Dec("-1") },
		"Successor":      func(c *settings) { c.Successor = new(hotwallet.Wallet) },
		"core":           func(*settings) {}, // a second wallet for the key
	} {
		config := hotwallet.USDCOnPolygon()
		config.URL, config.Signer = modelchain.URL, signerOf(t, wallethost.Key)
		edit(&config)
		flowtest.Equal(t, "error", flowtest.Fault(hotwallet.New(newRig(t).Core, config)), "invalid_argument "+param)
	}
}

func TestHexKeys(t *testing.T) {
	for _, key := range []string{wallethost.Key, " 0x" + wallethost.Key + "\n"} {
		flowtest.Equal(t, "address", signerOf(t, key).Address(), sender)
	}
	for _, key := range []string{"", "42", wallethost.Key + "42", strings.Repeat("0", 64), strings.Repeat("f", 64), strings.Repeat("g", 64)} {
		flowtest.Equal(t, key, flowtest.Fault(hotwallet.NewHexSigner(key)), "invalid_argument key")
	}
}

func TestAWalletMustComeFromNew(t *testing.T) {
	w, ctx := new(hotwallet.Wallet), t.Context()
	for _, got := range []string{
		flowtest.Fault(w.Deliver(ctx, delivery(1))), flowtest.Fault(w.FindDelivery(ctx, "k")), flowtest.Fault(w.CancelDelivery(ctx, "k")),
		flowtest.Fault(w.Decide(ctx, retail.Proposal{})), flowtest.Fault(w.CanReceive(ctx, "c", onramp.Destination{})),
		flowtest.Fault(w.Status(ctx)), flowtest.Fault(w.Resume(ctx, override())), flowtest.Fault(w.Dismiss(ctx, 0, override())),
	} {
		flowtest.Equal(t, "error", got, "invalid_argument wallet")
	}
}

func TestStatusAsJSON(t *testing.T) {
	r := newRig(t)
	shown := func() string {
		_, text, _ := strings.Cut(string(flowtest.Must(json.Marshal(r.status()))(t)), `"network":"polygon",`)
		return text
	}
	r.node = func(request) (any, error) { return nil, modelchain.ErrLost }
	flowtest.Equal(t, "with no node", shown(),
		`"balances":null,"inFlight":0,"alerts":[],"unknownTransactions":[],"object":"wallet","chainId":null,"checkedAt":null,"halted":null}`)
	r.node = nil
	r.chain.Inject(foreign())
	flowtest.Equal(t, "halted", shown(), `"balances":{"token":"1000000.00","gas":"5.00"},"inFlight":0,"alerts":[],"unknownTransactions":[{"nonce":0,`+
		`"detail":"The wallet is waiting for this transaction to be final, or for its receipt","dismissible":false,"needsOverride":false,"hash":null}],`+
		`"object":"wallet","chainId":137,"checkedAt":"2026-01-01T12:00:00Z","halted":"unknown_transaction"}`)
}
