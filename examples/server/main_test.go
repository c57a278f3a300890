package main

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/webhook"
)

func TestInstancesAndRestartsShareOneWorld(t *testing.T) {
	o := options{store: filepath.Join(t.TempDir(), "shared.db")}
	first, second := start(t, o), start(t, o)
	customer := first.call(201, "POST /sandbox/customers", "")
	network := first.call(200, "GET /sandbox/networks/GreenDot", "")
	template := "GET /order-templates/" + first.template(customer).text("orderTemplateId")
	first.call(200, "POST /sandbox/clock", `{"advance": "40m"}`)
	equal(t, "after 40 minutes", second.as(customer.text("token"), 200, template, "").text("status"), "CREATED")
	first.call(200, "POST /sandbox/clock", `{"advance": "40m"}`)
	voided := second.as(network.text("token"), 200, "POST /retail/greendot/void", `{"reference": "r"}`)
	if at := must(time.Parse(time.RFC3339, voided.text("createdAt")))(t); time.Until(at) < 70*time.Minute {
		t.Errorf("the second instance's clock reads %v", at)
	}
	first.stop()
	second.stop()

	again := start(t, o)
	equal(t, "made-up key", again.apiKey, first.apiKey)
	equal(t, "after a restart", again.as(customer.text("token"), 200, template, "").text("status"), "EXPIRED")
	now := must(time.Parse(time.RFC3339, again.call(200, "POST /sandbox/clock", `{"advance": "0s"}`).text("now")))(t)
	equal(t, "offset", time.Until(now).Round(10*time.Minute), 80*time.Minute)

	elsewhere := start(t, options{})
	for _, token := range []string{first.apiKey, customer.text("token"), network.text("token")} {
		elsewhere.as(token, 401, "GET /deposits", "")
	}
}

func TestWebhooksAreSignedWithThePrintedSecretOnTheWallClock(t *testing.T) {
	var verifier atomic.Pointer[webhook.Verifier]
	var verified atomic.Int64
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if _, err := verifier.Load().Event(r); err == nil {
			verified.Add(1)
		}
	}))
	defer receiver.Close()
	in := start(t, options{webhook: receiver.URL})
	secret := regexp.MustCompile(`whsec_\S+`).FindString(in.greeting)
	verifier.Store(must(webhook.NewVerifier(webhook.VerifierConfig{Secrets: []string{secret}}))(t))

	in.call(200, "POST /sandbox/clock", `{"advance": "48h"}`)
	in.template(in.call(201, "POST /sandbox/customers", ""))
	in.call(200, "POST /sandbox/clock", `{"advance": "0s"}`)
	equal(t, "verified events", verified.Load(), 1)
}

func TestARealNodeReplacesTheChain(t *testing.T) {
	node := httptest.NewServer(http.NotFoundHandler())
	defer node.Close()
	in := start(t, options{chainRPC: node.URL + "/hush", apiKey: "hush", webhookSecret: "hush"})
	if strings.Contains(in.greeting, "hush") {
		t.Errorf("a secret was printed: %s", in.greeting)
	}
	order := "PUT /api/v1/order/" + in.as(in.call(201, "POST /sandbox/customers", "").text("token"), 201, "POST /api/v1/order/create", "").text("id")
	in.call(200, order+"/attach-transaction", `{"transactionHash": "0x`+strings.Repeat("ab", 32)+`"}`)
	in.call(503, order+"/confirm-payment", "")
}

func TestTheSDNListScreensBesideTheScriptedReviews(t *testing.T) {
	dir, listed := t.TempDir(), "0x"+strings.Repeat("ab", 20)
	for name, text := range map[string]string{"sdn.csv": `1,"EXAMPLE",,,,,,,,,,"Digital Currency Address - ETH ` + listed + `."`, "sdn_comments.csv": ""} {
		path, lastYear := filepath.Join(dir, name), time.Now().AddDate(-1, 0, 0)
		equal(t, name, errors.Join(os.WriteFile(path, []byte(text), 0o600), os.Chtimes(path, lastYear, lastYear)), nil)
	}
	in := start(t, options{sdn: dir})
	customer := in.call(201, "POST /sandbox/customers", `{"review": true}`)
	equal(t, "a listed address", in.call(422, "POST /order-templates", `{"customerId": "`+customer.text("id")+`", "provider": "greendot",
		"source": {"asset": "usd", "amount": 50}, "destination": {"asset": "usdc", "network": "polygon", "wallet": {"blockchainAddress": "`+listed+`"}}}`).text("code"), "declined")

	in.call(200, "POST /retail/greendot/deposit", `{"reference": "r", "amount": 50, "code": "`+in.template(customer).text("barcode")+`"}`)
	in.call(200, "POST /sandbox/clock", `{"advance": "0s"}`)
	held := fields(in.call(200, "GET /v0.9/transactions", "")["data"].([]any)[0].(map[string]any))
	equal(t, "a scripted review", held.text("subStatus"), "processing.underReview")
	equal(t, "keyed by payment", held.text("deliveryKey") != held.text("id"), true)
}

