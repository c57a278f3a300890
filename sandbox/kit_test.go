package sandbox_test

import (
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
)

func TestPayCashTakesOnlyWhatIsAuthorized(t *testing.T) {
	ctx, e := t.Context(), ft.New(t, memory.New())
	c, recorder := e.CashIn(e.Customer(), sandbox.GreenDot), sandbox.NewRecorder(e.Core)
	ft.Equal(t, "events so far", ft.Must(recorder.TakeNames(ctx))(t), []onramp.EventName{onramp.EventCashInCreated})
	for _, step := range [][2]string{
		{"600", "declined above_maximum 0"}, {"200", "applied  1"}, {"200", "declined already_paid 1"},
	} {
		deposit := ft.Must(e.PayCash(ctx, sandbox.GreenDot, c.Instructions.Code, ft.Dec(step[0])))(t)
		ft.Equal(t, step[0], fmt.Sprintf("%s %s %d", deposit.Status, deposit.Reason, ft.Must(e.World.Tally(ctx, c.CustomerID))(t).Deliveries), step[1])
	}
	names := ft.Must(recorder.TakeNames(ctx))(t)
	ft.Equal(t, "oldest first", names[:2], []onramp.EventName{onramp.EventDepositDeclined, onramp.EventDepositAuthorized})
	ft.Equal(t, "taken once", len(ft.Must(recorder.Take(ctx))(t)), 0)
}

func TestACustomerIDIsGivenOnce(t *testing.T) {
	ctx, world := t.Context(), sandbox.NewWorld(nil, nil)
	named := func(id string) func(*sandbox.Customer) { return func(c *sandbox.Customer) { c.ID = id } }
	ft.Equal(t, "id", ft.Must(world.AddCustomer(ctx, named("user-1")))(t).ID, "user-1")
	for _, id := range []string{"user-1", ""} {
		ft.Equal(t, "added as "+id, ft.Fault(world.AddCustomer(ctx, named(id))), "invalid_argument ID")
	}
	ft.Equal(t, "renamed", ft.Fault(world.UpdateCustomer(ctx, "user-1", named("user-2"))), "invalid_argument ID")
}

func TestAHostsOwnPricingNeedKnowOnlyDollars(t *testing.T) {
	dollars := pricing.FixedRates{"usdc": {Rate: ft.Dec("1")}}
	for name, customize := range map[string]func(*sandbox.Wiring){
		"rates":  func(w *sandbox.Wiring) { w.Pricing.Rates = dollars },
		"assets": func(w *sandbox.Wiring) { w.Pricing.Assets = w.Pricing.Assets[:1] },
		"pricer": func(w *sandbox.Wiring) {
			w.Retail.Pricer = ft.Must(pricing.New(pricing.Config{Assets: w.Pricing.Assets, Rates: dollars}))(t)
		},
	} {
		e := ft.New(t, memory.New(), customize)
		e.Template(e.Customer(), sandbox.GreenDot, "50")
		ft.Equal(t, name, ft.Fault(e.Templates.Create(t.Context(), ft.TemplateParams(e.Customer(), sandbox.Tienda, "500"))), "invalid_argument provider")
	}
}

func TestThePricerWorksAloneOnTheSandboxsClock(t *testing.T) {
	e := ft.New(t, memory.New())
	terms := ft.Must(e.Pricer.Terms(pricing.TermsParams{Currency: "mxn", Asset: "usdc", Network: "polygon"}))(t)
	ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Currency: "MXN", Rate: ft.Dec("0.06")}))(t)
	ft.Equal(t, "USDC", ft.Must(e.Pricer.Price(t.Context(), terms, ft.Dec("2000")))(t).Amount.String(), "116.40")
}
