package cardorder

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) {
	backoffice.Erasable[paymentRecord](core)
	backoffice.Erasable[record](core, "embossedName", "shippingAddress.address1", "shippingAddress.address2",
		"shippingAddress.city", "shippingAddress.postalCode", "shippingAddress.state")
}

func (r *record) Erase() {
	backoffice.Blank(&r.EmbossedName)
	if a := r.Shipping; a != nil {
		backoffice.Blank(&a.Address1, &a.Address2, &a.City, &a.PostalCode, &a.State)
	}
}

// Unsettled leaves what a cancelled order owes to its payment, which knows of returns.
func (r *record) Unsettled(time.Time) string {
	switch r.Status {
	case StatusCardCreated, StatusCancelled, StatusFailedTransaction:
		return ""
	}
	return "is open"
}

// Erase has nothing to do: a payment's only personal data is in its events' notes.
func (p *paymentRecord) Erase() {}

func (p *paymentRecord) Unsettled(time.Time) string {
	switch {
	case p.Freeze.On():
		return "is frozen"
	case p.owed().IsPositive():
		return "has money that is owed"
	}
	return ""
}
