package playground_test

import (
	"encoding/base64"
	"fmt"
	"html"
	"log/slog"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/barcode"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/playground"
	"github.com/onramp/onramp/sandbox/sandboxhttp"
)

const ok = http.StatusOK

// site is a playground beside a console, on a sandbox of their own.
type site struct {
	*sandbox.System
	control *sandboxhttp.Server
	play    *playground.Playground
	handler http.Handler
}

func newSite(t *testing.T) site {
	s := site{System: flowtest.Must(sandbox.New(sandbox.Config{Customize: func(w *sandbox.Wiring) {
		w.Retail.Networks[0].StoreFee = flowtest.Dec("3.95")
	}}))(t)}
	s.control = flowtest.Must(sandboxhttp.New(t.Context(), s.System, sandboxhttp.Config{}))(t)
	s.play = flowtest.Must(playground.New(s.System, playground.Config{Control: s.control, ConsoleURL: "/desk/", Logger: slog.New(slog.DiscardHandler)}))(t)
	desk := flowtest.Must(console.New(s.Core, console.Config{
		Authenticate: s.play.Authenticate, CashIns: s.CashIns, Till: s.Till, Transactions: s.Transactions, CardOrders: s.CardOrders,
		Links: []console.Link{{Label: "Sign in", URL: "/try/it/sign-in", ReturnParam: "next"}},
	}))(t)
	mux := http.NewServeMux()
	mux.Handle("/try/it/", http.StripPrefix("/try/it", s.play))
	mux.Handle("/desk/", http.StripPrefix("/desk", desk))
	s.handler = mux
	return s
}

// enter follows the sign-in link, and opens a page of the playground.
func (s site) enter(t *testing.T, page string) webtest.Page {
	t.Helper()
	return webtest.New(t, s.handler).Get("/try/it/" + s.play.SignInLink()).Click(page).Shows(ok)
}

func TestSigningIn(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	browser := webtest.New(t, s.handler)
	staffToken := s.control.Token(httpapi.Caller{Role: httpapi.RoleSupport, ID: "sam"})
	for _, page := range []string{"", "card", "sign-in", "sign-in?key=guess", "sign-in?key=" + staffToken} {
		browser.Get("/try/it/"+page).Shows(http.StatusForbidden, "Open the sign-in link first")
	}
	choice := browser.Get("/try/it/"+s.play.SignInLink()).Shows(ok, "Choose a role")
	flowtest.Equal(t, "the query after the link", choice.URL.RawQuery, "")
	browser.Get("/desk/").Shows(http.StatusUnauthorized)

	choice.Form("Sign in as support").With("role", "backend").Submit().Shows(http.StatusBadRequest)
	choice.Form("Sign in as operator").From(webtest.New(t, s.handler)).Submit().Shows(http.StatusForbidden)
	choice.Form("Sign in as operator").Submit().Shows(ok, "operator-1 Operator", "Work queues")
	choice.Form("Sign in as compliance").Submit().Shows(ok, "compliance-1 Compliance")

	browser.Header.Set("Authorization", "Bearer "+staffToken)
	browser.Get("/desk/").Shows(ok, "sam Support")
	browser.Header.Set("Authorization", "Bearer "+strings.TrimPrefix(s.play.SignInLink(), "sign-in?key="))
	browser.Get("/desk/").Shows(http.StatusForbidden)
}

func TestBuyingWithCash(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		slip, till []string
		button     string
		want       []string
	}{
		"a cash-in":  {nil, nil, "Take the cash", []string{"The shop's own fee 3.95 USD Total to bring 203.95 USD", "192.00 USDC arrived"}},
		"a template": {[]string{"kind", "template", "network", "cornershop", "asset", "eth"}, nil, "Take the cash", []string{"Total to bring 200.00 USD", "0.0762 ETH arrived"}},
		"yen":        {[]string{"network", "konbini", "amount", "5,000"}, nil, "Take the cash", []string{"Total to bring 5,000 JPY", "USDC arrived"}},
		"a review":   {[]string{"customer", "review"}, nil, "Take the cash", []string{"192.00 USDC is held for review"}},
		"a failure":  {[]string{"customer", "refuse"}, nil, "Take the cash", []string{"The purchase failed"}},
		"too much":   {nil, []string{"amount", "600"}, "Take the cash", []string{"told not to take the cash. The amount is above the network's maximum.", "Nothing has been bought"}},
		"unasked":    {nil, []string{"code", "1"}, "Take it without asking", []string{"The till took 200.00 USD. It bought nothing, because the code is not known."}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			till := s.enter(t, "Buy with cash").Form("Get a slip").With(c.slip...).Submit().Shows(ok, "The customer has a slip.").Form(c.button).With(c.till...)
			till.Submit().Shows(ok, c.want...)
			till.Submit().Shows(ok, c.want...)
			flowtest.Equal(t, "deposits after a double click", len(flowtest.Must(s.Till.List(t.Context(), retail.ListParams{}))(t).Data), 1)
		})
	}
}

