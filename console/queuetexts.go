package console

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
)

// aboutQueue returns a queue's title, and how its items are cleared.
func aboutQueue(queue onramp.Queue) (title, advice string) {
	switch queue {
	case onramp.QueueReviews:
		return "Reviews", "These purchases wait for compliance to approve or reject them. The customers have paid, and are not told of the review."
	case onramp.QueueUnappliedCash:
		return "Unapplied cash", "A till took this cash, and it bought nothing. Apply each deposit to a purchase, or record its return before the shop hands it back."
	case onramp.QueueVoidedPurchases:
		return "Voided purchases", "These payments were taken back too late to stop their purchases. Ask the network whether the shop kept the cash, and resolve each."
	case onramp.QueueApprovals:
		return "Approvals", "Each of these actions takes a second person. Check it and confirm it, or decline it. A request lapses after a day."
	case onramp.QueueReceivedCash:
		return "Cash not yet judged", "A till took this cash while a provider was down. Each deposit is judged as soon as the provider answers."
	case onramp.QueueStalledScans:
		return "Stalled scans", "The search of a chain for card payments has stopped moving. Ask an engineer to check the node."
	case onramp.QueueRefundsOwed:
		return "Refunds owed", "These purchases failed, so the whole of the cash is owed. Confirm each refund first, and only then have the shop pay it."
	case onramp.QueueCardMoneyOwed:
		return "Card money owed", "No card order used this money. Return it to its sender, or apply it to an open order."
	case onramp.QueueCardReturnsUnsent:
		return "Card returns to send", "These returns are recorded, and have no hash yet. Send each from the treasury, and then record its hash."
	case onramp.QueueFailingProviders:
		return "Failing providers", "The screener or the deliverer keeps answering these with errors. Ask an engineer to check it, and retry them once it is back."
	case onramp.QueuePayouts:
		return "Payouts on their way", "The deliverer has not finished these yet. Each is tried until its outcome is known."
	case onramp.QueuePayoutReviews:
		return "Payout reviews", "These payouts wait for compliance to approve or reject them."
	case onramp.QueueFailedPayouts:
		return "Failed payouts", "Nothing was sent, so the money is still owed. Put the cause right, and dismiss each."
	case onramp.QueueOpeningFees:
		return "Opening fee balances", "These fees were earned before payouts began, and may have been paid by hand. Pay each balance, or clear it."
	case onramp.QueueFrozen:
		return "Frozen money", "Compliance has frozen this money. Nothing can be done with it until the freeze is lifted."
	case onramp.QueueLateDeliveries:
		return "Late deliveries", "These customers have paid, and have waited too long for their crypto. Each page shows the last error."
	case onramp.QueueLateInitiations:
		return "Late initiations", "These order templates are paid, and the initiator has not started their purchases. Ask an engineer to check the initiator."
	case onramp.QueueContradictions:
		return "Contradictions", "A provider gave two different outcomes for each of these. Ask the provider which is true before any refund."
	case onramp.QueueWalletAlerts:
		return "Wallet alerts", "The hot wallet is halted, or cannot pay. Deliveries wait until that is put right."
	case onramp.QueueBreaks:
		return "Breaks", "A retail network's file and the books differ. Find out why, and resolve each break with a note."
	case onramp.QueueStalledImports:
		return "Stalled imports", "The import of each of these files was cut off. Import the same file again, for the same network and period."
	case onramp.QueueDeadWebhooks:
		return "Dead webhooks", "These webhooks ran out of attempts. Once the subscriber is mended, redeliver them."
	case onramp.QueueOverdueWork:
		return "Overdue work", "No worker has picked this up. Check for a pause, and ask an engineer whether a process with the service is running."
	case onramp.QueueUnreadableRecords:
		return "Unreadable records", "These stored records are damaged. Ask an engineer to repair them; each report then clears itself."
	}
	return webui.Words(queue), ""
}
