package ids

import (
	cryptorand "crypto/rand"
	"encoding/binary"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/oklog/ulid/v2"
)

// Source draws ids, record versions and jitter. It is safe for concurrent use.
type Source struct {
	mu   sync.Mutex
	rand *rand.Rand
	last ulid.ULID
}

// NewSource draws from src, or from a securely seeded generator if src is nil.
func NewSource(src rand.Source) *Source {
	if src == nil {
		var seed [32]byte
		_, _ = cryptorand.Read(seed[:]) // documented never to fail
		src = rand.NewChaCha8(seed)
	}
	return &Source{rand: rand.New(src)}
}

// New returns an id made at now. Ids drawn one after another within a
// millisecond ascend, so a list keeps the order of creation.
func (s *Source) New(prefix Prefix, now time.Time) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id := stamp(now); id.Time() == s.last.Time() {
		s.last = s.above(s.last)
	} else {
		// The top bit stays clear, to leave room for ids above this one.
		binary.BigEndian.PutUint16(id[6:], uint16(s.rand.Uint32()>>17))
		binary.BigEndian.PutUint64(id[8:], s.rand.Uint64())
		s.last = id
	}
	return string(prefix) + s.last.String()
}

// After returns an id made at now, raised above previous if an instance whose
// clock is ahead made that one.
func (s *Source) After(prefix Prefix, now time.Time, previous string) string {
	id := s.New(prefix, now)
	floor, ok := prefix.parse(previous)
	if !ok || id > previous {
		return id
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return string(prefix) + s.above(floor).String()
}

// above takes a random step up, so that two instances that start from one id
// do not meet.
func (s *Source) above(id ulid.ULID) ulid.ULID {
	low := binary.BigEndian.Uint64(id[8:])
	next := low + 1 + s.rand.Uint64N(1<<48)
	if next < low {
		binary.BigEndian.PutUint64(id[:8], binary.BigEndian.Uint64(id[:8])+1)
	}
	binary.BigEndian.PutUint64(id[8:], next)
	return id
}

// Version returns a record version. It is random, so that a stale writer never
// matches a record that was deleted and made again.
func (s *Source) Version() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.rand.Int64() | 1
}

// Jitter returns a duration from zero up to limit, which must be positive.
func (s *Source) Jitter(limit time.Duration) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Duration(s.rand.Int64N(int64(limit)))
}
