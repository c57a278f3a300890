package ledger

import (
	"fmt"
	"hash/crc32"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Most customers have a few entries, which are quicker to add up than totals are
// to keep. So a customer's sums are the latest checkpoint plus the entries since.
// The worker considers a checkpoint at about one entry in checkpointEvery, chosen
// by its id, so that the others cost it no read.
const checkpointEvery = 16

const checkpointPrefix = "c."

// checkpoint holds the sums of a customer's accounts just before an entry.
type checkpoint struct {
	Customer string      `json:"customer"`
	At       time.Time   `json:"at"`
	Entry    string      `json:"entry"`
	Sums     []storedSum `json:"sums"`
}

func (c *checkpoint) position() position { return position{ms: c.At.UnixMilli(), entry: c.Entry} }

func (c *checkpoint) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindLedgerBalance, ID: checkpointBound(c.Customer, c.position()) + " "}
}

func checkpointsOf(customer string) string { return checkpointPrefix + ids.Hash(customer) + "." }

// checkpointBound sorts below a checkpoint at the position, and above every earlier one.
func checkpointBound(customer string, at position) string {
	return fmt.Sprintf("%s%012x%s", checkpointsOf(customer), at.ms, at.entry)
}

// customerSums returns the sums of all of a customer's accounts up to a
// position, and how many postings it read.
func (s *Service) customerSums(u *write.Unit, customer string, end position) (result sums, read int, err error) {
	result = sums{}
	if end == (position{}) {
		return result, 0, nil
	}
	latest, _, err := write.ScanAll[checkpoint](u, store.Query{After: checkpointsOf(customer), Before: checkpointBound(customer, end), Limit: 1})
	if err != nil {
		return nil, 0, err
	}
	var start position
	for _, c := range latest {
		start = c.position()
		result.addStored(c.Sums, Account{})
	}
	err = s.walkWhile(u, Account{Type: AccountCustomer, ID: customer}, start, end, func(_ position, p Posting) bool {
		result.postToCustomer(p, customer)
		read++
		return true
	})
	return result, read, err
}

func (s sums) postToCustomer(p Posting, customer string) {
	s.post(p, Account{Type: AccountCustomer, ID: customer})
	s.post(p, Account{Type: AccountRefunds, ID: customer})
}

// dropCheckpoints deletes up to limit of the checkpoints that a backdated entry
// makes wrong. It returns how many it found, and whether those are all.
func dropCheckpoints(u *write.Unit, b *booking, limit int) (found int, all bool, err error) {
	stale, last, err := write.ScanAll[checkpoint](u, store.Query{
		After: checkpointBound(b.Customer(), positionOf(b)), Before: checkpointsOf(b.Customer()) + "~", Limit: limit,
	})
	for _, c := range stale {
		u.Delete(c)
	}
	return len(stale), last == "", err
}

// addCheckpoint considers a checkpoint before b, which is one of the batch that
// the unit is booking. It reports whether it added one.
func (s *Service) addCheckpoint(u *write.Unit, b *booking, batch []*booking) bool {
	customer, at := b.Customer(), positionOf(b)
	if customer == "" || crc32.ChecksumIEEE([]byte(b.ID()))%checkpointEvery != 0 {
		return false
	}
	before, read, err := s.customerSums(u, customer, at)
	if err != nil {
		return false // one damaged entry must not stop the books, and readers report it
	}
	for _, other := range batch {
		if other.Customer() == customer && positionOf(other).before(at) {
			for _, p := range postingsOf(other) {
				before.postToCustomer(p, customer)
				read++
			}
		}
	}
	if read < checkpointEvery {
		return false
	}
	u.Put(&checkpoint{Customer: customer, At: b.At, Entry: b.ID(), Sums: before.toStore()})
	return true
}
