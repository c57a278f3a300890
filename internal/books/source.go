package books

import (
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

// Inherited is a Row whose dates an older build did not store. Its Entries are
// good only for telling which ones a change has added.
type Inherited interface {
	// Recall returns the entries, with what is missing taken from the events.
	Recall(*write.Unit) ([]Entry, error)
}

// Source is one kind of Row.
type Source struct {
	Kind     string
	newRow   func() Row
	backfill func(Take)
}

// Take is how the ledger takes in the entries of a record that a backfill visits.
type Take func(*write.Unit, Row, []Entry) error

const portLedger = "ledger"

// Keep offers the records of type T to the ledger. It costs nothing on a core
// that has none.
func Keep[T any, P interface {
	*T
	Row
}](core *kernel.Core) {
	kind := P(new(T)).Place().Kind
	if !core.Provide(BackfillName(kind), struct{}{}) {
		return // two wallets share one kind
	}
	source := Source{Kind: kind, newRow: func() Row { return P(new(T)) }, backfill: func(take Take) {
		write.Backfill[T](core, BackfillName(kind), func(u *write.Unit, row P) error {
			entries, err := recall(u, row)
			if err != nil {
				return err
			}
			return take(u, row, entries)
		})
	}}
	kernel.Register(core, source)
	if take, ok := kernel.Port[Take](core, portLedger); ok {
		source.backfill(take)
	}
}

// Open starts a backfill for each source, whether it was kept before this call
// or is kept after it. It reports false if the core has a ledger already.
func Open(core *kernel.Core, take Take) bool {
	if !core.Provide(portLedger, take) {
		return false
	}
	for _, source := range Sources(core) {
		source.backfill(take)
	}
	return true
}

// Sources returns the sources of the services on a core.
func Sources(core *kernel.Core) []Source { return kernel.Registered[Source](core) }

// BackfillName names the backfill that takes a kind of record into the ledger.
func BackfillName(kind string) string { return "ledger of " + kind }

// Entries returns the entries of a stored record.
func (s Source) Entries(u *write.Unit, record store.Record) ([]Entry, error) {
	row := s.newRow()
	if _, err := kernel.Decode(record, row); err != nil {
		return nil, check.Unavailable(err)
	}
	return recall(u, row)
}

func recall(u *write.Unit, row Row) ([]Entry, error) {
	if inherited, ok := row.(Inherited); ok {
		return inherited.Recall(u)
	}
	return row.Entries(), nil
}
