package console

import (
	"cmp"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/ids"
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
		panel.Empty = "This customer has no purchases or orders. Check that the id is whole."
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

// erasure shows the customer's latest erasure, and gives the screen that action.
// Finding what stands in its way reads all of the customer's records, so that waits
// until someone asks.
func (v *visit) erasure(s *screen, id string) (webui.Panel, error) {
	panel := webui.Panel{Title: "Personal data", Empty: "Compliance can erase a customer's personal data on request, once nothing of theirs is open or owed."}
	if err := v.readHistory(s, ids.Erasure.Derive(id)); err != nil {
		return panel, err
	}
	if len(s.history.Data) > 0 {
		e, err := onramp.EventData[onramp.Erasure](s.history.Data[0])
		if err != nil {
			return panel, err
		}
		panel.Empty, panel.Facts = "", []webui.Fact{
			fact("Erasure asked for", webui.Time(e.StartedAt).To(v.hrefOf(onramp.ResourceErasure, e.ID))),
			fact("Finished", cmp.Or(webui.Time(e.FinishedAt), webui.Text("Not yet"))),
		}
	}
	s.actions = []action{{
		Action: staff.EraseCustomer(), tone: webui.Danger, allowed: true, done: "The erasure has started.",
		noteHint: "Give a case number, and do not name the customer. The note is removed 30 days after the erasure.",
		fields:   []webui.Field{{Kind: webui.Checkbox, Name: "compliance", Label: "Also erase the notes on reviews and freezes", Hint: "They are compliance records."}},
		prepare:  func(a *action) error { return v.prepareErasure(a, id) },
	}}
	return panel, nil
}

func (v *visit) prepareErasure(a *action, id string) error {
	status, err := v.core.ErasureStatus(v.ctx, id)
	if err != nil {
		return err
	}
	if len(status.Obstacles) > 0 {
		a.table = &webui.Table{Columns: columns("Resource", "Obstacle")}
		for _, o := range status.Obstacles {
			a.table.Add(webui.Text(nameOf(o.Type)).To(v.hrefOf(o.Type, o.ID)), webui.Text("It "+webui.Plain(o.Reason)))
		}
		a.advice = "This customer cannot be erased until each of these is settled."
		if v.posted() {
			return v.askAgain("Something of the customer's was opened after you opened the page.")
		}
		return nil
	}
	a.consequence = "Erases this customer's names, addresses and metadata, and operators' notes about them. This cannot be undone."
	a.advice = "Amounts, ids, destinations and hashes stay, because the books need them. Backups and webhooks that were sent are out of reach."
	a.run = func(audit onramp.Audit) error {
		_, err := v.core.Erase(v.ctx, id, onramp.EraseParams{Audit: audit, ComplianceNotes: v.param("compliance") != ""})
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
		panel.Table.Add(webui.Text(network), cmp.Or(optional(room.Amount, in(room.Currency)), webui.Text("No limit")))
	}
	return panel, nil
}
