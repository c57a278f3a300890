package cardorder

import (
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
)

// Issuer makes cards: the host's card processor. Package issuertest checks one
// against this contract.
type Issuer interface {
	// IssueCard must make at most one card for a key, and answer a known key
	// with its first outcome before it validates anything. The key comes from the
	// order's payment, and changes only once it is refused. After a backup is
	// restored, a known key may come again with another OrderID.
	//
	// An error always means that the outcome is unknown. Answer [Refused] only
	// if no card was or ever will be made under the key.
	IssueCard(ctx context.Context, request CardRequest) (CardResult, error)

	// FindCard returns the outcome that a key has had, or [onramp.ErrNotFound]
	// if it has had none. It is how an unknown outcome is resolved, since the PIN
	// is not kept for a second IssueCard. It is also asked before money is
	// refunded or returned, even if the key has never been used.
	//
	// Not found is believed once the request's deadline is a minute past, so a
	// request must not take effect later than that.
	FindCard(ctx context.Context, key string) (CardResult, error)
}

// CardRequest is an instruction to make a card.
type CardRequest struct {
	// Key is the idempotency key.
	Key          string
	OrderID      string
	CustomerID   string
	Virtual      bool
	EmbossedName string
	// ShippingAddress is nil for a virtual card.
	ShippingAddress *onramp.Address
	// PIN may be empty for a virtual card, and with [Config.AllowNoPIN].
	PIN EncryptedPIN
}

// Outcome is an issuer's answer. Any value but these two counts as unknown.
type Outcome string

// The outcomes of a card request.
const (
	Issued  Outcome = "issued"
	Refused Outcome = "refused"
)

// CardResult is what became of a [CardRequest]. Text is cut to 255 bytes.
type CardResult struct {
	Outcome Outcome
	// CardID is required with [Issued].
	CardID string
	// Reason goes with [Refused]. The customer may see it.
	Reason string
}

// Activator activates a physical card that has reached its owner.
type Activator interface {
	// ActivateCard may be called again for the same card, and must then succeed.
	ActivateCard(ctx context.Context, activation Activation) error
}

// Activation is an instruction to activate a card.
type Activation struct {
	CardID     string
	OrderID    string
	CustomerID string
}

func (r CardResult) check() error {
	switch {
	case r.Outcome == Issued && r.CardID == "":
		return errors.New("a card was issued, but has no id")
	case r.Outcome != Issued && r.Outcome != Refused:
		return fmt.Errorf("unknown outcome %q", r.Outcome)
	}
	return nil
}
