package webui

import (
	"cmp"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/retail"
)

// WhyRefused completes "because ..." for a deposit's reason.
func WhyRefused(reason retail.Reason) string {
	return cmp.Or(map[retail.Reason]string{
		retail.ReasonReferenceReused:     "the till used the reference of another payment",
		retail.ReasonVoided:              "the till had voided the payment",
		retail.ReasonUnknownCode:         "the code is not known",
		retail.ReasonAlreadyPaid:         "the code had been paid already",
		retail.ReasonCodeCancelled:       "the code had been cancelled",
		retail.ReasonCodeRevoked:         "the code had been replaced or deleted",
		retail.ReasonPaymentInProgress:   "another till was taking cash for the same code",
		retail.ReasonCodeExpired:         "the code had expired",
		retail.ReasonWrongLocation:       "the code is for another shop",
		retail.ReasonAmountMismatch:      "the amount is not the one agreed",
		retail.ReasonAboveMaximum:        "the amount is above the network's maximum",
		retail.ReasonBelowMinimum:        "the amount is below the network's minimum",
		retail.ReasonFeesExceedAmount:    "the fees would leave nothing to deliver",
		retail.ReasonCustomerNotEligible: "the customer has not passed KYC",
		retail.ReasonLimitExceeded:       "the amount would take the customer over a limit",
		retail.ReasonInitiationRejected:  "the initiator refused the purchase",
		retail.ReasonPaused:              "the network or the asset was paused",
		retail.ReasonDeclined:            "a policy declined the payment",
	}[reason], "of this: "+strings.ToLower(Words(reason)))
}

// CardOrderBadge names a card order's status.
func CardOrderBadge(status cardorder.Status) Value {
	switch status {
	case cardorder.StatusPendingTransaction:
		return Badge("Awaiting payment", Busy)
	case cardorder.StatusConfirmationRequired:
		return Badge("More to verify", Warning)
	case cardorder.StatusReady:
		return Badge("Ready", Busy)
	case cardorder.StatusCardCreated:
		return Badge("Card created", Good)
	case cardorder.StatusFailedTransaction:
		return Badge("Payment failed", Danger)
	}
	return Badge(Words(status), Neutral)
}

// Happening puts an event's name into words. Most names need no help.
func Happening(name onramp.EventName) (string, Tone) {
	switch name {
	case onramp.EventCashInCreated, onramp.EventOrderTemplateCreated:
		return "Code issued", Neutral
	case onramp.EventCashInRefreshed:
		return "Code replaced", Neutral
	case onramp.EventCashInCompleted, onramp.EventOrderTemplateConsumed:
		return "Paid at the till", Good
	case onramp.EventTransactionProcessing:
		return "Cash received", Busy
	case onramp.EventTransactionUnderReview, onramp.EventPayoutUnderReview:
		return "Held for review", Warning
	case onramp.EventTransactionCompleted:
		return "Crypto delivered", Good
	case onramp.EventTransactionDelayed, onramp.EventOrderTemplateDelayed:
		return "Taking longer than it should", Warning
	case onramp.EventTransactionContradicted, onramp.EventOrderTemplateContradicted, onramp.EventCardOrderContradicted:
		return "The provider contradicted its earlier answer", Danger
	case onramp.EventDepositAuthorized:
		return "The till was told to take the cash", Busy
	case onramp.EventDepositReceived:
		return "The till reported the cash", Busy
	case onramp.EventDepositApplied:
		return "Cash applied to a purchase", Good
	case onramp.EventDepositUnapplied:
		return "Cash taken, and not applied", Warning
	case onramp.EventDepositReturned:
		return "Return recorded", Good
	case onramp.EventDepositVoidRefused:
		return "The till tried to void cash that it had reported", Danger
	case onramp.EventCardOrderTransactionComplete:
		return "Payment confirmed", Good
	case onramp.EventCardOrderConfirmationRequired:
		return "The customer has more to verify", Warning
	case onramp.EventCardOrderWatchEnded:
		return "Stopped looking for the payment", Warning
	case onramp.EventCardPaymentUnapplied, onramp.EventCardPaymentOwed:
		return "Money became owed to the sender", Warning
	case onramp.EventSettlementStalled:
		return "The import was cut off", Warning
	}
	last := string(name[strings.LastIndexByte(string(name), '.')+1:])
	switch last {
	case "completed", "reviewApproved", "refundCompleted", "cardCreated", "ready", "applied", "returned", "resolved", "paid", "resumed":
		return Words(last), Good
	case "failed", "rejected", "frozen", "halted":
		return Words(last), Danger
	}
	return Words(last), Neutral
}
