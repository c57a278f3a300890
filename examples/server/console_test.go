package main

import (
	"net/http"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/onramp/onramp/internal/testkit/webtest"
)

func (in instance) browser() *webtest.Browser {
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(in.url))(in.t))
	proxy.Transport = &http.Transport{DisableKeepAlives: true}
	return webtest.New(in.t, proxy)
}

func TestThePrintedLinkSignsInToTheConsoleAndNotToTheAPI(t *testing.T) {
	t.Parallel()
	in := start(t, options{})
	browser := in.browser()
	browser.Header.Set("Accept", "text/html")
	browser.Get("/").Shows(http.StatusUnauthorized, "You are not signed in", "Choose a role")

	choice := browser.Get(regexp.MustCompile(`/playground/sign-in\S+`).FindString(in.greeting))
	home := choice.Form("Sign in as operator").Submit().Shows(http.StatusOK, "operator-1", "Nothing is waiting.")
	home.Click("Playground").Form("Get a slip").Submit().Form("Take the cash").Submit().Shows(http.StatusOK, "192.00 USDC arrived")
	browser.Get("/console").Shows(http.StatusOK, "Volume, 30 days 200.00 USD")
	browser.Get("/deposits").Shows(http.StatusUnauthorized)
}

func TestTheConsoleTakesAStaffMembersToken(t *testing.T) {
	t.Parallel()
	in := start(t, options{})
	browser := in.browser()
	browser.Header.Set("Authorization", "Bearer "+in.call(201, "POST /sandbox/staff", `{"name": "support-7", "role": "support"}`).text("token"))
	browser.Get("/console/").Shows(http.StatusOK, "support-7 Support")
	browser.Get("/playground/").Shows(http.StatusForbidden)

	browser.Header.Set("Authorization", "Bearer "+in.call(201, "POST /sandbox/customers", `{}`).text("token"))
	browser.Get("/console/").Shows(http.StatusForbidden)
}

func TestTheDemoLeavesAStoreInUseAlone(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "onramp.db")
	first := start(t, options{store: file})
	first.template(first.call(201, "POST /sandbox/customers", `{}`))
	first.stop()

	second := start(t, options{store: file, demo: true})
	browser := second.browser()
	browser.Header.Set("Authorization", "Bearer "+second.apiKey)
	browser.Get("/console/transactions").Shows(http.StatusOK, "There are no transactions yet.")
}
