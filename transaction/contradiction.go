package transaction

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Provider names a provider that gives a purchase its outcome.
type Provider string

// The providers that can contradict themselves.
const (
	ProviderDeliverer Provider = "deliverer"
	// ProviderInitiator is the initiator of an order template.
	ProviderInitiator Provider = "initiator"
)

// Contradiction is a provider's answer that disagrees with the one on record.
type Contradiction struct {
	Provider Provider `json:"provider"`
	// Outcome is the later answer, in that provider's own terms.
	Outcome Outcome   `json:"outcome"`
	TxHash  string    `json:"txHash,omitempty"`
	At      time.Time `json:"at"`
}

// contradiction is a [Contradiction] as stored.
type contradiction struct {
	Provider Provider  `json:"provider"`
	Outcome  Outcome   `json:"outcome"`
	TxHash   string    `json:"txHash,omitempty"`
	At       time.Time `json:"at"`
}

// contradictedBy also counts a second hash, which may be a second payment.
func (r *record) contradictedBy(outcome Outcome, hash string) bool {
	if r.State == completed {
		return outcome == Failed || hash != "" && r.TxHash != "" && check.Fold(hash) != check.Fold(r.TxHash)
	}
	return outcome == Delivered && (r.Cancelled || r.State == refundPending || r.State == refundCompleted)
}

func (r *record) contradict(u *write.Unit, c contradiction) {
	c.At, r.Contradiction = u.Now, &c
	r.emitUnseen(u, onramp.EventTransactionContradicted, onramp.Audit{})
}
