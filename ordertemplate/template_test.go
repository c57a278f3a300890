package ordertemplate_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const shop = sandbox.CornerShop

type template = ordertemplate.Template

func get(e *ft.Env, id string) template { return ft.Must(e.Templates.Get(e.T.Context(), id))(e.T) }

func payment(e *ft.Env, o template) retail.DepositParams {
	return e.Payment(o.RetailNetwork, o.Barcode, o.Source.Amount.String())
}

func relabel() ordertemplate.UpdateParams {
	return ordertemplate.UpdateParams{Metadata: map[string]string{"k": "v"}}
}

// reach returns a new customer's template at the corner shop, in a status or "held".
func reach(e *ft.Env, status ordertemplate.Status) template {
	script := map[ordertemplate.Status]sandbox.Behavior{"CONSUMED": sandbox.StayPending, "REJECTED": sandbox.Refuse}
	o := e.Template(e.Customer(func(c *sandbox.Customer) {
		if behavior, ok := script[status]; ok {
			c.Initiation = behavior
		}
	}), shop, "200")
	switch status {
	case "UPDATED":
		ft.Must(e.Templates.Update(e.T.Context(), o.ID, relabel()))(e.T)
	case "CONSUMED", "COMPLETED", "REJECTED":
		e.Deposit(payment(e, o))
	case "EXPIRED":
		e.Clock.Advance(time.Hour)
	case "DELETED":
		ft.Must(e.Templates.Delete(e.T.Context(), o.ID))(e.T)
	case "held":
		e.Authorize(payment(e, o))
	}
	return get(e, o.ID)
}

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	const no, held = "invalid_transition", "payment_in_progress"
	table := map[ordertemplate.Status]struct{ update, delete, pay, allowed string }{
		"CREATED":   {"UPDATED", "DELETED", "", "[update delete pay refresh]"},
		"UPDATED":   {"UPDATED", "DELETED", "", "[update delete pay refresh]"},
		"held":      {held, held, held, "[refresh]"},
		"CONSUMED":  {no, no, "already_paid", "[refresh]"},
		"COMPLETED": {no, no, "already_paid", "[refresh]"},
		"REJECTED":  {no, no, "already_paid", "[refresh]"},
		"EXPIRED":   {no, no, "code_expired", "[refresh]"},
		"DELETED":   {no, no, "code_revoked", "[refresh]"},
	}
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx := t.Context()
		for status, row := range table {
			try := func(action, want string, do func(id string) (template, error)) {
				o := reach(e, status)
				switch got, err := do(o.ID); want {
				case no:
					ft.RefusedTransition(t, err, onramp.ResourceOrderTemplate, o.ID, string(status), action)
				case held:
					ft.Refused(t, err, held)
				default:
					o = ft.Must(got, err)(t)
					ft.Equal(t, action, string(o.Status), want)
				}
				ft.Equal(t, "stored", get(e, o.ID), o)
			}
			try("update", row.update, func(id string) (template, error) { return e.Templates.Update(ctx, id, relabel()) })
			try("delete", row.delete, func(id string) (template, error) { return e.Templates.Delete(ctx, id) })

			source := reach(e, status)
			ft.Equal(t, string(status), fmt.Sprint(ft.Must(e.Templates.Allowed(ctx, source.ID))(t)), row.allowed)
			fresh := ft.Must(e.Templates.Refresh(ctx, source.ID, ordertemplate.RefreshParams{}))(t)
			ft.Equal(t, "refreshed", []any{fresh.Status, fresh.RefreshedFromID, fresh.Source, fresh.Metadata, fresh.ExpiresAt},
				[]any{ordertemplate.StatusCreated, source.ID, source.Source, source.Metadata, e.Clock.Now().Add(time.Hour)})
			ft.Equal(t, "source", get(e, source.ID), source)
			ft.Equal(t, string(status), string(e.Deposit(payment(e, source)).Reason), row.pay)
			ft.Equal(t, "the new barcode", e.Deposit(payment(e, fresh)).ResourceID, fresh.ID)
		}
	})
}

