package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

func cardOrderSummary(o cardorder.Order) summary {
	detail := "Physical card"
	if o.Virtual {
		detail = "Virtual card"
	}
	return summary{
		kind: onramp.ResourceCardOrder, id: o.ID, detail: detail, status: webui.CardOrderBadge(o.Status),
		amount: in(o.Payment.Asset)(o.Payment.AmountDue), customerID: o.CustomerID, createdAt: o.CreatedAt,
	}
}

func (v *visit) cardOrders() (screen, error) {
	return listing[cardorder.Order]{
		page: "card-orders", title: "Card orders", lead: "Orders for payment cards, which customers pay for on a blockchain.",
		empty: "There are no card orders yet. Each appears when a customer orders a card.",
		filters: []webui.Field{
			statusField(webui.CardOrderBadge, cardorder.StatusPendingTransaction, cardorder.StatusConfirmationRequired, cardorder.StatusReady,
				cardorder.StatusCardCreated, cardorder.StatusCancelled, cardorder.StatusFailedTransaction),
			customerField(),
		},
		columns: columns("Order", "Status", ">Price", ">Paid", "Card", "Customer", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[cardorder.Order], error) {
			return v.CardOrders.List(v.ctx, cardorder.ListParams{CustomerID: v.param("customer"), Status: cardorder.Status(v.param("status")), Paging: paging})
		},
		row: func(o cardorder.Order) []webui.Value {
			s := cardOrderSummary(o)
			return v.row(s, optional(o.AmountPaid, in(o.Payment.Asset)), webui.Text(s.detail))
		},
	}.screen(v)
}

func (v *visit) cardOrder() (screen, error) {
	o, s, err := open(v, v.CardOrders.Get, cardOrderSummary)
	if err != nil {
		return s, err
	}
	owed, err := v.CardOrders.Owed(v.ctx, o.ID)
	if err != nil {
		return s, err
	}
	s.Notices = append(s.Notices, contradiction("card issuer", o.Contradiction)...)
	details := []webui.Fact{
		fact("Customer", customerLink(o.CustomerID)), fact("Card", webui.Text(cardOrderSummary(o).detail)),
		fact("Name on the card", webui.Text(o.EmbossedName)), fact("Ships to", webui.Text(address(o.ShippingAddress))),
		fact("Pay to", webui.Code(o.Payment.Recipient)), fact("Payment hash", webui.Code(o.TransactionHash)), fact("Created", webui.Time(o.CreatedAt)),
	}
	if o.Card != nil {
		details = append(details, fact("Issuer's card id", webui.Code(o.Card.ID)))
	}
	payments, err := v.CardOrders.ListPayments(v.ctx, cardorder.PaymentListParams{OrderID: o.ID})
	if err != nil {
		return s, err
	}
	var linked []reference
	for _, p := range payments.Data {
		linked = append(linked, reference{onramp.ResourceCardPayment, p.ID})
	}
	s.Lead = cardOrderStory(o) + leftToDo(o, owed, payments.Data)
	v.compose(&s, cardPrice(o, owed), details, nil, linked...)

	allowed, err := v.CardOrders.Allowed(v.ctx, o.ID)
	paid := optional(o.AmountPaid, in(o.Payment.Asset)).String()
	s.actions = []action{{
		Action: staff.RefundCardOrder(), tone: webui.Danger, allowed: slices.Contains(allowed, cardorder.ActionRefund),
		consequence: "Cancels the order. What is left of the " + paid + " paid becomes owed to its sender.",
		advice:      "No money is sent by this step. Afterwards, record the return on the order's card payment.",
		done:        "The order is cancelled, and its payment is owed.", run: with(v, v.CardOrders.Refund, o.ID),
	}, {
		Action: staff.CancelCardOrder(), allowed: slices.Contains(allowed, cardorder.ActionCancel),
		consequence: fmt.Sprintf("Cancels the order for %s. Anything that is paid for it is owed to its sender.", in(o.Payment.Asset)(o.Payment.AmountDue)),
		done:        "The order is cancelled.", run: with(v, v.CardOrders.Cancel, o.ID),
	}}
	if o.AmountPaid == nil || o.AmountPaid.IsZero() {
		s.actions[0].consequence, s.actions[0].advice, s.actions[0].done = "Cancels the order. Nothing was paid, so nothing is owed.", "", "The order is cancelled."
	}
	return s, err
}

