package playground_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/retail"
)

func TestAFormPaysForACardOnlyOnce(t *testing.T) {
	t.Parallel()
	for name, amount := range map[string]string{"too little": "25.00", "in full": "30.23 EURe"} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			form := s.enter(t, "Order a card").Form("Order the card").Submit().Form("Pay from the wallet").With("amount", amount)
			form.Submit().Shows(ok).Follow("").Shows(ok)
			form.Submit().Shows(ok, "Nothing more was sent.")
			flowtest.Equal(t, "error", s.Advance(t.Context(), time.Hour), nil) // a scan would find a second transfer
			flowtest.Equal(t, "payments", len(flowtest.Must(s.CardOrders.ListPayments(t.Context(), cardorder.PaymentListParams{}))(t).Data), 1)
		})
	}
}

func TestASecondBarcodeEvictsTheFirst(t *testing.T) {
	t.Parallel()
	first := newSite(t).enter(t, "Buy with cash").Form("Get a slip").With("kind", "template").Submit()
	second := first.Click("Get another slip").Form("Get a slip").Submit()
	second.Shows(ok, "their barcode "+first.Form("Take the cash").Values.Get("code")+" was deleted").Click("See the deleted slip").Shows(ok, "Status Deleted")
}

func TestSigningInReturnsToThePageThatWasOpened(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for opened, want := range map[string]string{
		"/desk/deposits?status=unapplied":                   "/desk/deposits?status=unapplied",
		"/try/it/sign-in?next=https://example.com/deposits": "/desk/deposits",
		"/try/it/sign-in?next=//example.com":                "/desk/",
	} {
		browser := webtest.New(t, s.handler)
		if page := browser.Get(opened); strings.HasPrefix(opened, "/desk/") {
			page.Shows(http.StatusUnauthorized).Click("Sign in").Shows(http.StatusForbidden, "Open the sign-in link first")
		}
		roles := browser.Get("/try/it/" + s.play.SignInLink()).Form("Sign in as operator")
		flowtest.Equal(t, opened, roles.Submit().Shows(ok).URL.RequestURI(), want)
		flowtest.Equal(t, "the next time", roles.Submit().URL.RequestURI(), "/desk/")
	}
}

func TestErasingACustomerReachesTheDirectory(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	paid := s.enter(t, "Buy with cash").Form("Get a slip").Submit().Form("Take the cash").Submit()
	id := flowtest.Must(s.World.Customers(t.Context(), 1))(t)[0].ID
	flowtest.Must(s.Core.Erase(t.Context(), id, onramp.EraseParams{Audit: flowtest.Operator()}))(t)
	if row := flowtest.Must(s.World.Customer(t.Context(), id))(t); row.Name != "" || row.Address != nil {
		t.Errorf("the directory still has %+v", row)
	}
	paid.Click("Get another slip").Shows(ok).Lacks(id)
}

func TestASlipKeepsItsLateCash(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	slip := s.enter(t, "Buy with cash").Form("Get a slip").Submit().Form("Forward 1 d").Submit()
	slip.Form("Take it without asking").Submit().Follow("").Shows(ok, "A till took 200.00 USD It bought nothing, because the code had expired.")
	late := flowtest.Must(s.Till.List(t.Context(), retail.ListParams{}))(t).Data[0]
	flowtest.Must(s.Till.Apply(t.Context(), late.ID, flowtest.Operator()))(t)
	flowtest.Equal(t, "error", s.Advance(t.Context(), 0), nil)
	slip.Follow("").Shows(ok, "192.00 USDC arrived").Lacks("Nothing has been bought", "bought nothing")
}
