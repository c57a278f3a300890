package console

import (
	"cmp"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// customerItems is how many resources of each type a customer's page shows.
const customerItems = 5

func (v *visit) customer() (screen, error) {
	id := v.param("id")
	if id == "" {
		return screen{}, webui.NoSuchPage()
	}
	s := screen{
		Page: webui.Page{Title: "Customer", ID: id, Main: []webui.Panel{v.settled(v.belongings(id))}},
		href: customerLink(id).Href, subject: []webui.Fact{fact("Customer", webui.Code(id))},
	}
	if v.Till != nil {
		s.Side = append(s.Side, v.settled(v.headroom(id)))
	}
	s.Side = append(s.Side, v.settled(v.erasure(&s, id)))
	return s, nil
}

// belongings lists the customer's latest resources of each type.
func (v *visit) belongings(id string) (webui.Panel, error) {
	var (
		groups []webui.RowGroup
		errs   []error
		paging = onramp.Paging{Limit: customerItems}
	)
	add := func(group webui.RowGroup, err error) {
		if errs = append(errs, err); len(group.Rows) > 0 {
			groups = append(groups, group)
		}
	}
	if v.Transactions != nil {
		page, err := v.Transactions.List(v.ctx, transaction.ListParams{CustomerID: id, View: v.caller.Role.View(), Paging: paging})
		add(latest(v, "Transactions", "transactions", page, transactionSummary), err)
	}
	if v.Till != nil {
		page, err := v.Till.List(v.ctx, retail.ListParams{CustomerID: id, Paging: paging})
		add(latest(v, "Deposits", "deposits", page, depositSummary), err)
	}
	if v.CashIns != nil {
		page, err := v.CashIns.List(v.ctx, cashin.ListParams{CustomerID: id, Paging: paging})
		add(latest(v, "Cash-ins", "cash-ins", page, cashInSummary), err)
	}
	if v.Templates != nil {
		page, err := v.Templates.List(v.ctx, ordertemplate.ListParams{CustomerID: id, Paging: paging})
		add(latest(v, "Order templates", "templates", page, templateSummary), err)
	}
	if v.CardOrders != nil {
		orders, err := v.CardOrders.List(v.ctx, cardorder.ListParams{CustomerID: id, Paging: paging})
		add(latest(v, "Card orders", "card-orders", orders, cardOrderSummary), err)
		payments, err := v.CardOrders.ListPayments(v.ctx, cardorder.PaymentListParams{CustomerID: id, Paging: paging})
		add(latest(v, "Card payments", "card-payments", payments, cardPaymentSummary), err)
	}
	panel := webui.Panel{Title: "Purchases and orders", Hint: "Newest first", Table: &webui.Table{Columns: columns("Id", "Status", ">Amount", ">Created"), Groups: groups}}
	if len(groups) == 0 {
		panel.Empty = "This customer has no purchases or orders. Check that the id is whole, and in the right letter case."
	}
	return panel, errors.Join(errs...)
}

func latest[T any](v *visit, title, list string, page onramp.Page[T], sum func(T) summary) webui.RowGroup {
	group := webui.RowGroup{Title: webui.Text(title).To(webui.Href(list, "customer", v.param("id")))}
	for _, resource := range page.Data {
		s := sum(httpapi.Redact(v.caller.Role, resource))
		group.Rows = append(group.Rows, webui.Row{Cells: []webui.Value{v.link(s.kind, s.id), s.badge(), s.amount, webui.Time(s.createdAt)}})
	}
	if page.HasMore {
		group.Count = webui.Badge("There are more", webui.Neutral)
	}
	return group
}

// erasure says whether the customer can be erased, and gives the screen that action.
func (v *visit) erasure(s *screen, id string) (webui.Panel, error) {
	panel := webui.Panel{Title: "Personal data"}
	status, err := v.core.ErasureStatus(v.ctx, id)
	if err != nil {
		return panel, err
	}
	if e := status.Latest; e != nil {
		s.version = e.StartedAt.Format(time.RFC3339Nano)
		panel.Facts = []webui.Fact{
			fact("Erasure asked for", webui.Time(e.StartedAt).To(v.hrefOf(onramp.ResourceErasure, e.ID))),
			fact("Finished", cmp.Or(webui.Time(e.FinishedAt), webui.Text("Not yet"))),
		}
	}
	switch {
	case !v.may(httpapi.PermissionReadReviews): // an obstacle may be a review or a freeze
		panel.Empty = "Compliance can erase a customer's personal data on request."
	case len(status.Obstacles) == 0:
		panel.Empty = "Nothing of the customer's is open, owed or frozen, so compliance can erase their personal data."
	default:
		panel.Hint, panel.Table = "It cannot be erased until these are settled.", &webui.Table{Columns: columns("Resource", "Obstacle")}
		for _, o := range status.Obstacles {
			panel.Table.Add(webui.Text(nameOf(o.Type)).To(v.hrefOf(o.Type, o.ID)), webui.Text("It "+o.Reason))
		}
	}
	s.actions = []action{{
		Action: staff.EraseCustomer(), tone: webui.Danger, allowed: len(status.Obstacles) == 0,
		noteHint:    "Optional, such as a case number. Do not name the customer. The note is removed 30 days after the erasure.",
		consequence: "Erases this customer's names, addresses and metadata, and operators' notes about them. This cannot be undone.",
		advice:      "Amounts, ids, destinations and hashes stay, because the books need them. Backups and webhooks that were sent are out of reach.",
		done:        "The erasure has started.",
		fields:      []webui.Field{{Kind: webui.Checkbox, Name: "compliance", Label: "Also erase the notes on reviews and freezes", Hint: "They are compliance records."}},
		run: func(audit onramp.Audit) error {
			_, err := v.core.Erase(v.ctx, id, onramp.EraseParams{Audit: audit, ComplianceNotes: v.param("compliance") != ""})
			return err
		},
	}}
	return panel, nil
}
