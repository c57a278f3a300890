package console_test

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/store/memory"
)

func TestOnlyStaffAndTheBackendAreLetIn(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.config.Links = []console.Link{{Label: "Sign in", URL: "/sso"}}
	for _, c := range []struct {
		role   httpapi.Role
		name   string
		status int
		text   string
	}{
		{"", "", http.StatusUnauthorized, "You are not signed in"},
		{operator, "", http.StatusUnauthorized, "You are not signed in"},
		{operator, " \t", http.StatusUnauthorized, "You are not signed in"},
		{httpapi.RoleCustomer, "cst_1", http.StatusForbidden, "The console is for staff"},
		{httpapi.RoleNetwork, "greendot", http.StatusForbidden, "The console is for staff"},
		{"admin", "root", http.StatusForbidden, "The console is for staff"},
		{backend, "", ok, "backend Backend"},
		{support, "sam", ok, "sam Support"},
	} {
		page := o.browser(c.role, c.name).Get(prefix+"/transactions").Shows(c.status, c.text)
		flowtest.Equal(t, "the host's link", page.Link("Sign in").Path, "/sso")
	}
	o.config.Authenticate = func(*http.Request) (httpapi.Caller, error) {
		return httpapi.Caller{Role: backend}, &onramp.Error{Code: onramp.ErrNotFound, Message: "no row in ldap"}
	}
	o.open(backend, "").Shows(http.StatusServiceUnavailable).Lacks("ldap", "Work queues")
}

func TestNoReplyMayBeCachedOrFramedOrRunAScript(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	home := o.open(operator, "")
	_, style, _ := strings.Cut(home.HTML, "<style>")
	style, _, _ = strings.Cut(style, "</style>")
	hash := sha256.Sum256([]byte(style))
	for _, page := range []webtest.Page{home, home.Follow("nowhere"), home.Follow("export?format=csv"), o.open("", "")} {
		for name, want := range map[string]string{
			"Cache-Control": "no-store", "X-Frame-Options": "DENY", "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Content-Security-Policy": "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) +
				"'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
		} {
			flowtest.Equal(t, page.URL.Path+": "+name, page.Header.Get(name), want)
		}
	}
}

func TestRequestsThatNoPageMakes(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	handler := flowtest.Must(console.New(o.Core, o.config))(t)
	deposit := "/deposit?id=" + o.pay(o.Customer(), "600.00").ID
	for _, c := range []struct {
		method, target, body, origin string
		status                       int
	}{
		{http.MethodDelete, deposit, "", "", http.StatusMethodNotAllowed},
		{http.MethodPost, deposit, "do=return", "https://elsewhere.test", http.StatusForbidden},
		{http.MethodPost, deposit, "do=return", "", http.StatusConflict},
		{http.MethodPost, deposit, "do=dance", "", http.StatusNotFound},
		{http.MethodPost, deposit, "do=%zz", "", http.StatusBadRequest},
		{http.MethodPost, deposit, "note=" + strings.Repeat("x", 70_000), "", http.StatusRequestEntityTooLarge},
		{http.MethodPost, "/deposits", "", "", http.StatusNotFound},
		{http.MethodGet, "/deposit", "", "", http.StatusBadRequest},
		{http.MethodGet, "/deposit?id=%ff", "", "", http.StatusBadRequest},
		{http.MethodGet, "/deposit?id=dep_1", "", "", http.StatusNotFound},
		{http.MethodGet, "/customer", "", "", http.StatusNotFound},
		{http.MethodGet, "/pause?target=moon", "", "", http.StatusNotFound},
		{http.MethodGet, "/queue?name=moon", "", "", http.StatusBadRequest},
		{http.MethodGet, "//elsewhere.test/", "", "", http.StatusNotFound},
	} {
		request := httptest.NewRequest(c.method, c.target, strings.NewReader(c.body))
		request.Header = http.Header{"X-Staff": {"operator ops"}, "Content-Type": {"application/x-www-form-urlencoded"}, "Origin": {c.origin}}
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, request)
		flowtest.Equal(t, fmt.Sprintf("%s %s %.20s", c.method, c.target, c.body), reply.Code, c.status)
	}
	flowtest.Equal(t, "events", len(o.eventsBy("ops")), 0)
}

func TestOnlyAPostsBodyIsRead(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	handler := flowtest.Must(console.New(o.Core, o.config))(t)
	const form = "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"f\"\r\n\r\ntext\r\n--b--\r\n"
	for _, method := range []string{http.MethodGet, http.MethodHead} {
		body := strings.NewReader(form)
		request := httptest.NewRequest(method, "/deposits", body)
		request.Header = http.Header{"X-Staff": {"support sam"}, "Content-Type": {"multipart/form-data; boundary=b"}}
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, request)
		flowtest.Equal(t, method+": the status and the bytes left", []int{reply.Code, body.Len()}, []int{ok, len(form)})
	}
}

func TestAnOutageIsLoggedAndTakesAwayOnlyItsOwnPanel(t *testing.T) {
	t.Parallel()
	st := &hookedStore{Store: memory.New()}
	o := officeOn(t, st)
	var log strings.Builder
	o.config.Logger = slog.New(slog.NewTextHandler(&log, nil))
	o.purchase()
	st.brokenKind = string(onramp.ResourceDeposit)

	o.open(operator, "deposits").Shows(http.StatusServiceUnavailable, "Reload the page in a moment.").Lacks("hunter2")
	o.open(operator, "").Shows(ok, "Volume, 30 days 200.00 USD", "Work queues The database or a provider did not answer.").Lacks("hunter2")
	if !strings.Contains(log.String(), "hunter2") {
		t.Errorf("the cause is not in the log: %s", &log)
	}
}

func TestNewListsEveryBadSetting(t *testing.T) {
	t.Parallel()
	_, err := console.New(nil, console.Config{Links: []console.Link{{Label: "Sign out"}}})
	for _, setting := range []string{"core", "Authenticate", "Links[0]"} {
		if !strings.Contains(fmt.Sprint(err), setting+": ") {
			t.Errorf("%s is not in: %v", setting, err)
		}
	}
}
