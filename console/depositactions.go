package console

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail"
)

func (v *visit) depositActions(d retail.Deposit) ([]action, error) {
	allowed, err := v.Till.Allowed(v.ctx, d.ID)
	allows := func(a retail.Action) bool { return slices.Contains(allowed, a) }
	cash := optional(d.Amount, dollars)
	handBack := action{
		Action: staff.ReturnDeposit(), allowed: allows(retail.ActionReturn),
		consequence: fmt.Sprintf("Records that the store has handed %s back. The cash can then never buy crypto.", cash), advice: "No money is sent by this step.",
		done: fmt.Sprintf("The return of %s is recorded.", cash), run: with(v, v.Till.Return, d.ID),
	}
	if d.Contradicted {
		handBack.override = "The initiator gave two outcomes, so the customer may have the crypto too."
	}
	return append([]action{{
		Action: staff.ApplyDeposit(), tone: webui.Primary, allowed: allows(retail.ActionApplyTo),
		done:    fmt.Sprintf("%s is applied to a purchase.", cash),
		prepare: func(a *action) error { return v.previewApply(a, d) },
	}, handBack}, freezing(cash,
		action{Action: staff.FreezeDeposit(), allowed: allows(retail.ActionFreeze), run: with(v, v.Till.Freeze, d.ID)},
		action{Action: staff.UnfreezeDeposit(), allowed: allows(retail.ActionUnfreeze), run: with(v, v.Till.Unfreeze, d.ID)},
	)...), err
}

// previewApply prices the purchase that the cash would make, on the terms of its
// own cash-in or template, or of one that the operator names.
func (v *visit) previewApply(a *action, d retail.Deposit) error {
	named := v.param("resource")
	a.preview, a.choices = "Show what it buys", []webui.Field{{
		Name: "resource", Label: "Whose cash is it?", Value: cmp.Or(named, d.ResourceID), Required: true,
		Hint: "The id of a cash-in or an order template of whoever paid. The cash buys on its terms.",
	}}
	if named == "" && d.ResourceID == "" && !v.posted() {
		return nil // there is nothing to confirm until a resource is named
	}
	preview, err := v.Till.Preview(v.ctx, d.ID, retail.PreviewParams{ResourceID: named})
	if err != nil {
		return err
	}
	to := preview.Destination
	bought := purchase{cash: preview.Source, crypto: to.Leg, destination: to.Destination}
	a.consequence = fmt.Sprintf("Sends %s.", bought.delivery())
	a.advice = "The amount is at the present rate, and is fixed when you confirm. Crypto that has been sent cannot be taken back."
	a.particulars = []webui.Fact{fact("Fees", dollars(preview.Source.FeesDeducted.Total)), fact("Buyer", webui.Code(preview.CustomerID)), bought.where()}
	a.override = preview.OverrideReason
	// A template can be edited without any change to the deposit.
	a.hidden = map[string]string{"to": recipient(to.Destination)}
	if v.posted() && v.param("to") != a.hidden["to"] {
		return webui.Problem{Status: http.StatusConflict, Title: "Nothing was changed", Text: "The destination changed after you opened the page. Check it, and confirm again."}
	}
	a.run = func(audit onramp.Audit) error {
		_, err := v.Till.ApplyTo(v.ctx, d.ID, retail.ApplyToParams{ResourceID: named, Audit: audit})
		return err
	}
	return nil
}

// headroom is what a customer may still pay on each network.
func (v *visit) headroom(customerID string) (webui.Panel, error) {
	panel := webui.Panel{Title: "Remaining limit", Hint: "The cash that they may still pay now", Table: &webui.Table{Columns: columns("Network", ">Remaining")}}
	for _, network := range v.Till.Networks() {
		room, err := v.Till.Headroom(v.ctx, customerID, retail.HeadroomParams{Network: network})
		if err != nil {
			return panel, err
		}
		panel.Table.Add(webui.Text(network), cmp.Or(optional(room.Amount, dollars), webui.Text("No limit")))
	}
	return panel, nil
}
