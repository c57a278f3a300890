//go:build unix

package production

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

const (
	secret    = "whsec_bWFkZSB1cCBmb3IgdGhpcyB0ZXN0IGFsb25lLCBvbmx5"
	recipient = "0x00000000000000000000000000000000c0ffee01"
	listed    = "0x00000000000000000000000000000000c0ffee02"
)

func TestTheProductionHost(t *testing.T) {
	binary := build(t, example)
	t.Run("readme", func(t *testing.T) {
		t.Parallel()
		followReadme(t, binary)
	})
	t.Run("money out", func(t *testing.T) {
		t.Parallel()
		moneyOut(t, binary)
	})
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		purchase(t, binary, "sqlite:"+filepath.Join(t.TempDir(), "onramp.db"))
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		purchase(t, binary, pgtest.Private(t, pgtest.Options{}).URL())
	})
}

func purchase(t *testing.T, binary, database string) {
	node, usdc := polygon(t)
	p, key := &program{t: t, binary: binary, dir: t.TempDir(), tokens: map[string]string{}}, strings.Repeat("5a", 32)
	sender := flowtest.Must(hotwallet.NewHexSigner(key))(t).Address()
	node.SetGas(sender, "10")
	usdc.Mint(sender, "1000")
	node.Mine(20) // the preset trusts only blocks that are 16 deep
	events := setUp(p, database, node, key)

	first := p.start()
	first.call("nobody", 200, "GET /healthz", "")
	first.call("nobody", 401, "GET /api/deposits", "")
	first.call("support", 403, "POST /api/v0.9/cash-ins", cashInTo(recipient))
	first.call("backend", 422, "POST /api/v0.9/cash-ins", cashInTo(listed))
	cashIn := decode[cashin.CashIn](t, first.call("backend", 201, "POST /api/v0.9/cash-ins", cashInTo(recipient)))
	flowtest.Equal(t, "gas is priced from the chain", cashIn.SponsorGasCost.IsPositive(), true)
	payment := fmt.Sprintf(`{"reference": "till-1", "code": %q, "amount": "200.00"}`, cashIn.Instructions.Code)
	first.call("network", 200, "POST /api/retail/greendot/authorize", payment)
	deposit := decode[retail.Deposit](t, first.call("network", 200, "POST /api/retail/greendot/deposit", payment))
	await(t, "the broadcast", func() bool { return anvil.Call[string](node, "eth_getTransactionCount", sender, "pending") == "0x1" })

	// The host is stopped with its transfer in flight, and another finishes it. On
	// SQLite, that one also has a new key.
	log := first.stop()
	if strings.HasPrefix(database, "sqlite:") {
		p.set("ONRAMP_PAYOUT_KEY", strings.Repeat("5c", 32))
		p.set("ONRAMP_RETIRED_KEY", key)
	}
	node.Mine(20)
	second := p.start()
	second.call("network", 200, "POST /api/retail/greendot/deposit", payment)
	await(t, "the webhook", func() bool { return slices.Contains(events(), onramp.EventTransactionCompleted) })
	sent := decode[transaction.Transaction](t, second.call("operator", 200, "GET /api/v0.9/transactions/"+deposit.TransactionID, ""))
	flowtest.Equal(t, "status", sent.Status, transaction.StatusCompleted)
	flowtest.Equal(t, "the hash's receipt", anvil.Call[struct{ Status string }](node, "eth_getTransactionReceipt", sent.Destination.TxHash).Status, "0x1")
	node.Mine(1)
	flowtest.Equal(t, "balances", []string{usdc.Balance(recipient).String(), usdc.Balance(sender).String()}, []string{"192", "808"})

	await(t, "the books", func() bool {
		books := decode[ledger.Balances](t, second.call("operator", 200, "GET /api/ledger/balances?account=custody:polygon", ""))
		return slices.ContainsFunc(books.Data, func(b ledger.Balance) bool { return b.Asset == "usdc" && b.Balance.Equal(flowtest.Dec("-192")) })
	})
	second.call("nobody", 401, "GET /console/", "")
	second.call("network", 401, "GET /metrics", "")
	flowtest.Equal(t, "the metrics count deliveries", strings.Contains(string(second.call("support", 200, "GET /metrics", "")), `name="Deliverer.Deliver"`), true)
	flowtest.Equal(t, "the console shows the wallet", strings.Contains(string(second.call("operator", 200, "GET /console/", "")), "808.00"), true)
	log += second.stop()
	for _, private := range []string{key, secret, p.tokens["backend"], `"level":"ERROR"`} {
		if strings.Contains(log, private) {
			t.Errorf("the log has %s:\n%s", private, log)
		}
	}
}

func cashInTo(address string) string {
	return `{"customerId": "customer-1", "source": {"asset": "usd", "indicatedAmount": "200.00"}, "sponsorGas": true,
		"destination": {"asset": "usdc", "network": "polygon", "wallet": {"blockchainAddress": "` + address + `"}},
		"cash": {"cashLocationId": "loc_1", "cashLocationReference": "store-1"},
		"developerFees": [{"type": "percentage", "rate": "0.01"}, {"type": "fixed", "amount": "1.00"}]}`
}

// setUp writes the settings and plays the host's backend. It returns a function
// that gives the events which have arrived with a valid signature.
func setUp(p *program, database string, node anvil.Node, key string) func() []onramp.EventName {
	var (
		mu       sync.Mutex
		received []onramp.EventName
	)
	verifier := flowtest.Must(webhook.NewVerifier(webhook.VerifierConfig{Secrets: []string{secret}}))(p.t)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /customers", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"kyc": "approved", "name": "Test Customer", "country": "DE", "wallets": ["`+cardPayer+`"]}`)
	})
	mux.HandleFunc("POST /events", func(_ http.ResponseWriter, r *http.Request) {
		if event, err := verifier.Event(r); err == nil {
			mu.Lock()
			defer mu.Unlock()
			received = append(received, event.Name)
		}
	})
	backend := httptest.NewServer(mux)
	p.t.Cleanup(backend.Close)

	p.file("sdn.csv", `1,"EXAMPLE",,,,,,,,,,"Digital Currency Address - USDC `+listed+`."`)
	p.file("sdn_comments.csv", "")
	callers := p.admit("backend", "checkout") + p.admit("network", "greendot") + p.admit("support", "support-1") + p.admit("operator", "operator-1")
	first := p.tokens["operator"]
	callers += p.admit("operator", "operator-2")
	p.tokens["operator"], p.tokens["second operator"] = first, p.tokens["operator"]
	for name, value := range map[string]string{
		"ADDR": "127.0.0.1:0", "DATABASE": database, "RPC_URL": node.URL, "PAYOUT_KEY": key, "DAILY_CAP": "10000", "SDN_DIR": p.dir,
		"CUSTOMERS_URL": backend.URL + "/customers", "WEBHOOK_URL": backend.URL + "/events", "WEBHOOK_SECRET": webhook.NewSecret(),
		"WEBHOOK_OLD_SECRET": secret, "ALERT_URL": backend.URL + "/alerts",
		"LOCATIONS_FILE": p.file("locations.json", `[{"id": "loc_1", "locReference": "store-1", "name": "Example Store"}]`),
		"CALLERS_FILE":   p.file("callers", callers),
	} {
		p.set("ONRAMP_"+name, value)
	}
	return func() []onramp.EventName {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(received)
	}
}
