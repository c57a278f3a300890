package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction"
)

func transactionStory(t transaction.Transaction) string {
	paid, delivery := "The customer paid "+transactionPurchase(t).paid().String(), transactionPurchase(t).delivery()
	failure := aside(whyFailed(t))
	switch stageOf(t) {
	case stageCompleted:
		return fmt.Sprintf("%s, and the deliverer sent %s. There is nothing more to do.", paid, delivery)
	case transaction.SubStatusUnderReview:
		return fmt.Sprintf("%s. The delivery of %s waits for compliance, because %s. Do not tell the customer about the review.", paid, delivery, whyHeld(t)+aside(t.ReviewReason))
	case transaction.SubStatusRefundPending:
		return fmt.Sprintf("%s, and the purchase failed%s. The whole amount is owed in cash at the shop, and an operator confirms when it has been paid.", paid, failure)
	case transaction.SubStatusRefundCompleted:
		return fmt.Sprintf("%s, and the purchase failed%s. The shop has refunded the whole amount.", paid, failure)
	}
	if t.LastError != "" {
		return fmt.Sprintf("%s. The last attempt to send %s got no answer. It is tried again until the outcome is known.", paid, delivery)
	}
	return fmt.Sprintf("%s. The delivery of %s is under way.", paid, delivery)
}

func whyHeld(t transaction.Transaction) string {
	return cmp.Or(map[transaction.ReviewCause]string{
		transaction.ReviewByKYC:       "the customer no longer passes KYC",
		transaction.ReviewByOperator:  "a member of staff held it",
		transaction.ReviewByVoid:      "the till tried to void the payment",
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
		return fmt.Sprintf("The deliverer later answered “%s”", t.Contradiction.Outcome)
	case t.Failure != nil:
		return cmp.Or(whyFailed(t), "Not delivered")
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