func cardOrderStory(o cardorder.Order) string {
	due, paid := in(o.Payment.Asset)(o.Payment.AmountDue), optional(o.AmountPaid, in(o.Payment.Asset))
	switch {
	case o.Status == cardorder.StatusPendingTransaction && o.TransactionHash != "":
		return fmt.Sprintf("The customer named an on-chain payment, but it has not been confirmed as covering the %s that is due.", due)
	case o.Status == cardorder.StatusPendingTransaction:
		return fmt.Sprintf("The customer ordered a card, and has yet to pay the %s that is due.", due)
	case o.Status == cardorder.StatusConfirmationRequired:
		return fmt.Sprintf("The customer paid %s, and has more to verify before the card can be made. If they cannot, an operator can refund the order.", paid)
	case o.Status == cardorder.StatusReady:
		return fmt.Sprintf("The customer paid %s and passed every check. They can now have the card made.", paid)
	case o.Status == cardorder.StatusFailedTransaction:
		return "The customer's on-chain payment reverted, so no money arrived. They need a new order."
	case o.Status == cardorder.StatusCancelled && o.RefundDue != nil:
		return fmt.Sprintf("The order was cancelled after it was paid, and %s became owed.", in(o.Payment.Asset)(*o.RefundDue))
	case o.Status == cardorder.StatusCancelled:
		return "The order was cancelled before any payment was confirmed."
	case o.Card != nil && !o.Card.Active:
		return "The card has been made. The customer activates it when it arrives."
	}
	return "The card has been made, and is active."
}

// leftToDo says what of an order's payments has yet to go back to their senders.
func leftToDo(o cardorder.Order, owed onramp.Amount, payments []cardorder.CardPayment) (story string) {
	var unsent onramp.Amount
	for _, p := range payments {
		unsent.Decimal = unsent.Add(unsentOf(p).Decimal)
	}
	if owed.IsPositive() {
		story = fmt.Sprintf(" Of what was sent for this order, %s is owed back: see its card payments.", in(o.Payment.Asset)(owed))
	}
	if unsent.IsPositive() {
		story += fmt.Sprintf(" A return of %s is recorded, and has yet to be sent.", in(o.Payment.Asset)(unsent))
	}
	if story == "" && (o.Status == cardorder.StatusCancelled || o.Card != nil && o.Card.Active) {
		return " There is nothing more to do."
	}
	return story
}

func cardPrice(o cardorder.Order, owed onramp.Amount) webui.Panel {
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Card"), in(o.Payment.Asset)(o.TotalAmount))
	if !o.TotalDiscount.IsZero() {
		table.Add(webui.Text("Coupon").With(o.CouponCode), webui.Money(o.TotalDiscount.Neg(), o.Payment.Asset))
	}
	table.AddTotal(webui.Text("Due"), in(o.Payment.Asset)(o.Payment.AmountDue))
	if o.AmountPaid != nil {
		table.Add(webui.Text("Paid"), in(o.Payment.Asset)(*o.AmountPaid))
	}
	if owed.IsPositive() {
		table.AddTotal(webui.Text("Owed back"), in(o.Payment.Asset)(owed))
	}
	return webui.Panel{Title: "Price", Table: table}
}

func address(a *onramp.Address) string {
	if a == nil {
		return ""
	}
	lines := []string{a.Address1, a.Address2, strings.TrimSpace(a.PostalCode + " " + a.City), a.State, a.Country}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), ", ")
}
