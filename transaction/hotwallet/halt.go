package hotwallet

import (
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

const (
	// mostUnknown bounds the slots of nonces that the wallet never took.
	mostUnknown = 64
	// receiptPatience is how long a node may show a nonce as used and no receipt for it.
	receiptPatience = time.Minute
)

// HaltReason says why a wallet takes no new transfers. More may be added.
type HaltReason string

// The reasons for a halt.
const (
	// HaltUnknownTransaction means that the key has sent a transaction which the
	// records lack: a backup was restored, or something else uses the key. Only
	// [Wallet.Resume] ends this halt.
	HaltUnknownTransaction HaltReason = "unknown_transaction"
	// HaltMissingReceipt means that a transfer's nonce is used, and the node shows no
	// receipt with its transfer. The halt ends by itself if the receipt turns up.
	HaltMissingReceipt HaltReason = "missing_receipt"
)

// anomaly is why the wallet has given up on accounting for a nonce.
type anomaly string

const (
	anomalyForeign    anomaly = "foreign"
	anomalyNotFound   anomaly = "not_found"
	anomalyNoTransfer anomaly = "no_transfer"
	anomalyPaidTwice  anomaly = "paid_twice"
	anomalyVanished   anomaly = "vanished"
)

func (a anomaly) describe() string {
	return map[anomaly]string{
		"":                "The wallet is waiting for this transaction to be final, or for its receipt",
		anomalyForeign:    "The wallet did not make this transaction: something else has used the key",
		anomalyNotFound:   "The node cannot show the transaction with this nonce, which may have paid a delivery",
		anomalyNoTransfer: "This transaction succeeded, but its receipt lacks the token's log",
		anomalyPaidTwice:  "This transfer paid a delivery that had already been paid, or had been reported as failed",
		anomalyVanished:   "A node showed this nonce as used, but the node now has no transaction with it",
	}[a]
}

// permanent reports whether no answer of a node could end the anomaly.
func (a anomaly) permanent() bool { return a == anomalyForeign || a == anomalyPaidTwice }

// risky reports whether the nonce may have paid a delivery that would be paid again.
func (a anomaly) risky() bool {
	return a == anomalyNotFound || a == anomalyNoTransfer || a == anomalyVanished
}

func (r *record) anomalyOf(s *slot) anomaly {
	if s.Transfer == "" && s.Found == nil && r.View != nil && s.Nonce >= r.View.Pending {
		return anomalyVanished
	}
	return s.Anomaly
}

func (r *record) halt(u *write.Unit, reason HaltReason) {
	if r.Halted != reason && r.Halted != HaltUnknownTransaction {
		r.Halted = reason
		r.emit(u, onramp.EventWalletHalted, onramp.Audit{Note: string(reason)})
	}
}

// noteNonces halts the wallet if a node counts more transactions than the wallet has
// made, and gives each of them a slot. A lagging node can only count fewer.
func (r *record) noteNonces(u *write.Unit, count uint64) {
	if r.Seen = max(r.Seen, count); r.Seen <= r.Next {
		r.Seen = 0
		return
	}
	unknown := 0
	for _, s := range r.Slots {
		if s.Transfer == "" {
			unknown++
		}
	}
	for ; unknown < mostUnknown && r.Next < r.Seen; unknown++ {
		r.Slots = append(r.Slots, &slot{Nonce: r.Next, TakenAt: u.Now})
		r.Next++
	}
	if r.Halted == "" {
		r.PollAt = u.Now
	}
	r.halt(u, HaltUnknownTransaction)
}

// skipTo forgets what the key sent before it became the wallet's.
func (r *record) skipTo(first uint64) {
	r.Slots = slices.DeleteFunc(r.Slots, func(s *slot) bool { return s.Transfer == "" && s.Nonce < first })
	r.Next = max(r.Next, first)
}

func (s *slot) receiptOverdue(now time.Time) bool {
	return !s.MissingSince.IsZero() && now.Sub(s.MissingSince) >= receiptPatience
}

// reviewHalt starts and ends the halt that a lagging node can cause.
func (r *record) reviewHalt(u *write.Unit) {
	switch {
	case slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.receiptOverdue(u.Now) }):
		r.halt(u, HaltMissingReceipt)
	case r.Halted == HaltMissingReceipt && !slices.ContainsFunc(r.Slots, (*slot).unexplained):
		r.Halted = ""
		r.emit(u, onramp.EventWalletResumed, onramp.Audit{})
	}
}
