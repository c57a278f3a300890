package cardorder

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) {
	backoffice.Erasable[paymentRecord](core)
	backoffice.Erasable[record](core)
}

func (r *record) PersonalData() []backoffice.Field {
	a := r.Shipping
	if a == nil {
		a = new(storedAddress)
	}
	return []backoffice.Field{
		backoffice.Text("embossedName", &r.EmbossedName),
		backoffice.Text("shippingAddress.address1", &a.Address1),
		backoffice.Text("shippingAddress.address2", &a.Address2),
		backoffice.Text("shippingAddress.city", &a.City),
		backoffice.Text("shippingAddress.postalCode", &a.PostalCode),
		backoffice.Text("shippingAddress.state", &a.State),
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

func (p *paymentRecord) Unsettled(time.Time) string {
	switch {
	case p.Freeze.On():
		return "is frozen"
	case p.owed().IsPositive():
		return "has money that is owed"
	}
	return ""
}
