package ordertemplate_test

import (
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/sandbox"
)

func TestCashUnderACancelledBarcodeNeedsTheOverride(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx := t.Context()
		ft.Equal(t, "while a till has it", ft.Fault(e.Templates.Cancel(ctx, reach(e, "held").ID, ft.Operator())), "payment_in_progress")

		o := ft.Must(e.Templates.Cancel(ctx, reach(e, "CREATED").ID, ft.Operator()))(t)
		late := e.Deposit(payment(e, o))
		ft.Equal(t, "cancelled", fmt.Sprintln(o.Status, o.DeletedReason, e.History(o.ID)[1].Actor, late.Reason), "DELETED operator ops code_cancelled\n")
		_, err := e.Till.Apply(ctx, late.ID, ft.Operator())
		ft.Refused(t, err, onramp.ErrOverrideRequired)
	})
}

func TestATemplateStaysInItsCurrency(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, customer := t.Context(), e.Customer()
		o := e.Template(customer, sandbox.Konbini, "5000")
		ft.Equal(t, "half a yen", ft.Fault(e.Templates.Update(ctx, o.ID, ordertemplate.UpdateParams{Amount: new(ft.Dec("5000.5"))})), "invalid_argument source.amount")
		ft.Must(e.Templates.Update(ctx, o.ID, ordertemplate.UpdateParams{Amount: new(ft.Dec("10000"))}))(t)
		o = ft.Must(e.Templates.Refresh(ctx, o.ID, ordertemplate.RefreshParams{}))(t)
		e.Deposit(payment(e, o))
		o = get(e, o.ID)
		ft.Equal(t, "paid", fmt.Sprintln(o.Source.Asset, o.Source.Amount, o.Source.AmountNet, o.Destination.Amount), "jpy 10000 9700 63.05\n")

		dollars := e.Template(customer, shop, "200")
		changed := e.Instance(func(w *sandbox.Wiring) { w.Retail.Networks[1].Currency = "mxn" })
		ft.Equal(t, "200 dollars as pesos", ft.Fault(changed.Templates.Refresh(ctx, dollars.ID, ordertemplate.RefreshParams{})), "invalid_argument source.asset")
	})
}
