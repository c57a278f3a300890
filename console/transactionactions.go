package console

import (
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction"
)

func (v *visit) transactionActions(t transaction.Transaction) ([]action, error) {
	allowed, err := v.Transactions.Allowed(v.ctx, t.ID)
	allows := func(a transaction.Action) bool { return slices.Contains(allowed, a) }
	return slices.Concat(v.reviewActions(t, allows), v.deliveryActions(t, allows), v.freezeActions(t, allows)), err
}

func (v *visit) reviewActions(t transaction.Transaction, allows func(transaction.Action) bool) []action {
	cash, delivery := transactionPurchase(t).paid(), transactionPurchase(t).delivery()
	approve := action{
		Action: staff.ApproveTransaction(), tone: webui.Primary, allowed: allows(transaction.ActionApprove), queue: onramp.QueueReviews,
		consequence: "Sends " + delivery + ".", advice: "Crypto that has been sent cannot be taken back.",
		done: "The review is approved.", run: with(v, v.Transactions.Approve, t.ID),
	}
	if t.VoidRefused && t.ReviewCause != transaction.ReviewByVoid {
		approve.override = "The payment was voided or reversed, so the shop may have handed the cash back."
	}
	switch {
	case t.DeliveryCancelled:
		approve.consequence, approve.advice = fmt.Sprintf("Ends the review. The delivery has been cancelled, so %s becomes owed to the customer.", cash), ""
	case allows(transaction.ActionApprove) && v.deliveriesPaused():
		approve.advice += " " + heldByPause
	}
	return []action{approve, {
		Action: staff.RejectTransaction(), tone: webui.Danger, allowed: allows(transaction.ActionReject), queue: onramp.QueueReviews,
		consequence: fmt.Sprintf("Fails the purchase. No crypto is sent, and the customer is told to collect %s at the shop.", cash),
		advice:      "If the money must not go back to the customer, as after a sanctions hit, freeze it instead.",
		done:        fmt.Sprintf("The purchase is rejected, and %s is owed.", cash), run: with(v, v.Transactions.Reject, t.ID),
	}, {
		Action: staff.HoldTransaction(), allowed: allows(transaction.ActionHold),
		consequence: "Holds back " + delivery + " until the review ends.", advice: "A delivery that is already under way may still complete.",
		done: "The transaction is under review.", run: with(v, v.Transactions.Hold, t.ID),
	}}
}

func (v *visit) deliveryActions(t transaction.Transaction, allows func(transaction.Action) bool) []action {
	cash, delivery := transactionPurchase(t).paid(), transactionPurchase(t).delivery()
	retry := retrying(delivery, t.Paused, action{
		Action: staff.RetryTransaction(), allowed: allows(transaction.ActionRetry), queue: onramp.QueueLateDeliveries, run: with(v, v.Transactions.Retry, t.ID),
	})
	if t.LastError != "" {
		retry.queue = onramp.QueueFailingProviders
	}
	refund := action{
		Action: staff.CompleteRefund(), tone: webui.Primary, allowed: allows(transaction.ActionCompleteRefund), queue: onramp.QueueRefundsOwed,
		consequence: fmt.Sprintf("Records that %s goes back to the customer in cash.", cash), advice: recordFirst, override: t.RefundWarning,
		done: fmt.Sprintf("The refund of %s is recorded. The shop may now pay it.", cash), run: with(v, v.Transactions.CompleteRefund, t.ID),
	}
	if t.VoidRefused {
		refund.done = fmt.Sprintf("The refund of %s is recorded. The shop may have paid it already, so check before it pays.", cash)
	}
	return []action{refund, retry, v.resolveContradiction(t, allows(transaction.ActionResolveContradiction)), reassigning(delivery, t.Deliverer, action{
		Action: staff.ReassignTransaction(), allowed: allows(transaction.ActionReassign), run: with(v, v.Transactions.Reassign, t.ID),
	})}
}

func (v *visit) resolveContradiction(t transaction.Transaction, allowed bool) action {
	a := action{
		Action: staff.ResolveContradiction(), tone: webui.Primary, allowed: allowed, queue: onramp.QueueContradictions,
		consequence: "Records that the crypto did go out, and takes the purchase out of the queue.", done: "The contradiction is resolved.",
	}
	asked := !t.RefundPaid && (t.DeliveredAfterFailure || t.Status == transaction.StatusFailed)
	if asked {
		a.advice = fmt.Sprintf("Ask the network whether the shop paid the refund too. If it did, %s is booked as a loss.", transactionPurchase(t).paid())
		a.fields = []webui.Field{{Name: "refund", Label: "Did the shop pay the refund?", Options: []webui.Option{
			{Label: "Choose an answer"}, {Value: "no", Label: "No, it did not"}, {Value: "yes", Label: "Yes, the customer got both"},
		}}}
	}
	a.run = func(audit onramp.Audit) error {
		if asked && v.param("refund") == "" {
			return mistyped("Say whether the shop paid the refund.")
		}
		_, err := v.Transactions.ResolveContradiction(v.ctx, t.ID, transaction.Resolution{RefundPaid: t.RefundPaid || v.param("refund") == "yes"}, audit)
		return err
	}
	return a
}

func (v *visit) freezeActions(t transaction.Transaction, allows func(transaction.Action) bool) []action {
	cash := transactionPurchase(t).paid()
	actions := freezing(cash,
		action{Action: staff.FreezeTransaction(), allowed: allows(transaction.ActionFreeze), run: with(v, v.Transactions.Freeze, t.ID)},
		action{Action: staff.UnfreezeTransaction(), allowed: allows(transaction.ActionUnfreeze), run: with(v, v.Transactions.Unfreeze, t.ID)},
	)
	if freeze := &actions[0]; t.SubStatus == transaction.SubStatusUnderReview {
		freeze.queue = onramp.QueueReviews
		if t.Deliverer != "" && !t.DeliveryCancelled {
			freeze.consequence += fmt.Sprintf(" This also cancels the purchase for good: after the freeze, %s can only be refunded.", cash)
		}
	}
	return actions
}
