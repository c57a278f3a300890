package console

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail"
)

func (v *visit) depositActions(d retail.Deposit) ([]action, error) {
	allowed, err := v.Till.Allowed(v.ctx, d.ID)
	allows := func(a retail.Action) bool { return slices.Contains(allowed, a) }
	cash := cashOf(d)
	handBack := action{
		Action: staff.ReturnDeposit(), allowed: allows(retail.ActionReturn), queue: onramp.QueueUnappliedCash,
		consequence: fmt.Sprintf("Records that %s goes back to whoever paid it. The cash can then never buy crypto.", cash), advice: recordFirst,
		done: fmt.Sprintf("The return of %s is recorded. The shop may now hand the cash back.", cash), run: with(v, v.Till.Return, d.ID),
	}
	if d.VoidRefused || d.Reversed {
		handBack.done = fmt.Sprintf("The return of %s is recorded. The shop may have handed the cash back already, so check before it pays.", cash)
		handBack.override = "The payment was voided or reversed, so the shop may have handed the cash back."
	}
	if d.Contradicted {
		handBack.override = "The initiator gave two outcomes, so the customer may have the crypto too."
	}
	return append([]action{{
		Action: staff.ApplyDeposit(), tone: webui.Primary, allowed: allows(retail.ActionApplyTo), queue: onramp.QueueUnappliedCash,
		done: fmt.Sprintf("%s is applied to a purchase.", cash), prepare: func(a *action) error { return v.previewApply(a, d) },
	}, handBack, {
		Action: staff.ResolveVoid(), tone: webui.Primary, allowed: allows(retail.ActionResolveVoid), queue: onramp.QueueVoidedPurchases,
		consequence: fmt.Sprintf("Takes this payment of %s out of the queue. No money moves.", cash),
		advice:      "Say in the note whether the shop kept the cash. Cash that the network does not pay shows as a break in its settlement.",
		done:        "The void is resolved.", run: with(v, v.Till.ResolveVoid, d.ID),
	}}, freezing(cash,
		action{Action: staff.FreezeDeposit(), allowed: allows(retail.ActionFreeze), run: with(v, v.Till.Freeze, d.ID)},
		action{Action: staff.UnfreezeDeposit(), allowed: allows(retail.ActionUnfreeze), run: with(v, v.Till.Unfreeze, d.ID)},
	)...), err
}

// recordFirst is the advice of every action after which a shop pays out cash.
const recordFirst = "Record this first, and only then have the shop pay. It is refused if the crypto has gone out, or still may."

// previewApply prices the purchase that the cash would make, on the terms of its
// own cash-in or template, or of one that the operator names.
func (v *visit) previewApply(a *action, d retail.Deposit) error {
	named := cmp.Or(v.param("resource"), d.ResourceID)
	a.preview, a.choices = "Show what it buys", []webui.Field{{
		Name: "resource", Label: "Whose cash is it?", Value: named, Required: true,
		Hint: "The customer's real code, or the id of one of their cash-ins or order templates. The cash buys on its terms.",
	}}
	if named == "" {
		return nil // there is nothing to confirm until a resource is named
	}
	preview, err := v.Till.Preview(v.ctx, d.ID, retail.PreviewParams{ResourceID: named})
	if err != nil {
		return err
	}
	to := preview.Destination
	bought := purchase{crypto: to.Leg, destination: to.Destination}
	a.consequence = fmt.Sprintf("Sends %s.", bought.delivery())
	a.advice = "The amount is at the present rate, and you are asked again if that moves. Crypto that has been sent cannot be taken back."
	if preview.TakesTwo {
		a.advice += " A sum this large takes two people."
	}
	a.particulars = []webui.Fact{fact("Fees", in(d.Currency)(preview.Source.FeesDeducted.Total)), fact("Buyer", webui.Code(preview.CustomerID)), bought.where()}
	a.override, a.table = preview.OverrideReason, v.beside(d, v.identify(preview.ResourceID))

	// The form carries the terms that the person saw, and the service checks them in its commit.
	terms, err := json.Marshal(preview.Terms)
	a.hidden = map[string]string{"terms": string(terms)}
	a.run = func(audit onramp.Audit) error {
		var confirmed retail.Terms
		if json.Unmarshal([]byte(v.param("terms")), &confirmed) != nil {
			return v.askAgain("The form did not say what you confirmed. Check it, and confirm again.")
		}
		_, err := v.Till.ApplyTo(v.ctx, d.ID, retail.ApplyToParams{ResourceID: named, Confirmed: &confirmed, Audit: audit})
		return err
	}
	return err
}

// beside compares a deposit with the cash-in or template that it may belong to.
func (v *visit) beside(d retail.Deposit, ref reference) *webui.Table {
	owner := v.glance(ref)
	table := &webui.Table{Columns: columns("Compare", "This deposit", nameOf(ref.kind))}
	table.Add(webui.Text("Code"), webui.Code(d.Code), webui.Code(owner.code).To(v.hrefOf(ref.kind, ref.id)))
	table.Add(webui.Text("Shop"), cmp.Or(webui.Code(d.LocationID), webui.Text("Not reported")).With(d.Network), owner.shop)
	table.Add(webui.Text("Time"), cmp.Or(webui.Time(d.TakenAt), webui.Time(d.ReceivedAt)).With("Cash taken"), webui.Time(owner.createdAt).With("Code issued"))
	table.Add(webui.Text("Amount"), cashOf(d), owner.amount)
	table.Add(webui.Text("Status"), depositBadge(d.Status), owner.status)
	return table
}
