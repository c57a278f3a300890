package port

import (
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Transactions is the port of package transaction.
type Transactions interface {
	// Start adds a transaction for cash that has been taken, and returns its id.
	Start(u *write.Unit, funding Funding) (string, error)
}

// Funding is cash that is to become crypto.
type Funding struct {
	Order     purchase.Order
	Price     purchase.Price
	Origin    Resource
	DepositID string
}
