package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

const (
	estimateHint = "An estimate. The price is set when the till takes the cash."
	noCashYet    = "No till has reported cash for it yet."
	noCash       = "No till has reported cash for it."
)

func cashInBadge(status cashin.Status) webui.Value {
	switch status {
	case cashin.StatusPending:
		return webui.Badge("Awaiting cash", webui.Busy)
	case cashin.StatusCompleted:
		return webui.Badge("Paid", webui.Good)
	}
	return webui.Badge(webui.Words(status), webui.Neutral)
}

func cashInPurchase(c cashin.CashIn) purchase {
	return purchase{c.Source.Asset, c.Source.Leg, c.Destination.Leg, c.Destination.Destination, c.Rates, c.SponsorGasCost}
}

func cashInSummary(c cashin.CashIn) summary {
	status := cashInBadge(c.Status)
	if !c.CancelledAt.IsZero() {
		status = webui.Badge("Cancelled", webui.Neutral)
	}
	return summary{
		kind: onramp.ResourceCashIn, id: c.ID, detail: cashInPurchase(c).delivery(), status: status,
		amount: cashInPurchase(c).paid(), customerID: c.CustomerID, createdAt: c.CreatedAt,
		code: c.Instructions.Code, shop: webui.Code(c.Location.ID).With(c.Instructions.LocationName),
	}
}

func (v *visit) cashIns() (screen, error) {
	return listing[cashin.CashIn]{
		page: "cash-ins", title: "Cash-ins", lead: "Codes that customers take to a shop, to buy crypto with any amount of cash.",
		empty:   "There are no cash-ins yet. Each appears when a customer asks for a code.",
		filters: []webui.Field{statusField(cashInBadge, cashin.StatusPending, cashin.StatusCompleted, cashin.StatusExpired), customerField()},
		columns: columns("Cash-in", "Status", ">Cash", "Asset", "Network", "Customer", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[cashin.CashIn], error) {
			return v.CashIns.List(v.ctx, cashin.ListParams{CustomerID: v.param("customer"), Status: cashin.Status(v.param("status")), Paging: paging})
		},
		row: func(c cashin.CashIn) []webui.Value {
			return v.row(cashInSummary(c), webui.Text(strings.ToUpper(c.Destination.Asset)), webui.Text(c.RetailNetwork))
		},
	}.screen(v)
}

func (v *visit) cashIn() (screen, error) {
	c, s, err := open(v, v.CashIns.Get, cashInSummary)
	if err != nil {
		return s, err
	}
	p, hint, expiry := cashInPurchase(c), estimateHint, webui.Time(c.Instructions.ExpiresAt)
	cash, err := v.cashFor(c.ID, c.TransactionID)
	switch c.Status {
	case cashin.StatusPending:
		s.Lead = fmt.Sprintf("The customer has a code to pay at %s, good until %s.", c.Instructions.LocationName, expiry) + cash.or(noCashYet)
	case cashin.StatusCompleted:
		s.Lead, hint = fmt.Sprintf("The customer paid %s at the till. The transaction shows whether the crypto has arrived.", p.paid())+cash.story, ""
	default:
		s.Lead = fmt.Sprintf("The code expired on %s.", expiry) + cash.or(noCash)
	}
	if !c.CancelledAt.IsZero() {
		s.Lead = fmt.Sprintf("The code was cancelled on %s.", webui.Time(c.CancelledAt)) + cash.or(noCash)
	}
	v.compose(&s, p.price(hint), []webui.Fact{
		fact("Customer", customerLink(c.CustomerID)), fact("Code", webui.Code(c.Instructions.Code)), fact("Network", webui.Text(c.RetailNetwork)),
		fact("Shop", webui.Text(c.Instructions.LocationName).With(c.Instructions.LocationAddress)),
		fact("Shop's fee, on top", optional(c.StoreFee, in(c.Source.Asset))), p.where(),
		fact("Created", webui.Time(c.CreatedAt)), fact("Code good until", expiry), fact("Paid", webui.Time(c.CompletedAt)),
	}, c.Metadata, cash.linked...)
	allowed, allowedErr := v.CashIns.Allowed(v.ctx, c.ID)
	s.actions = []action{killCode(staff.CancelCashIn(), slices.Contains(allowed, cashin.ActionCancel), with(v, v.CashIns.Cancel, c.ID))}
	return s, cmp.Or(err, allowedErr)
}
