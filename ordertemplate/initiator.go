package ordertemplate

import "context"

// Initiator starts the purchase of a paid template, for a host that has a
// system of its own or wants the last word.
type Initiator interface {
	// Initiate is called again, with the same key, after an error or a
	// time-out, and may be called twice at once. It must start at most one
	// purchase for a key, and answer a known key with its first outcome before
	// it validates anything.
	//
	// An error always means that the outcome is unknown. Answer [Refused] only
	// if nothing was or ever will be started under the key.
	Initiate(ctx context.Context, initiation Initiation) (InitiationResult, error)
}

// Initiation is a request to start a purchase.
type Initiation struct {
	// Key is the idempotency key, which is also the template's id.
	Key string
	// Template is consumed, and has the final price.
	Template  Template
	DepositID string
}

// Outcome is an initiator's answer. Any value but these three counts as unknown.
type Outcome string

// The outcomes of an initiation.
const (
	// Started means that the host's own system delivers the crypto.
	Started Outcome = "started"
	// Approved has the library start its own transaction, as it does with no initiator.
	Approved Outcome = "approved"
	// Refused rejects the template, and leaves its cash unapplied.
	Refused Outcome = "refused"
)

// InitiationResult is what became of an [Initiation]. Text is cut to 255 bytes.
type InitiationResult struct {
	Outcome Outcome
	// TransactionID is the host's id for the purchase, and is required with [Started].
	TransactionID string
	// Reason goes with [Refused]. The customer may see it.
	Reason string
}