func TestTheSlipShowsItsBarcodeAndLeadsToTheConsole(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	slip := s.enter(t, "Choose a role").Form("Sign in as operator").Submit().Follow("/try/it/").Form("Get a slip").Submit()
	code := slip.Form("Take the cash").Values.Get("code")
	image := flowtest.Must(barcode.PNG(code, barcode.Options{ModuleWidth: 2}))(t)
	source := regexp.MustCompile(`src="data:image/png;base64,([^"]*)"`).FindStringSubmatch(slip.HTML)[1]
	flowtest.Equal(t, "the barcode", flowtest.Must(url.PathUnescape(html.UnescapeString(source)))(t), base64.StdEncoding.EncodeToString(image))
	slip.Click("Open in the console").Shows(ok, "Cash-in of 200.00 USD", code)
	slip.Form("Forward 1 d").Submit().Shows(ok, "The clock says 2 Jan 2026, 12:00", "Status Expired")
}

func TestAMistakeKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	page := newSite(t).enter(t, "Buy with cash")
	again := page.Form("Get a slip").With("amount", "<b>", "asset", "eth").Submit().Shows(http.StatusBadRequest, "Write the amount like 1,200.00 USD").Lacks("<b>")
	flowtest.Equal(t, "the asset", again.Form("Get a slip").Values.Get("asset"), "eth")
	page.Form("Get a slip").With("customer", "kyc").Submit().Shows(http.StatusUnprocessableEntity, "customer not eligible")
	page.Form("Forward 1 h").With("by", "-1h").Submit().Shows(http.StatusBadRequest)
	page.Form("Forward 1 h").With("do", "dance").Submit().Shows(http.StatusNotFound)
	page.Follow("?id=nonsense").Shows(http.StatusNotFound)
}

func TestOrderingACard(t *testing.T) {
	t.Parallel()
	page := newSite(t).enter(t, "Order a card").Form("Order the card").With("kind", "physical", "customer", "phone").Submit()
	page = page.Form("Pay from the wallet").With("amount", "25").Submit().Shows(ok, "25.00 EURe was sent, which is too little.")
	page = page.Form("Pay from the wallet").With("amount", "30.23").Submit().Shows(ok, "More to verify")
	for _, button := range []string{"Verify the phone", "Create the card", "Activate the card"} {
		page = page.Form(button).Submit().Shows(ok, "Done.")
	}
	page.Shows(ok, "The issuer has made the card", "Card activated").Lacks("Activate the card")
}

func TestMakingProvidersFail(t *testing.T) {
	t.Parallel()
	providers := newSite(t).enter(t, "Make providers fail").Shows(ok, "There are no customers yet.")
	allUp := providers.Form("Save")
	down := allUp.With("Deliverer", "yes").Submit()
	flowtest.Equal(t, "the checkbox", down.Form("Save").Values.Get("Deliverer"), "yes")
	paid := down.Click("Buy with cash").Form("Get a slip").With("customer", "pending").Submit().Form("Take the cash").Submit().Shows(ok, "is on its way")

	mended := allUp.Submit()
	paid.Form("Forward 15 min").Submit().Shows(ok, "is on its way")
	mended.Form("Change the customer").With("script", "ok").Submit().Shows(ok, "Saved.")
	paid.Form("Forward 15 min").Submit().Shows(ok, "192.00 USDC arrived")
}

func TestNewListsEveryBadSetting(t *testing.T) {
	t.Parallel()
	_, err := playground.New(nil, playground.Config{ConsoleURL: "/console"})
	for _, setting := range []string{"system", "Control", "ConsoleURL"} {
		if !strings.Contains(fmt.Sprint(err), setting+": ") {
			t.Errorf("%s is not in: %v", setting, err)
		}
	}
}
