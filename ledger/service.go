// Package ledger keeps double-entry books of all the money that the library
// handles: cash, purchases, card payments, remittances and gas. It is optional,
// and works on every store.
//
// Each commit that moves money also stores its entries. The worker adds them to
// the balances a moment later, in batches, so no purchase waits on a shared
// balance. Balances therefore lag, and each answer says whether it is complete.
// Never authorize a payment against them.
//
// Once one process has run the ledger on a store, every process stores its
// entries there. The worker takes in the earlier history on its first start.
package ledger

import (
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The zero value is enough for most hosts.
type Config struct {
	// Assets and Accounts are further names that an operator's entry may use, such
	// as the asset "pol" or the account "bank:reserve". The ledger knows those of
	// the core's services, and every one that has had a posting.
	Assets   []string
	Accounts []Account
}

// Service keeps the books and answers questions about them. It is safe for
// concurrent use.
type Service struct {
	core     *kernel.Core
	accounts []Account
}

// New adds the ledger and its worker to a core. It covers the core's other
// services, whether they are added before it or after.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	s, errs, codes := &Service{core: inside}, []error{err}, make([]string, len(config.Assets))
	for i, asset := range config.Assets {
		codes[i] = check.Fold(asset)
		errs = append(errs, checkAsset(fmt.Sprintf("Assets[%d]", i), codes[i]))
	}
	for i, account := range config.Accounts {
		s.accounts, errs = append(s.accounts, normalize(account)), append(errs, checkAccount(fmt.Sprintf("Accounts[%d]", i), account))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if !books.Open(inside) {
		return nil, check.Invalid("core", "already has a ledger")
	}
	if err := port.Register(inside, onramp.ResourceLedgerEntry, struct{}{}); err != nil {
		return nil, err
	}
	books.Keep[entryRecord](inside)
	books.Declare(inside, books.Names{Assets: codes})
	write.Work[booking](inside, kernel.Lane{Sweep: true, Horizon: time.Minute}, s.sweep)
	write.PruneReceipts(inside)
	return s, nil
}
