package console

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

func (v *visit) cardPaymentActions(p cardorder.CardPayment) ([]action, error) {
	allowed, err := v.CardOrders.AllowedForPayment(v.ctx, p.ID)
	allows := func(a cardorder.PaymentAction) bool { return slices.Contains(allowed, a) }
	return append([]action{v.returnCardPayment(p, allows(cardorder.PaymentActionReturn)), v.recordRefund(p, allows(cardorder.PaymentActionRecordRefund)), {
		Action: staff.ApplyCardPayment(), allowed: allows(cardorder.PaymentActionApply), queue: onramp.QueueCardMoneyOwed,
		done: "The payment is applied to the order.", prepare: func(a *action) error { return v.previewOrder(a, p) },
	}}, freezing(in(p.Asset)(p.Owed),
		action{Action: staff.FreezeCardPayment(), allowed: allows(cardorder.PaymentActionFreeze), run: with(v, v.CardOrders.FreezePayment, p.ID)},
		action{Action: staff.UnfreezeCardPayment(), allowed: allows(cardorder.PaymentActionUnfreeze), run: with(v, v.CardOrders.UnfreezePayment, p.ID)},
	)...), err
}

func (v *visit) returnCardPayment(p cardorder.CardPayment, allowed bool) action {
	owed := in(p.Asset)(p.Owed)
	a := action{
		Action: staff.ReturnCardPayment(), tone: webui.Primary, allowed: allowed, queue: onramp.QueueCardMoneyOwed,
		consequence: fmt.Sprintf("Records that %s goes back to %s. That money can then never pay for an order.", owed, senderOf(p)),
		advice:      "Record the return first. Then send the money from the treasury, and record its hash.",
		done:        fmt.Sprintf("The return of %s is recorded. Now send it, and record its hash.", owed),
		run: func(audit onramp.Audit) error {
			_, err := v.CardOrders.ReturnPayment(v.ctx, p.ID, cardorder.ReturnPaymentParams{Audit: audit})
			return err
		},
	}
	a.prepare = func(a *action) error { return v.offerToSend(a, p) }
	if p.NeedsOverride {
		a.override = "This payment may have been refunded by hand already, or may have bought a card. Check the treasury's transfers and the order."
	}
	return a
}

// offerToSend lets the operator have a return sent as a payout, if it can be.
func (v *visit) offerToSend(a *action, p cardorder.CardPayment) error {
	// Whether it can be may have changed since the form was drawn, and the form says what was confirmed.
	if err := v.CardOrders.CanSend(v.ctx, p.ID); err != nil && v.param("how") == "payout" {
		return err
	} else if err != nil || v.posted() && v.param("how") == "" {
		return nil //nolint:nilerr // the return is then sent by hand
	}
	how := webui.Field{Name: "how", Label: "Who sends the money?", Value: cmp.Or(v.param("how"), "payout"), Options: []webui.Option{
		{Value: "payout", Label: "The library, as a payout"}, {Value: "hand", Label: "I do, from the treasury"},
	}}
	if a.preview, a.choices = "Show what happens", []webui.Field{how}; how.Value != "payout" {
		return nil
	}
	owed := in(p.Asset)(p.Owed)
	a.consequence, a.advice = fmt.Sprintf("Sends %s back to %s.", owed, senderOf(p)), "Do not send it by hand as well. Crypto that has been sent cannot be taken back."
	a.done = fmt.Sprintf("The return of %s is on its way, as a payout.", owed)
	a.run = func(audit onramp.Audit) error {
		_, err := v.CardOrders.ReturnPayment(v.ctx, p.ID, cardorder.ReturnPaymentParams{Send: true, Audit: audit})
		return err
	}
	return nil
}

func (v *visit) recordRefund(p cardorder.CardPayment, allowed bool) action {
	a := action{
		Action: staff.RecordCardRefund(), allowed: allowed, queue: onramp.QueueCardReturnsUnsent, done: "The refund is recorded as sent.",
		consequence: "Corrects the hash of the latest refund.", override: "That refund has been recorded as sent already.",
		fields: []webui.Field{{Name: "hash", Label: "The refund's transaction hash", Hint: "Leave it empty only if the sender was repaid in another way."}},
		run: func(audit onramp.Audit) error {
			_, err := v.CardOrders.RecordRefund(v.ctx, p.ID, cardorder.RecordRefundParams{RefundTransactionHash: v.param("hash"), Audit: audit})
			return err
		},
	}
	if i := slices.IndexFunc(p.Returns, func(r cardorder.Return) bool { return r.Status == cardorder.ReturnUnsent }); i >= 0 {
		a.tone, a.override = webui.Primary, ""
		a.consequence = fmt.Sprintf("Records that %s has been sent back to %s.", in(p.Asset)(p.Returns[i].Amount), senderOf(p))
	}
	return a
}

// previewOrder shows whose order a payment would pay for.
func (v *visit) previewOrder(a *action, p cardorder.CardPayment) error {
	id := v.param("order")
	a.preview, a.choices = "Show the order", []webui.Field{{
		Name: "order", Label: "Card order id", Value: id, Hint: "An order that awaits payment, and that this amount covers.", Required: true,
	}}
	if id == "" {
		return nil
	}
	o, err := v.CardOrders.Get(v.ctx, id)
	if err != nil {
		return err
	}
	order := cardOrderSummary(o)
	a.consequence = fmt.Sprintf("Pays for an order of %s with this %s. Any excess stays owed to the sender.", order.amount, in(p.Asset)(p.Owed))
	a.particulars = []webui.Fact{fact("The order's customer", webui.Code(o.CustomerID)), fact("The order's status", order.status)}
	a.run = func(audit onramp.Audit) error {
		_, err := v.CardOrders.ApplyPayment(v.ctx, p.ID, cardorder.ApplyPaymentParams{OrderID: o.ID, Audit: audit})
		return err
	}
	return nil
}
