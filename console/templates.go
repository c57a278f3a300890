package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ordertemplate"
)

func templateBadge(status ordertemplate.Status) webui.Value {
	tones := map[ordertemplate.Status]webui.Tone{
		ordertemplate.StatusCreated: webui.Busy, ordertemplate.StatusUpdated: webui.Busy, ordertemplate.StatusConsumed: webui.Warning,
		ordertemplate.StatusCompleted: webui.Good, ordertemplate.StatusRejected: webui.Danger,
	}
	return webui.Badge(webui.Words(status), tones[status])
}

func templatePurchase(t ordertemplate.Template) purchase {
	return purchase{t.Source.Asset, t.Source.Leg, t.Destination.Leg, t.Destination.Destination, t.Rates, t.SponsorGasCost}
}

func templateSummary(t ordertemplate.Template) summary {
	return summary{
		kind: onramp.ResourceOrderTemplate, id: t.ID, detail: templatePurchase(t).delivery(), status: templateBadge(t.Status),
		amount: templatePurchase(t).paid(), customerID: t.CustomerID, createdAt: t.CreatedAt,
		code: t.Barcode, shop: webui.Text("Any shop").With(t.RetailNetwork),
	}
}

func (v *visit) templates() (screen, error) {
	return listing[ordertemplate.Template]{
		page: "templates", title: "Order templates", lead: "Barcodes that customers take to a shop, each for a fixed amount of cash.",
		empty: "There are no order templates yet. Each appears when a customer asks for a barcode.",
		filters: []webui.Field{
			statusField(templateBadge, ordertemplate.StatusCreated, ordertemplate.StatusUpdated, ordertemplate.StatusConsumed,
				ordertemplate.StatusCompleted, ordertemplate.StatusRejected, ordertemplate.StatusExpired, ordertemplate.StatusDeleted),
			customerField(),
		},
		columns: columns("Template", "Status", ">Cash", "Asset", "Network", "Customer", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[ordertemplate.Template], error) {
			return v.Templates.List(v.ctx, ordertemplate.ListParams{CustomerID: v.param("customer"), Status: ordertemplate.Status(v.param("status")), Paging: paging})
		},
		row: func(t ordertemplate.Template) []webui.Value {
			return v.row(templateSummary(t), webui.Text(strings.ToUpper(t.Destination.Asset)), webui.Text(t.RetailNetwork))
		},
	}.screen(v)
}

func (v *visit) template() (screen, error) {
	t, s, err := open(v, v.Templates.Get, templateSummary)
	if err != nil {
		return s, err
	}
	p, hint := templatePurchase(t), estimateHint
	if t.Destination.Amount != nil {
		hint = ""
	}
	cash, err := v.cashFor(t.ID, t.TransactionID)
	s.Lead = templateStory(t, cash)
	if c := t.Contradiction; c != nil {
		s.Notices = append(s.Notices, contradiction("initiator", laterAnswer(c.Outcome))...)
	}
	v.compose(&s, p.price(hint), []webui.Fact{
		fact("Customer", customerLink(t.CustomerID)), fact("Barcode", webui.Code(t.Barcode)), fact("Network", webui.Text(t.RetailNetwork)),
		fact("Shop's fee, on top", optional(t.StoreFee, in(t.Source.Asset))), p.where(), fact("Created", webui.Time(t.CreatedAt)), fact("Good until", webui.Time(t.ExpiresAt)),
	}, t.Metadata, append(cash.linked, reference{onramp.ResourceOrderTemplate, t.RefreshedFromID})...)
	allowed, allowedErr := v.Templates.Allowed(v.ctx, t.ID)
	s.actions = []action{killCode(staff.DeleteTemplate(), slices.Contains(allowed, ordertemplate.ActionDelete), with(v, v.Templates.Cancel, t.ID))}
	return s, cmp.Or(err, allowedErr)
}

func templateStory(t ordertemplate.Template, cash slipCash) string {
	amount := templatePurchase(t).paid()
	switch t.Status {
	case ordertemplate.StatusConsumed:
		return fmt.Sprintf("The customer paid %s at the till. The initiator has yet to start the purchase, and is asked again until it answers.", amount) + cash.story
	case ordertemplate.StatusCompleted:
		return fmt.Sprintf("The customer paid %s at the till, and the purchase was started. The transaction shows whether the crypto has arrived.", amount) + cash.story
	case ordertemplate.StatusRejected:
		return fmt.Sprintf("The customer paid %s, and the initiator refused the purchase.", amount) + cash.story
	case ordertemplate.StatusExpired:
		return fmt.Sprintf("The barcode expired on %s.", webui.Time(t.ExpiresAt)) + cash.or(noCash)
	case ordertemplate.StatusDeleted:
		if t.DeletedReason == ordertemplate.DeletedByLimit {
			return "The template was deleted, to make room for a newer one." + cash.or(noCash)
		}
		return "The template was deleted." + cash.or(noCash)
	}
	return fmt.Sprintf("The customer has a barcode for exactly %s, good until %s.", amount, webui.Time(t.ExpiresAt)) + cash.or(noCashYet)
}
