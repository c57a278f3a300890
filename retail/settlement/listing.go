package settlement

import (
	"hash/maphash"
	"slices"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// listing is what all of a network's files have said about one reference. It is
// a guard: two imports that meet at a reference cannot both match its deposit.
type listing struct {
	ID string `json:"id"`
	// Listed is set once a file has had a payment under the reference.
	Listed bool `json:"listed,omitempty"`
	// Deposits have each been paired with a line.
	Deposits []string `json:"deposits,omitempty"`
	// Early is the not_in_books break of a line whose deposit has yet to arrive.
	Early string `json:"early,omitempty"`
	// Missing has the not_in_file break of each deposit whose line has yet to.
	Missing map[string]string `json:"missing,omitempty"`
}

func (l *listing) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindSettlementMatch, ID: l.ID}
}

// loadListing finds a reference's listing, or begins one.
func loadListing(u *write.Unit, find func(*write.Unit, string) (*listing, error), network, reference string) (*listing, error) {
	id := ids.Hash(network, reference)
	l, err := find(u, id)
	if l == nil {
		l = &listing{ID: id}
	}
	return l, err
}

// rehearsal is what a dry run has to remember from one chunk to the next, since
// it stores no listing.
type rehearsal struct {
	seed maphash.Seed
	// paired holds hashes of deposit ids, as a million ids would take five times the memory.
	paired  map[uint64]struct{}
	preview []Break
}

const previewSize = 20

func newRehearsal() *rehearsal {
	return &rehearsal{seed: maphash.MakeSeed(), paired: map[uint64]struct{}{}, preview: []Break{}}
}

// isPaired reports whether a line has been paired with the deposit.
func (m *matcher) isPaired(l *listing, depositID string) bool {
	if m.dry != nil {
		if _, ok := m.dry.paired[maphash.String(m.dry.seed, depositID)]; ok {
			return true
		}
	}
	return slices.Contains(l.Deposits, depositID)
}

// pair notes that the deposit has its line, and closes any break that said otherwise.
func (m *matcher) pair(l *listing, depositID string) error {
	if m.dry != nil {
		m.dry.paired[maphash.String(m.dry.seed, depositID)] = struct{}{}
	}
	l.Deposits = append(l.Deposits, depositID)
	m.u.Put(l)
	breakID, missed := l.Missing[depositID]
	if !missed {
		return nil
	}
	delete(l.Missing, depositID)
	b, err := write.Follow[breakRecord](m.u, breakID)
	if err != nil {
		return err
	}
	return m.closeByTiming(m.u, b)
}
