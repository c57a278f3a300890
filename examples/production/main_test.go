package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
)

func TestEveryBadSettingIsNamedButNotQuoted(t *testing.T) {
	bad := map[string]string{
		"ONRAMP_PAYOUT_KEY": "hush", "ONRAMP_DAILY_CAP": "0", "ONRAMP_CUSTOMERS_URL": "ftp://127.0.0.1/hush",
		"ONRAMP_CALLERS_FILE": t.TempDir(), "ONRAMP_LOCATIONS_FILE": "main.go",
		"ONRAMP_DATABASE": "", "ONRAMP_RPC_URL": " ", "ONRAMP_SDN_DIR": "", "ONRAMP_WEBHOOK_URL": "", "ONRAMP_WEBHOOK_SECRET": "",
		"ONRAMP_NO_WORKER": "hush", "ONRAMP_ALERT_URL": "hush", "ONRAMP_RETIRED_KEY": "hush", "ONRAMP_CARD_KEY": "hush", "ONRAMP_CARD_RPC_URL": "", "ONRAMP_ISSUER_URL": "",
	}
	readme, _ := os.ReadFile("README.md")
	got := fmt.Sprint(run(t.Context(), func(name string) string { return bad[name] }, slog.Default()))
	for name := range bad {
		if !strings.Contains(got, name) || strings.Contains(got, "hush") || !strings.Contains(string(readme), name) {
			t.Errorf("%s is missing from the README or from the error, or a secret is quoted: %s", name, got)
		}
	}
}

func callersFrom(t *testing.T, text string) (callers, error) {
	path := filepath.Join(t.TempDir(), "callers")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return readCallers(path)
}

func TestAPrintedTokenSignsItsCallerIn(t *testing.T) {
	var out strings.Builder
	printErr := printToken(&out, "operator", "Night Shift")
	lines := strings.Split(out.String(), "\n")
	token := lines[1]
	all, err := callersFrom(t, "\uFEFF# staff\r\n\r\n"+lines[4]+"\r\n")
	if err := errors.Join(printErr, err); err != nil {
		t.Fatal(err)
	}
	operator, nobody := httpapi.Caller{Role: httpapi.RoleOperator, ID: "Night Shift"}, httpapi.Caller{}
	for _, c := range []struct {
		name, secret string // with no name, the secret is a bearer token
		api, console httpapi.Caller
	}{
		{"", token, operator, nobody},
		{"Night Shift", token, nobody, operator},
		{"Day Shift", token, nobody, nobody},
		{"Night Shift", "", nobody, nobody},
		{"", "", nobody, nobody},
		{"", hashOf(token), nobody, nobody},
	} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		if r.Header.Set("Authorization", "Bearer "+c.secret); c.name != "" {
			r.SetBasicAuth(c.name, c.secret)
		}
		api, _ := all.byBearer(r)
		console, _ := all.byPassword(r)
		if api != c.api || console != c.console {
			t.Errorf("%+v: got %v and %v", c, api, console)
		}
	}
}

func TestABadCallersFileIsRefusedByLine(t *testing.T) {
	good := hashOf("a") + " backend shop\n"
	for text, want := range map[string]string{
		"# nobody yet\n":                  "names no caller",
		good + "TOKEN operator a":         "line 2 must be",
		good + hashOf("b") + " operator":  "line 2 must be",
		good + hashOf("b") + " admin a":   "line 2: the role must be",
		good + hashOf("a") + " support a": "line 2 repeats",
	} {
		if _, err := callersFrom(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestOnlyA404MeansNoSuchCustomer(t *testing.T) {
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Query().Get("id") {
		case "a&id=b":
			fmt.Fprint(w, `{"kyc": "approved", "dailyLimit": "300.00"}`)
		case "outage":
			w.WriteHeader(http.StatusBadGateway)
		case "garbled":
			fmt.Fprint(w, `{}`)
		default:
			http.NotFound(w, r)
		}
	}))
	defer service.Close()
	d, _ := newDirectory(service.URL)
	got := map[string]string{}
	for _, id := range []string{"a&id=b", "outage", "garbled", "unknown"} {
		customer, err := d.Customer(t.Context(), id)
		if got[id] = fmt.Sprint(customer.KYC, customer.Limits); err != nil {
			got[id] = fmt.Sprint("not found: ", errors.Is(err, onramp.ErrNotFound))
		}
	}
	want := map[string]string{"a&id=b": "approved[{300 24h0m0s usd}]", "outage": "not found: false", "garbled": "not found: false", "unknown": "not found: true"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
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

func TestOnlyTheLongJobsOfThoseWhoReadTheBooksOutlastTheTimeouts(t *testing.T) {
	all := callers{
		hashOf("ops"): {Role: httpapi.RoleOperator, ID: "ops"}, hashOf("till"): {Role: httpapi.RoleNetwork, ID: "greendot"},
	}
	for _, c := range []struct {
		path, token string
		want        int
	}{
		{"/api/settlements", "ops", 2}, {"/api/ledger/export/", "ops", 2}, {"/api/ledger/verify", "ops", 2}, {"/console/upload", "ops", 2},
		{"/api/deposits", "ops", 0}, {"/api/settlements", "till", 0}, {"/api/settlements", "wrong", 0}, {"/console/upload", "", 0},
	} {
		r := httptest.NewRequest(http.MethodPost, c.path, nil)
		if r.Header.Set("Authorization", "Bearer "+c.token); strings.HasPrefix(c.path, "/console/") {
			r.SetBasicAuth(c.token, c.token)
		}
		reply := &deadlines{ResponseWriter: httptest.NewRecorder()}
		all.withLongJobs(http.NotFoundHandler()).ServeHTTP(reply, r)
		if reply.moved != c.want {
			t.Errorf("%+v: %d deadlines moved", c, reply.moved)
		}
	}
}
