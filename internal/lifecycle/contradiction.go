package lifecycle

import "time"

// Contradiction is a provider's answer that disagrees with the one on record, as
// every resource stores it. Nil means that there is none.
type Contradiction struct {
	// Provider is "deliverer", "initiator" or "issuer".
	Provider string `json:"provider,omitempty"`
	// Outcome is the later answer, in that provider's own terms.
	Outcome string `json:"outcome,omitempty"`
	// Reference is what that answer named: a hash, a transaction or a card.
	Reference string    `json:"reference,omitempty"`
	At        time.Time `json:"at,omitzero"`
}