func TestUpdateKeepsBarcodeDeadlineAndFees(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		old := reach(e, "UPDATED")
		e.Wait(time.Minute)
		to := onramp.Destination{Asset: "eth", Network: "ethereum", Wallet: onramp.Wallet{ExternalAccount: "cpBcAddr_1"}}
		noFees := e.Instance(func(w *sandbox.Wiring) { w.Pricing.OMSFees = nil })
		o := ft.Must(noFees.Templates.Update(t.Context(), old.ID,
			ordertemplate.UpdateParams{Amount: new(ft.Dec("100.01")), Destination: &to, Metadata: map[string]string{}}))(t)
		ft.Equal(t, "kept", []any{o.Barcode, o.CreatedAt, o.ExpiresAt, o.OMSFeeSchedule}, []any{old.Barcode, old.CreatedAt, old.ExpiresAt, old.OMSFeeSchedule})
		ft.Equal(t, "replaced", []any{o.Destination.Destination, o.Destination.AmountNet.String(), len(o.Metadata)}, []any{to, "0.038204", 0})
		ft.Equal(t, "found", ft.Must(e.Templates.FindByCode(t.Context(), shop, o.Barcode))(t), o)
		ft.Equal(t, "the old amount", e.Deposit(payment(e, old)).Reason, retail.ReasonAmountMismatch)
		ft.Equal(t, "the new amount", e.Deposit(payment(e, o)).Status, retail.StatusApplied)

		fresh := ft.Must(noFees.Templates.Refresh(t.Context(), o.ID, ordertemplate.RefreshParams{}))(t)
		ft.Equal(t, "a refresh is on today's fees", fresh.Source.AmountNet.String(), "98.51")
	})
}

func TestRefusalsNameTheFieldAndChangeNothing(t *testing.T) {
	type update = ordertemplate.UpdateParams
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	s, customer := e.Templates, e.Customer()
	e.Deposit(payment(e, e.Template(customer, shop, "1000")))
	o, sealed, barred := e.Template(customer, shop, "500"), e.Template(customer, greenDot, "50"), reach(e, "CREATED")
	e.Edit(barred.CustomerID, func(c *sandbox.Customer) { c.KYC = onramp.KYCRejected })
	latest := func() onramp.Event { return ft.Must(e.Core.Events(ctx, onramp.EventListParams{}))(t).Data[0] }
	before := latest()

	for want, amounts := range map[string][]decimal.Decimal{
		"invalid_argument":   {{}, ft.Dec("0.99"), ft.Dec("1000.01"), ft.Dec("5.001"), decimal.New(1, 1e9), decimal.New(1, -1e9)},
		"fees_exceed_amount": {ft.Dec("1")},
		"limit_exceeded":     {ft.Dec("500.01")},
	} {
		for _, amount := range amounts {
			params := ft.TemplateParams(customer, shop, "1")
			params.Amount = amount
			ft.Equal(t, "create", ft.Fault(s.Create(ctx, params)), want+" source.amount")
			ft.Equal(t, "update", ft.Fault(s.Update(ctx, o.ID, update{Amount: &amount})), want+" source.amount")
		}
	}
	for want, got := range map[string]string{
		"invalid_argument customerId":        ft.Fault(s.Create(ctx, ordertemplate.CreateParams{})),
		"invalid_argument provider":          ft.Fault(s.Create(ctx, ft.TemplateParams(customer, "other", "50"))),
		"invalid_argument source.amount":     ft.Fault(s.Update(ctx, o.ID, update{})),
		"invalid_argument destination.asset": ft.Fault(s.Update(ctx, o.ID, update{Destination: &onramp.Destination{}})),
		"invalid_argument metadata.k":        ft.Fault(s.Update(ctx, o.ID, update{Metadata: map[string]string{"k": "\x00"}})),
		"invalid_argument service":           ft.Fault(new(ordertemplate.Service).Delete(ctx, o.ID)),
		"template_sealed":                    ft.Fault(s.Update(ctx, sealed.ID, relabel())),
		"not_found id":                       ft.Fault(s.Delete(ctx, "ot_none")),
		"customer_not_eligible customerId":   ft.Fault(s.Refresh(ctx, barred.ID, ordertemplate.RefreshParams{})),
	} {
		ft.Equal(t, "error", got, want)
	}
	ft.Equal(t, "latest event", latest(), before)
	ft.Equal(t, "template", get(e, o.ID), o)
}

func TestJSON(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	source := e.Template(e.Customer(), greenDot, "200")
	o := ft.Must(e.Templates.Refresh(t.Context(), source.ID, ordertemplate.RefreshParams{}))(t)
	var got map[string]any
	ft.Must(0, json.Unmarshal(ft.Must(json.Marshal(o))(t), &got))(t)
	for key, want := range map[string]any{
		"orderTemplateId": o.ID, "transactionSystemRef": o.ID, "refreshedFromOrderTemplateId": source.ID, "status": "CREATED", "sealed": true,
		"provider": "greendot", "barcode": o.Barcode, "deletedReason": nil, "rejectedReason": nil, "transaction": nil,
		"expiresAt": "2026-01-01T13:00:00Z", "developerFees": []any{}, "metadata": map[string]any{},
	} {
		value, present := got[key]
		ft.Equal(t, key, []any{value, present}, []any{want, true})
	}
	for _, name := range []string{"orderTemplateId", "transactionSystemRef"} {
		partial, back := maps.Clone(got), template{}
		delete(partial, name)
		ft.Must(0, json.Unmarshal(ft.Must(json.Marshal(partial))(t), &back))(t)
		ft.Equal(t, "without "+name, back, o)
	}
}
