package console

import (
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

func cardPaymentBadge(status cardorder.PaymentStatus) webui.Value {
	tones := map[cardorder.PaymentStatus]webui.Tone{cardorder.PaymentApplied: webui.Good, cardorder.PaymentUnapplied: webui.Warning}
	return webui.Badge(webui.Words(status), tones[status])
}

// whyUnused says why no order used a payment, or all of it.
func whyUnused(p cardorder.CardPayment) string {
	switch {
	case p.Status == cardorder.PaymentApplied && p.Owed.IsPositive():
		return "Overpaid by " + euros(p.Owed).String()
	case p.Reason == cardorder.PaymentReasonInsufficient:
		return "Too little for its order"
	case p.Reason == cardorder.PaymentReasonSenderMismatch:
		return "Sent from a wallet that is not the customer's"
	case p.Reason == cardorder.PaymentReasonOrderClosed:
		return "Its order is closed"
	case p.Reason == cardorder.PaymentReasonUnclaimed:
		return "No order claimed it"
	}
	return webui.Words(p.Reason)
}

func cardPaymentSummary(p cardorder.CardPayment) summary {
	return summary{
		kind: onramp.ResourceCardPayment, id: p.ID, detail: whyUnused(p), status: cardPaymentBadge(p.Status), frozen: p.Frozen,
		amount: euros(p.Amount), owed: euros(p.Owed), customerID: p.CustomerID, createdAt: p.CreatedAt,
	}
}

func (v *visit) cardPayments() (screen, error) {
	return listing[cardorder.CardPayment]{
		page: "card-payments", title: "Card payments", lead: "Every on-chain payment that reached the address for card orders, used or not.",
		empty: "There are no card payments yet. Each appears when it is final on its chain.",
		filters: []webui.Field{
			statusField(cardPaymentBadge, cardorder.PaymentApplied, cardorder.PaymentUnapplied, cardorder.PaymentReturned), customerField(),
		},
		columns: columns("Payment", "Status", ">Amount", ">Owed", "Reason", "Customer", ">Seen"),
		fetch: func(paging onramp.Paging) (onramp.Page[cardorder.CardPayment], error) {
			return v.CardOrders.ListPayments(v.ctx, cardorder.PaymentListParams{
				CustomerID: v.param("customer"), Status: cardorder.PaymentStatus(v.param("status")), Paging: paging,
			})
		},
		row: func(p cardorder.CardPayment) []webui.Value {
			return v.row(cardPaymentSummary(p), euros(p.Owed), webui.Text(whyUnused(p)))
		},
	}.screen(v)
}

func (v *visit) cardPayment() (screen, error) {
	p, s, err := open(v, v.CardOrders.GetPayment, cardPaymentSummary)
	if err != nil {
		return s, err
	}
	s.Lead = cardPaymentStory(p)
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Applied to an order"), euros(p.Applied))
	table.Add(webui.Text("Owed to the sender"), euros(p.Owed))
	table.Add(webui.Text("Returned"), euros(p.Returned))
	table.AddTotal(webui.Text("Received"), euros(p.Amount))
	v.compose(&s, webui.Panel{Title: "Where the money is", Table: table}, []webui.Fact{
		fact("Customer", customerLink(p.CustomerID)), fact("Sender", webui.Code(p.Sender)), fact("Hash", webui.Code(p.TransactionHash)),
		fact("Token", webui.Code(p.Token).With(fmt.Sprint("Chain ", p.ChainID))), fact("Refund hash", webui.Code(p.RefundTransactionHash)),
		fact("Seen", webui.Time(p.CreatedAt)),
	}, nil, reference{onramp.ResourceCardOrder, p.OrderID})
	s.subject = append(s.subject, fact("Sender", webui.Code(p.Sender)))

	allowed, err := v.CardOrders.AllowedForPayment(v.ctx, p.ID)
	owed := euros(p.Owed)
	refund := action{
		Action: staff.ReturnCardPayment(), tone: webui.Primary, allowed: slices.Contains(allowed, cardorder.PaymentActionReturn),
		consequence: fmt.Sprintf("Records that %s goes back to %s. That money can then never pay for an order.", owed, senderOf(p)),
		advice:      "No money is sent by this step. Record the return first, and send the money from the treasury afterwards.",
		done:        fmt.Sprintf("The return of %s is recorded. Send the money now, if you have not.", owed),
		fields:      []webui.Field{{Name: "hash", Label: "The refund's transaction hash", Hint: "Optional."}},
		run: func(audit onramp.Audit) error {
			_, err := v.CardOrders.ReturnPayment(v.ctx, p.ID, cardorder.ReturnPaymentParams{RefundTransactionHash: v.param("hash"), Audit: audit})
			return err
		},
	}
	if p.NeedsOverride {
		refund.override = "This payment may have been refunded by hand already, or may have bought a card. Check the treasury's transfers and the order."
	}
	s.actions = append([]action{refund, {
		Action: staff.ApplyCardPayment(), allowed: slices.Contains(allowed, cardorder.PaymentActionApply),
		consequence: fmt.Sprintf("Pays for the order below with this %s. Any excess stays owed to the sender.", owed),
		done:        "The payment is applied to the order.",
		fields:      []webui.Field{{Name: "order", Label: "Card order id", Hint: "An order that awaits payment, and that this amount covers.", Required: true}},
		run: func(audit onramp.Audit) error {
			_, err := v.CardOrders.ApplyPayment(v.ctx, p.ID, cardorder.ApplyPaymentParams{OrderID: v.param("order"), Audit: audit})
			return err
		},
	}}, freezing(owed,
		action{Action: staff.FreezeCardPayment(), allowed: slices.Contains(allowed, cardorder.PaymentActionFreeze), run: with(v, v.CardOrders.FreezePayment, p.ID)},
		action{Action: staff.UnfreezeCardPayment(), allowed: slices.Contains(allowed, cardorder.PaymentActionUnfreeze), run: with(v, v.CardOrders.UnfreezePayment, p.ID)},
	)...)
	return s, err
}

func senderOf(p cardorder.CardPayment) string {
	if p.Sender == "" {
		return "its sender"
	}
	return webui.Shorten(p.Sender)
}

func cardPaymentStory(p cardorder.CardPayment) string {
	arrived := fmt.Sprintf("A payment of %s arrived from %s", euros(p.Amount), senderOf(p))
	switch {
	case p.Status == cardorder.PaymentApplied && p.Owed.IsPositive():
		return fmt.Sprintf("%s, and paid for a card order. It was %s too much, which an operator can return.", arrived, euros(p.Owed))
	case p.Status == cardorder.PaymentApplied:
		return arrived + ", and paid for a card order. Nothing is owed."
	case p.Status == cardorder.PaymentReturned:
		return arrived + ", and an operator has recorded its return. It can never pay for an order."
	}
	return fmt.Sprintf("%s, and pays for nothing. %s. So %s is owed to the sender.", arrived, whyUnused(p), euros(p.Owed))
}
