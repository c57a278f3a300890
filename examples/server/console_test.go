package main

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// visitor is a browser that keeps its cookies, and may also send a bearer token.
type visitor struct {
	instance
	client *http.Client
	token  string
}

func (in instance) visitor(token string) visitor {
	return visitor{in, &http.Client{Jar: must(cookiejar.New(nil))(in.t)}, token}
}

// sees opens a page, or posts a form to it, and must get the status and the text.
func (v visitor) sees(path string, form url.Values, status int, text string) {
	v.t.Helper()
	method := http.MethodGet
	if form != nil {
		method = http.MethodPost
	}
	request := must(http.NewRequestWithContext(v.t.Context(), method, v.url+path, strings.NewReader(form.Encode())))(v.t)
	request.Header = http.Header{"Accept": {"text/html"}, "Content-Type": {"application/x-www-form-urlencoded"}}
	if v.token != "" {
		request.Header.Set("Authorization", "Bearer "+v.token)
	}
	request.Close = true
	reply, err := v.client.Do(request)
	if err != nil {
		v.t.Fatal(err)
	}
	defer reply.Body.Close()
	if page := must(io.ReadAll(reply.Body))(v.t); reply.StatusCode != status || !strings.Contains(string(page), text) {
		v.t.Fatalf("%s %s: got %d, want %d and %q:\n%s", method, path, reply.StatusCode, status, text, page)
	}
}

func TestThePrintedLinkSignsInToTheConsoleAndNotToTheAPI(t *testing.T) {
	t.Parallel()
	in := start(t, options{})
	v := in.visitor("")
	v.sees("/", nil, 401, "You are not signed in")
	v.sees(regexp.MustCompile(`/playground/sign-in\S+`).FindString(in.greeting), nil, 200, "Sign in as operator")
	v.sees("/playground/sign-in", url.Values{"do": {"sign-in"}, "role": {"operator"}}, 200, "operator-1")
	v.sees("/console", nil, 200, "Work queues")
	v.sees("/playground/", nil, 200, "Get a slip")
	v.sees("/deposits", nil, 401, "unauthenticated")
}

func TestTheConsoleTakesAStaffMembersToken(t *testing.T) {
	t.Parallel()
	in := start(t, options{})
	staff := in.visitor(in.call(201, "POST /sandbox/staff", `{"name": "support-7", "role": "support"}`).text("token"))
	staff.sees("/console/", nil, 200, "support-7")
	staff.sees("/playground/", nil, 403, "Open the sign-in link first")
	in.visitor(in.call(201, "POST /sandbox/customers", `{}`).text("token")).sees("/console/", nil, 403, "The console is for staff")
}

func TestTheDemoLeavesAStoreInUseAlone(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "onramp.db")
	first := start(t, options{store: file})
	first.template(first.call(201, "POST /sandbox/customers", `{}`))
	first.stop()

	second := start(t, options{store: file, demo: true})
	second.visitor(second.apiKey).sees("/console/transactions", nil, 200, "There are no transactions yet.")
}
