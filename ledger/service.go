// Package ledger keeps double-entry books of all the money that the library
// handles: cash, purchases, card payments, remittances and gas. It is optional,
// and works on every store.
//
// Each commit that moves money also stores its entries. The worker adds them to
// the balances a moment later, in batches, so no purchase waits on a shared
// balance. Balances therefore lag, and each answer says whether it is complete.
// Never authorize a payment against them.
//
// Call [New] in every process that writes to the store. Whatever was stored
// without a ledger is taken in on first start, and again by [onramp.Core.CatchUp].
package ledger

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. It has no settings yet.
type Config struct{}

// Service keeps the books and answers questions about them. It is safe for
// concurrent use.
type Service struct {
	core *kernel.Core
}

// New adds the ledger and its worker to a core. It covers the core's other
// services, whether they are added before it or after.
func New(core *onramp.Core, _ Config) (*Service, error) {
	inside, err := write.Core(core)
	if err != nil {
		return nil, err
	}
	if !books.Open(inside, takeStored) {
		return nil, check.Invalid("core", "already has a ledger")
	}
	if err := port.Register(inside, onramp.ResourceLedgerEntry, struct{}{}); err != nil {
		return nil, err
	}
	s := &Service{core: inside}
	books.Keep[entryRecord](inside)
	takeChanges(inside)
	write.Work[booking](inside, kernel.Lane{Statuses: []string{pending}, Sweep: true}, s.sweep)
	write.PruneReceipts(inside)
	return s, nil
}
