package console

import (
	"fmt"
	"slices"

	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction"
)

func (v *visit) transactionActions(t transaction.Transaction) ([]action, error) {
	service := v.Transactions
	allowed, err := service.Allowed(v.ctx, t.ID)
	allows := func(a transaction.Action) bool { return slices.Contains(allowed, a) }
	cash, delivery := transactionPurchase(t).paid(), transactionPurchase(t).delivery()

	approve := action{
		Action: staff.ApproveTransaction(), tone: webui.Primary, allowed: allows(transaction.ActionApprove),
		consequence: "Sends " + delivery + ".", advice: "Crypto that has been sent cannot be taken back.",
		done: "The review is approved.", run: with(v, service.Approve, t.ID),
	}
	if t.VoidRefused {
		approve.advice = "The till tried to void this payment. Check that the shop still has the cash, as crypto cannot be taken back."
	}
	if t.DeliveryCancelled {
		approve.consequence = fmt.Sprintf("Ends the review. The delivery has been cancelled, so %s becomes owed to the customer.", cash)
		approve.advice = ""
	}
	refund := action{
		Action: staff.CompleteRefund(), tone: webui.Primary, allowed: allows(transaction.ActionCompleteRefund),
		consequence: fmt.Sprintf("Records that the shop has handed %s back to the customer.", cash), advice: "No money is sent by this step.",
		done: fmt.Sprintf("The refund of %s is recorded.", cash), run: with(v, service.CompleteRefund, t.ID),
	}
	if t.Contradiction != nil {
		refund.override = "The deliverer gave two outcomes, so the customer may have the crypto too."
	}
	return append([]action{approve, {
		Action: staff.RejectTransaction(), tone: webui.Danger, allowed: allows(transaction.ActionReject),
		consequence: fmt.Sprintf("Fails the purchase. No crypto is sent, and the customer is told to collect %s at the shop.", cash),
		advice:      "If the money must not go back to the customer, as after a sanctions hit, freeze it instead.",
		done:        fmt.Sprintf("The purchase is rejected, and %s is owed.", cash), run: with(v, service.Reject, t.ID),
	}, refund, {
		Action: staff.RetryTransaction(), tone: webui.Primary, allowed: allows(transaction.ActionRetry),
		consequence: "Tries at once to send " + delivery + ".", advice: "Every attempt uses the same key, so the customer is not paid twice.",
		done: "The next attempt is due now.", run: with(v, service.Retry, t.ID),
	}, {
		Action: staff.HoldTransaction(), allowed: allows(transaction.ActionHold),
		consequence: "Holds back " + delivery + " until the review ends.", advice: "A delivery that is already under way may still complete.",
		done: "The transaction is under review.", run: with(v, service.Hold, t.ID),
	}}, freezing(cash,
		action{Action: staff.FreezeTransaction(), allowed: allows(transaction.ActionFreeze), run: with(v, service.Freeze, t.ID)},
		action{Action: staff.UnfreezeTransaction(), allowed: allows(transaction.ActionUnfreeze), run: with(v, service.Unfreeze, t.ID)},
	)...), err
}
