package console

import (
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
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
		return "Overpaid by " + in(p.Asset)(p.Owed).String()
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
		amount:     in(p.Asset)(p.Amount),
		shares:     map[onramp.Queue]webui.Value{onramp.QueueCardMoneyOwed: in(p.Asset)(p.Owed), onramp.QueueCardReturnsUnsent: in(p.Asset)(unsentOf(p))},
		customerID: p.CustomerID, createdAt: p.CreatedAt,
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
			return v.row(cardPaymentSummary(p), in(p.Asset)(p.Owed), webui.Text(whyUnused(p)))
		},
	}.screen(v)
}

func (v *visit) cardPayment() (screen, error) {
	p, s, err := open(v, v.CardOrders.GetPayment, cardPaymentSummary)
	if err != nil {
		return s, err
	}
	if s.Lead = cardPaymentStory(p); unsentOf(p).IsPositive() {
		s.Lead += fmt.Sprintf(" A return of %s has yet to be sent.", in(p.Asset)(unsentOf(p)))
	}
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Applied to an order"), in(p.Asset)(p.Applied))
	table.Add(webui.Text("Owed to the sender"), in(p.Asset)(p.Owed))
	table.Add(webui.Text("Returned"), in(p.Asset)(p.Returned))
	table.AddTotal(webui.Text("Received"), in(p.Asset)(p.Amount))
	v.compose(&s, webui.Panel{Title: "Where the money is", Table: table}, []webui.Fact{
		fact("Customer", customerLink(p.CustomerID)), fact("Sender", webui.Code(p.Sender)), fact("Hash", webui.Code(p.TransactionHash)),
		fact("Token", webui.Code(p.Token).With(fmt.Sprint("Chain ", p.ChainID))), fact("Refund hash", webui.Code(p.RefundTransactionHash)),
		fact("Seen", webui.Time(p.CreatedAt)),
	}, nil, reference{onramp.ResourceCardOrder, p.OrderID})
	s.Main = present(slices.Insert(s.Main, 1, v.returnsOf(p))...)
	s.subject = append(s.subject, fact("Sender", webui.Code(p.Sender)))

	s.actions, err = v.cardPaymentActions(p)
	return s, err
}

// returnsOf lists what has gone back to the sender, or is to.
func (v *visit) returnsOf(p cardorder.CardPayment) webui.Panel {
	if len(p.Returns) == 0 {
		return webui.Panel{}
	}
	tones := map[cardorder.ReturnStatus]webui.Tone{
		cardorder.ReturnUnsent: webui.Warning, cardorder.ReturnSending: webui.Busy, cardorder.ReturnSent: webui.Good, cardorder.ReturnFailed: webui.Danger,
	}
	table := &webui.Table{Columns: columns("Recorded", "Status", "Hash", "Payout", ">Amount")}
	for _, r := range p.Returns {
		table.Add(webui.Time(r.CreatedAt), webui.Badge(webui.Words(r.Status), tones[r.Status]), webui.ID(r.TransactionHash), v.link(onramp.ResourcePayout, r.PayoutID), in(p.Asset)(r.Amount))
	}
	return webui.Panel{Title: "Returns", Table: table}
}

// unsentOf sums the returns that are recorded, and have not reached the sender.
func unsentOf(p cardorder.CardPayment) (sum onramp.Amount) {
	for _, r := range p.Returns {
		if r.Status == cardorder.ReturnUnsent || r.Status == cardorder.ReturnSending {
			sum.Decimal = sum.Add(r.Amount.Decimal)
		}
	}
	return sum
}

func senderOf(p cardorder.CardPayment) string {
	if p.Sender == "" {
		return "its sender"
	}
	return webui.Shorten(p.Sender)
}

func cardPaymentStory(p cardorder.CardPayment) string {
	arrived := fmt.Sprintf("A payment of %s arrived from %s", in(p.Asset)(p.Amount), senderOf(p))
	switch {
	case p.Status == cardorder.PaymentApplied && p.Owed.IsPositive():
		return fmt.Sprintf("%s, and paid for a card order. It was %s too much, which is owed to the sender.", arrived, in(p.Asset)(p.Owed))
	case p.Status == cardorder.PaymentApplied:
		return arrived + ", and paid for a card order. Nothing is left to return."
	case p.Status == cardorder.PaymentReturned && !p.Owed.IsPositive():
		return arrived + ", and an operator has recorded its return. It can never pay for an order."
	}
	return fmt.Sprintf("%s, and pays for nothing. %s. So %s is owed to the sender.", arrived, whyUnused(p), in(p.Asset)(p.Owed))
}