// The hot wallet's key and token in these tests are made up.
var payoutKey, token = strings.Repeat("5a", 32), "0x" + strings.Repeat("70", 20)

func TestWhileThePayoutNodeFailsOnlyUSDCStops(t *testing.T) {
	node := httptest.NewServer(http.NotFoundHandler())
	defer node.Close()
	in := start(t, options{payoutRPC: node.URL, payoutToken: token, payoutKey: payoutKey})
	equal(t, "balances", in.call(200, "GET /wallet", "")["balances"], nil)
	customer := in.call(201, "POST /sandbox/customers", "").text("id")
	template := func(status int, destination string) fields {
		return in.call(status, "POST /order-templates", `{"customerId": "`+customer+`", "provider": "greendot",
			"source": {"asset": "usd", "amount": 50}, "destination": `+destination+`}`)
	}
	template(400, `{"asset": "usdc", "network": "polygon", "wallet": {"wallet": "wlt_1"}}`)
	eth := template(201, `{"asset": "eth", "network": "ethereum", "wallet": {"wallet": "wlt_1"}}`)
	in.call(200, "POST /retail/greendot/deposit", `{"reference": "r", "amount": 50, "code": "`+eth.text("barcode")+`"}`)
	in.call(200, "POST /sandbox/clock", `{"advance": "0s"}`)
	equal(t, "deliveries", in.call(200, "GET /sandbox/customers/"+customer, "").text("deliveries"), "1")
}

func TestBadSettingsAreNamedButNotQuoted(t *testing.T) {
	// This holds an address, and hangs up on whoever connects.
	taken := httptest.NewUnstartedServer(nil)
	taken.Config.ConnState = func(conn net.Conn, _ http.ConnState) { conn.Close() }
	taken.Start()
	defer taken.Close()
	for _, c := range []struct {
		options
		named string
	}{
		{options{store: "postgres://user:hush@127.0.0.1:port/db"}, "-store"},
		{options{store: "postgres://user:hush@" + taken.Listener.Addr().String() + "/db?sslmode=require"}, "-store"},
		{options{store: "mysql://user:hush@127.0.0.1/db"}, "-store"},
		{options{store: "host=127.0.0.1 password=hush"}, "-store"},
		{options{store: "memory", chainRPC: "ftp://127.0.0.1/hush"}, "-chain-rpc"},
		{options{store: "memory", payoutRPC: taken.URL, payoutKey: "hush"}, envPayoutKey},
		{options{store: "memory", payoutRPC: taken.URL + "/hush", payoutKey: payoutKey}, "-payout-token"},
		{options{store: "memory", payoutToken: token, payoutKey: payoutKey}, "-payout-rpc"},
		{options{store: "memory", demo: true, chainRPC: taken.URL}, "-demo"},
		{options{store: "memory", sdn: t.TempDir()}, "-sdn"},
		{options{store: "memory", webhook: "ftp://127.0.0.1/hush"}, "-webhook"},
		{options{store: "memory", webhook: taken.URL, webhookSecret: "hush"}, envWebhookSecret},
		{options{store: "memory"}, "-addr"},
	} {
		c.addr = taken.Listener.Addr().String()
		err := run(t.Context(), c.options, io.Discard, slog.New(slog.DiscardHandler))
		if err == nil || !strings.Contains(err.Error(), c.named) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%+v: got %v", c.options, err)
		}
	}
}

// deadlines counts how often a handler moves its connection's deadlines.
type deadlines struct {
	http.ResponseWriter
	moved int
}

// An [http.ResponseController] looks for these methods.
var _ interface {
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
} = (*deadlines)(nil)

func (d *deadlines) SetReadDeadline(time.Time) error  { d.moved++; return nil }
func (d *deadlines) SetWriteDeadline(time.Time) error { d.moved++; return nil }

func TestOnlyABookkeepersLongJobsOutlastTheTimeouts(t *testing.T) {
	s := must(newServer(t.Context(), memory.New(), options{}, slog.New(slog.DiscardHandler)))(t)
	staff := func(role httpapi.Role) string { return s.control.Token(httpapi.Caller{Role: role, ID: "someone"}) }
	for _, c := range []struct {
		path, token string
		moved       int
	}{
		{"/settlements", s.control.APIKey(), 2},
		{"/ledger/export/", s.control.APIKey(), 2},
		{"/ledger/verify", staff(httpapi.RoleCompliance), 2},
		{"/console/upload", staff(httpapi.RoleOperator), 2},
		{"/deposits", s.control.APIKey(), 0},
		{"/settlements", "", 0},
		{"/settlements", "wrong", 0},
		{"/console/upload", "", 0},
		{"/console/upload", staff(httpapi.RoleSupport), 0},
	} {
		request, reply := httptest.NewRequest(http.MethodPost, c.path, nil), &deadlines{ResponseWriter: httptest.NewRecorder()}
		request.Header.Set("Authorization", "Bearer "+c.token)
		s.handler.ServeHTTP(reply, request)
		equal(t, c.path+" with "+c.token, reply.moved, c.moved)
	}
}
