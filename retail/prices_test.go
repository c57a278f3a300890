package retail_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/port"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestAQuoteOutsideItsBoundsPricesNoCash(t *testing.T) {
	e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) {
		usdc := &w.Pricing.Assets[0]
		usdc.MinRate, usdc.MaxRate, usdc.MaxQuoteAge = ft.Dec("0.98"), ft.Dec("1.02"), time.Minute
	})
	for _, quote := range []pricing.Quote{{Rate: ft.Dec("2500")}, {Rate: ft.Dec("1"), At: e.Clock.Now().Add(-time.Minute - instant)}} {
		p := cashInTicket(e).payment(e)
		ft.Must(0, e.World.SetQuote(t.Context(), "usdc", quote))(t)
		ft.Equal(t, "deposit", done(e.Till.Deposit(t.Context(), p)), "unavailable")
		expect(t, byReference(e, p), "received")
		setRate(e, "1.02")
		expect(t, e.Deposit(p), "applied")
	}
}

func TestTheStoresFeeIsShownAndChangesNoPrice(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(func(n *retail.Network) { n.StoreFee = ft.Dec("3.95") }))
	customer := e.Customer()
	c, o := e.CashIn(customer, shop), e.Template(customer, shop, "100")
	o = ft.Must(e.Templates.Update(t.Context(), o.ID, ordertemplate.UpdateParams{Amount: new(ft.Dec("50"))}))(t)
	ft.Equal(t, "cash-in", fmt.Sprint(c.StoreFee, c.TotalToBring, c.Destination.AmountNet), "3.95 203.95 192.00")
	ft.Equal(t, "template", fmt.Sprint(o.StoreFee, o.TotalToBring, o.Destination.AmountNet), "3.95 53.95 48.00")
	expect(t, e.Deposit(e.Payment(shop, o.Barcode, "50")), "applied")
	ft.Equal(t, "with no fee", e.CashIn(customer, greenDot).TotalToBring, nil)
}

func TestACodeMadeWithAScreenerIsScreenedWhoeverTakesItsCash(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	unscreened := e.Instance(func(w *sandbox.Wiring) { w.Transactions.Screener = nil })
	refreshed, authorized := cashInTicket(e), cashInTicket(unscreened)
	refreshed.code = ft.Must(unscreened.CashIns.Refresh(t.Context(), refreshed.id, cashin.RefreshParams{}))(t).Instructions.Code
	for _, k := range []ticket{cashInTicket(e), templateTicket(e), refreshed, authorized} {
		e.Edit(k.customer, func(c *sandbox.Customer) { c.Review = true })
		p := k.payment(e)
		if k.id == authorized.id {
			e.Authorize(p)
		}
		unscreened.Deposit(p)
		unscreened.Wait(time.Minute)
		e.Wait(0)
		ft.Equal(t, "sub-status", purchases(e, k.customer)[0].SubStatus, transaction.SubStatusUnderReview)
	}
}

func TestWhatStandingAuthorizationsPromise(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	till := ft.Must(port.NeedTill(ft.Must(write.Core(e.Core))(t)))(t)
	promised := func(asset, network string) string {
		total, count, err := till.Authorized(t.Context(), asset, network)
		return fmt.Sprint(total, count, err)
	}
	e.Authorize(cashInTicket(e).payment(e))
	e.Clock.Advance(holdLifetime)
	paid := cashInTicket(e).payment(e)
	e.Authorize(paid)
	e.Deposit(paid)
	e.Authorize(cashInTicket(e).payment(e))
	e.Authorize(templateTicket(e).payment(e))
	ft.Equal(t, "usdc", promised("usdc", "polygon"), "387 2 <nil>")
	ft.Equal(t, "eth", promised("eth", "ethereum"), "0 0 <nil>")
}
