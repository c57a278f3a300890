package httpapi_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

// A test's Authorization header is a role and an id.
const (
	nobody     = ""
	backend    = "backend operator-7"
	greenDot   = "network greendot"
	support    = "support support-1"
	operator   = "operator operator-1"
	compliance = "compliance compliance-1"
)

func customer(id string) string { return "customer " + id }

func authenticate(r *http.Request) (httpapi.Caller, error) {
	role, id, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return httpapi.Caller{Role: httpapi.Role(role), ID: id}, nil
}

type object = map[string]any

// env is the whole API on a sandbox. It checks every exchange against openapi.json.
type env struct {
	*flowtest.Env
	wallet    *walletRig
	config    httpapi.Config
	handler   http.Handler
	log       bytes.Buffer
	delivered atomic.Int64
	// refusal is what the subscriber answers.
	refusal error
	// sloppy lets requests succeed that are looser than openapi.json allows.
	sloppy bool
}

func withBooks(w *sandbox.Wiring) {
	w.Ledger, w.Settlements = new(ledger.Config), new(settlement.Config)
	w.Payouts = sandbox.Payouts()
}

func newEnv(t *testing.T, customize ...func(*sandbox.Wiring)) *env {
	e := &env{Env: flowtest.New(t, flowtest.Memory(t), append(customize, withBooks)...)}
	count := webhook.Func(func(context.Context, onramp.Event) error {
		e.delivered.Add(1)
		return e.refusal
	})
	e.wallet = newWalletRig(e.Env)
	e.config = httpapi.Config{
		Authenticate: authenticate,
		CashIns:      e.CashIns, Templates: e.Templates, Till: e.Till, Transactions: e.Transactions, CardOrders: e.CardOrders,
		Events: e.Core, BackOffice: e.Core, Wallet: e.wallet.Wallet, Ledger: e.Ledger, Settlements: e.Settlements, Payouts: e.Payouts,
		Webhooks: flowtest.Must(webhook.New(e.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "counter", Handler: count}}}))(t),
		Logger:   slog.New(slog.NewTextHandler(&e.log, nil)),
	}
	e.handler = flowtest.Must(httpapi.New(e.config))(t)
	return e
}

// send makes a request like "GET /deposits". A string body goes as it is, and
// headers come in pairs.
func (e *env) send(caller, line string, body any, headers ...string) reply {
	e.T.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		text = string(flowtest.Must(json.Marshal(body))(e.T))
	}
	request := func() *http.Request {
		method, target, _ := strings.Cut(line, " ")
		r := httptest.NewRequestWithContext(e.T.Context(), method, target, strings.NewReader(text))
		for i := 0; i < len(headers); i += 2 {
			r.Header.Add(headers[i], headers[i+1])
		}
		if r.Header.Add("Content-Type", "application/json"); r.URL.Path == "/settlements" && len(headers) == 0 {
			r.Header.Set("Content-Type", "application/octet-stream")
		}
		r.Header.Set("Authorization", caller)
		return r
	}
	recorder := httptest.NewRecorder()
	e.handler.ServeHTTP(recorder, request())
	got := reply{t: e.T, status: recorder.Code, header: recorder.Header(), raw: recorder.Body.Bytes()}
	if strings.Contains(got.header.Get("Content-Type"), "json") {
		if err := json.Unmarshal(got.raw, &got.json); err != nil {
			e.T.Fatalf("%s: %v", line, err)
		}
	}
	checkContract(e.T, request(), got, e.sloppy)
	return got
}

func (e *env) ok(status int, caller, line string, body any, headers ...string) reply {
	e.T.Helper()
	got := e.send(caller, line, body, headers...)
	if got.status != status {
		e.T.Fatalf("%s: got %s, want %d", line, got, status)
	}
	return got
}

func (e *env) get(caller, path string) reply {
	e.T.Helper()
	return e.ok(200, caller, "GET "+path, nil)
}

type reply struct {
	t      *testing.T
	status int
	header http.Header
	raw    []byte
	json   any
}

func (r reply) String() string { return fmt.Sprintf("%d %.600q", r.status, r.raw) }

// at follows a path like "data.0.id".
func (r reply) at(path string) any {
	value := r.json
	for step := range strings.SplitSeq(path, ".") {
		switch parent := value.(type) {
		case object:
			value = parent[step]
		case []any:
			value = nil
			if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
				value = parent[i]
			}
		default:
			return nil
		}
	}
	return value
}

func (r reply) text(path string) string {
	if value := r.at(path); value != nil {
		return fmt.Sprint(value)
	}
	return ""
}

// has checks pairs of a path and the text of its value.
func (r reply) has(pairs ...string) reply {
	r.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		flowtest.Equal(r.t, pairs[i], r.text(pairs[i]), pairs[i+1])
	}
	return r
}

func (r reply) refused(status int, code onramp.ErrorCode) reply {
	r.t.Helper()
	if r.status != status || r.text("code") != string(code) || r.text("status") != strconv.Itoa(status) {
		r.t.Fatalf("got %s, want %d %s", r, status, code)
	}
	return r
}

// column returns one field of each item on a page.
func (r reply) column(field string) []string {
	column := []string{}
	for i := range r.at("data").([]any) {
		column = append(column, r.text(fmt.Sprintf("data.%d.%s", i, field)))
	}
	return column
}

func usdc() object {
	return object{"asset": "usdc", "network": "polygon", "wallet": object{"wallet": "wlt_main"}}
}

func cashInBody(customerID string) object {
	store := sandbox.Locations(sandbox.GreenDot)[0]
	return object{
		"customerId":    customerID,
		"source":        object{"asset": "usd", "indicatedAmount": "200.00"},
		"destination":   usdc(),
		"cash":          object{"cashLocationId": store.ID, "cashLocationReference": store.Reference},
		"developerFees": []any{object{"type": "percentage", "rate": "0.01", "wallet": "wlt_fees"}, object{"type": "fixed", "amount": "1.00"}},
		"metadata":      object{"cart": "42"},
	}
}

func templateBody(customerID string) object {
	return object{"customerId": customerID, "provider": sandbox.CornerShop, "source": object{"asset": "usd", "amount": "75.00"}, "destination": usdc()}
}

func payment(reference, code, amount string) object {
	return object{"reference": reference, "code": code, "amount": amount}
}

// with sets the value at a path like "source.asset".
func with(body object, path string, value any) object {
	if name, rest, nested := strings.Cut(path, "."); nested {
		with(body[name].(object), rest, value)
	} else {
		body[name] = value
	}
	return body
}
