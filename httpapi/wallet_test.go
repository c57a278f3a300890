package httpapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// walletRig is a hot wallet and its node. The wallet is in a second process on
// the store, so that it does nothing unless a test waits there.
type walletRig struct {
	*hotwallet.Wallet
	process *flowtest.Env
	// pooled is how many of the key's transactions the node has in its pool.
	pooled atomic.Int64
}

func newWalletRig(e *flowtest.Env) *walletRig {
	rig := &walletRig{process: e.Instance()}
	rig.Wallet = flowtest.Must(hotwallet.New(rig.process.Core, hotwallet.Config{
		URL: "http://127.0.0.1", HTTPClient: &http.Client{Transport: rig}, Asset: pricing.USDCOnPolygon(), Token: "0x" + strings.Repeat("70", 20),
		Signer: flowtest.Must(hotwallet.NewHexSigner(strings.Repeat("5a", 32)))(e.T), MaxBlockAge: 100 * 365 * 24 * time.Hour,
	}))(e.T)
	return rig
}

func (rig *walletRig) RoundTrip(r *http.Request) (*http.Response, error) {
	var request struct {
		Method string
		Params json.RawMessage
	}
	err := json.NewDecoder(r.Body).Decode(&request)
	word, params := func(n int) string { return fmt.Sprintf("0x%064x", n) }, string(request.Params)
	var result any = "0x1"
	switch {
	case request.Method == "eth_getBlockByNumber":
		result = object{"number": "0x1", "hash": word(1), "parentHash": word(2), "timestamp": "0x1", "baseFeePerGas": "0x1"}
	case request.Method == "eth_getTransactionCount" && strings.Contains(params, "pending"):
		result = fmt.Sprintf("%#x", rig.pooled.Load())
	case request.Method == "eth_getTransactionCount":
		result = "0x0"
	case strings.Contains(params, "0x313ce567"): // decimals()
		result = word(6)
	case request.Method == "eth_call":
		result = word(0)
	}
	reply := httptest.NewRecorder()
	_ = json.NewEncoder(reply).Encode(object{"id": 1, "result": result})
	return reply.Result(), err
}

// aHaltedWallet has seen a transaction that it did not make, which the node then dropped.
func aHaltedWallet(e *env, _ string) (string, any) {
	for _, pooled := range []int64{1, 0} {
		e.wallet.pooled.Store(pooled)
		e.wallet.process.Wait(time.Minute)
	}
	return "", object{"nonce": 0, "override": true}
}

func aWalletToResume(e *env, owner string) (string, any) {
	_, dismissal := aHaltedWallet(e, owner)
	e.ok(200, backend, "POST /wallet/dismiss", dismissal)
	return "", nil
}

func TestAHaltEndsOnlyAfterADismissal(t *testing.T) {
	e := newEnv(t)
	_, dismissal := aHaltedWallet(e, "")
	e.get(support, "/wallet").has("halted", "unknown_transaction", "unknownTransactions.0.needsOverride", "true", "balances.token", "0.00")
	e.send(operator, "POST /wallet/resume", nil).refused(422, onramp.ErrInvalidTransition)
	e.ok(400, operator, "POST /wallet/dismiss", nil).has("param", "nonce")
	e.ok(400, operator, "POST /wallet/dismiss", object{"nonce": -1}).has("param", "nonce")
	e.send(operator, "POST /wallet/dismiss", object{"nonce": 7}).refused(404, onramp.ErrNotFound)
	e.send(operator, "POST /wallet/dismiss", object{"nonce": 0}).refused(422, onramp.ErrOverrideRequired)
	e.ok(200, operator, "POST /wallet/dismiss", dismissal)
	e.ok(200, operator, "POST /wallet/resume", object{"note": "checked"}).has("halted", "")
	e.get(support, "/events").has("data.0.event", "wallet.resumed", "data.0.note", "checked")
}

func TestEveryWalletOfTheCoreIsServed(t *testing.T) {
	e := newEnv(t)
	second := flowtest.Must(hotwallet.New(e.wallet.process.Core, hotwallet.Config{
		URL: "http://127.0.0.1", HTTPClient: &http.Client{Transport: e.wallet}, Token: "0x" + strings.Repeat("71", 20),
		Asset:  pricing.Asset{Code: "eurc", Network: "base", Decimals: 6},
		Signer: flowtest.Must(hotwallet.NewHexSigner(strings.Repeat("5b", 32)))(t), MaxBlockAge: 100 * 365 * 24 * time.Hour,
	}))(t)
	aHaltedWallet(e, "")
	id := flowtest.Must(second.Status(t.Context()))(t).ID
	e.send(operator, "POST /wallet/resume", object{"walletId": "hw_1"}).refused(404, onramp.ErrNotFound)
	e.ok(200, operator, "POST /wallet/dismiss", object{"walletId": id, "nonce": 0, "override": true})
	e.ok(200, operator, "POST /wallet/resume", object{"walletId": id})
	e.get(support, "/wallets").has("data.0.asset", "usdc", "data.0.halted", "unknown_transaction", "data.1.id", id, "data.1.halted", "")
}
