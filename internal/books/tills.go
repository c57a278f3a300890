package books

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// Tills is the port through which a settlement reads the deposits, and reverses them.
type Tills interface {
	// Network returns the stored name of a network that a caller names.
	Network(name string) (string, error)
	// Networks returns the names of all the networks.
	Networks() []string
	// Currency returns the currency of a network's cash.
	Currency(network string) (onramp.Currency, error)
	// CashUnder returns the cash that was reported under a reference, oldest first.
	CashUnder(u *write.Unit, network, reference string) ([]Cash, error)
	// CashBetween returns a batch of the cash that was reported in a period, to
	// excluded, and the cursor of the next batch or "".
	CashBetween(u *write.Unit, network string, from, to time.Time, cursor string) ([]Cash, string, error)
	// Spent reports whether a deposit's cash went to a purchase, and cannot be handed back.
	Spent(u *write.Unit, depositID string) (bool, error)
	// Reverse treats cash that a file took back like cash that its till voided. It
	// writes up to ten records, and nothing if the deposit is reversed already.
	Reverse(u *write.Unit, depositID string) error
	// Reinstate undoes Reverse. A review that the reversal began is left to a person.
	Reinstate(u *write.Unit, depositID string) error
}

// Cash is a deposit whose cash a till has reported.
type Cash struct {
	DepositID  string
	Reference  string
	Amount     onramp.Amount
	ReceivedAt time.Time
}
