package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction"
)

func transactionStory(t transaction.Transaction) string {
	p := transactionPurchase(t)
	paid, delivery, failure := "The customer paid "+p.paid().String(), p.delivery(), aside(whyFailed(t))
	switch stage := stageOf(t); {
	case stage == stageCompleted:
		return paid + ". " + completionStory(t)
	case t.Frozen && stage == transaction.SubStatusUnderReview:
		return fmt.Sprintf("%s. The delivery of %s was held, because %s.", paid, delivery, whyHeld(t)+aside(t.ReviewReason))
	case t.Frozen:
		return fmt.Sprintf("%s, and the purchase failed%s. The shop must not pay the refund.", paid, failure)
	case stage == transaction.SubStatusUnderReview:
		return fmt.Sprintf("%s. The delivery of %s waits for compliance, because %s. Do not tell the customer about the review.", paid, delivery, whyHeld(t)+aside(t.ReviewReason))
	case stage == transaction.SubStatusRefundPending && (t.VoidRefused || t.RefundWarning != ""):
		return fmt.Sprintf("%s, and the purchase failed%s. The whole amount is owed in cash, unless they have had it already.", paid, failure)
	case stage == transaction.SubStatusRefundPending:
		return fmt.Sprintf("%s, and the purchase failed%s. The whole amount is owed in cash. An operator confirms the refund, and the shop then pays it.", paid, failure)
	case stage == transaction.SubStatusRefundCompleted:
		return fmt.Sprintf("%s, and the purchase failed%s. The refund of the whole amount is confirmed, for the shop to pay.", paid, failure)
	case t.Paused:
		return fmt.Sprintf("%s. The pause of all deliveries holds back %s, until an operator resumes them.", paid, delivery)
	case t.LastError != "":
		return fmt.Sprintf("%s. The last attempt to send %s got no answer. It is tried again until the outcome is known.", paid, delivery)
	}
	return fmt.Sprintf("%s. The delivery of %s is under way.", paid, delivery)
}

func completionStory(t transaction.Transaction) string {
	p := transactionPurchase(t)
	story := "The deliverer sent " + p.delivery() + "."
	if t.Sent != nil {
		story = fmt.Sprintf("The price was %s, and the deliverer sent %s.", p.bought(), delivery(webui.Money(t.Sent.Amount, cmp.Or(t.Sent.Asset, p.destination.Asset)), p.destination))
	}
	switch {
	case t.RefundPaid:
		return story + " It had reported a failure first, and the customer got the refund as well, which is a loss."
	case t.DeliveredAfterFailure:
		return story + " It had reported a failure first, but no refund is owed."
	case t.Sent != nil || t.VoidRefused || t.Contradiction != nil:
		return story
	}
	return story + " There is nothing more to do."
}

func transactionWarnings(t transaction.Transaction) (warnings []webui.Notice) {
	if c := t.Contradiction; c != nil {
		warnings = contradiction(strings.ToLower(webui.Words(c.Provider)), laterAnswer(c.Outcome)+aside(c.TxHash))
	}
	warnings = append(warnings, voidWarning(t.VoidRefused, false)...)
	if t.RefundWarning != "" && len(warnings) == 0 {
		warnings = append(warnings, webui.Notice{Tone: webui.Warning, Title: "Check before any refund.", Text: webui.Capital(t.RefundWarning) + "."})
	}
	if t.Paused {
		warnings = append(warnings, webui.Notice{
			Tone: webui.Warning, Title: "Deliveries are paused.", Link: webui.Link{Label: "See the pause", Href: pauseLink(onramp.PauseDeliveries).Href},
		})
	}
	return warnings
}

func laterAnswer[T ~string](outcome T) string {
	return "it later answered “" + strings.ToLower(webui.Words(outcome)) + "”"
}

func whyHeld(t transaction.Transaction) string {
	return cmp.Or(map[transaction.ReviewCause]string{
		transaction.ReviewByKYC:       "the customer no longer passes KYC",
		transaction.ReviewByOperator:  "a member of staff held it",
		transaction.ReviewByVoid:      "the till tried to void the payment",
		transaction.ReviewByInitiator: "the initiator gave two outcomes",
		transaction.ReviewByDeliverer: "the deliverer asked for a review",
	}[t.ReviewCause], "the screener held it")
}

// aside puts a provider's own words in brackets, if there are any.
func aside(words string) string {
	if words == "" {
		return ""
	}
	return " (" + words + ")"
}

// transactionDetail is what holds a transaction up or, if nothing does, what it delivers.
func transactionDetail(t transaction.Transaction) string {
	switch {
	case t.SubStatus == transaction.SubStatusUnderReview:
		return webui.Capital(whyHeld(t))
	case t.Contradiction != nil:
		return "The provider changed its answer: " + laterAnswer(t.Contradiction.Outcome)
	case t.Failure != nil:
		return cmp.Or(whyFailed(t), "Not delivered")
	case t.Paused:
		return "Held by the pause of deliveries"
	case t.LastError != "":
		return "A provider gave no answer"
	}
	return transactionPurchase(t).delivery()
}

// whyFailed is empty if the transaction has not failed, or the caller may not know why.
func whyFailed(t transaction.Transaction) string {
	if t.Failure == nil || t.Failure.Code == transaction.FailureNotDelivered {
		return ""
	}
	return strings.TrimSuffix(cmp.Or(t.Failure.Message, strings.ToLower(webui.Words(t.Failure.Code))), ".")
}
