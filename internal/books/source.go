package books

import (
	"slices"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Row is a record of money.
type Row interface {
	write.Row
	// Entries returns the record's entries so far, from the record alone. A later
	// call returns the same ones, and any that have been added.
	Entries() []Entry
}

// Source is one kind of Row.
type Source struct {
	Kind     string
	newRow   func() Row
	backfill func()
}

// Keep has the entries of the records of type T stored, if the store has a ledger.
func Keep[T any, P interface {
	*T
	Row
}](core *kernel.Core) {
	kind := P(new(T)).Place().Kind
	if slices.ContainsFunc(Sources(core), func(s Source) bool { return s.Kind == kind }) {
		return // two wallets share one kind
	}
	source := Source{Kind: kind, newRow: func() Row { return P(new(T)) }, backfill: func() {
		write.Backfill[T](core, BackfillName(kind), func(u *write.Unit, row P) error {
			return addBookings(u, write.Find[Booking], row.Place(), row.Entries(), true)
		})
	}}
	kernel.Register(core, source)
	if recorderOf(core).local.Load() {
		source.backfill()
	}
}

// Open starts a backfill for each source, whether it was kept before this call
// or is kept after it. It reports false if the core has a ledger already.
func Open(core *kernel.Core) bool {
	if recorderOf(core).local.Swap(true) {
		return false
	}
	for _, source := range Sources(core) {
		source.backfill()
	}
	return true
}

// Sources returns the sources of the services on a core.
func Sources(core *kernel.Core) []Source { return kernel.Registered[Source](core) }

// BackfillName names the backfill that takes a kind of record into the ledger.
func BackfillName(kind string) string { return "ledger of " + kind }

// Entries returns the entries of a stored record.
func (s Source) Entries(record store.Record) ([]Entry, error) {
	row := s.newRow()
	if _, err := kernel.Decode(record, row); err != nil {
		return nil, check.Unavailable(err)
	}
	return row.Entries(), nil
}

// Names are what a service is set up with, so that an operator's entry may use
// them before they have had a posting.
type Names struct{ Networks, Chains, Assets []string }

// Declare adds to the names that the ledger of a core knows.
func Declare(core *kernel.Core, names Names) { kernel.Register(core, names) }

// Declared returns all the names that a core's services have declared.
func Declared(core *kernel.Core) (all Names) {
	for _, names := range kernel.Registered[Names](core) {
		all.Networks = append(all.Networks, names.Networks...)
		all.Chains = append(all.Chains, names.Chains...)
		all.Assets = append(all.Assets, names.Assets...)
	}
	return all
}
