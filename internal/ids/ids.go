// Package ids makes the library's identifiers: a prefix and a ULID, so that
// they sort by creation time and a range of ids is a range of dates.
package ids

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"strings"
	"time"

	"github.com/oklog/ulid/v2"
)

// Prefix starts every id of one kind of resource.
type Prefix string

// The prefixes in use.
const (
	CashIn      Prefix = "ci_"
	Transaction Prefix = "txn_"
	Template    Prefix = "ot_"
	Deposit     Prefix = "dep_"
	CardOrder   Prefix = "co_"
	CardPayment Prefix = "cp_"
	Payout      Prefix = "out_"
	FeeAccount  Prefix = "fee_"
	Pause       Prefix = "pause_"
	Approval    Prefix = "apr_"
	Erasure     Prefix = "era_"
	Damage      Prefix = "dmg_"
	Wallet      Prefix = "hw_"
	Settlement  Prefix = "stl_"
	Break       Prefix = "brk_"
	Ledger      Prefix = "ldg_"
	Entry       Prefix = "ent_"
	Event       Prefix = "whk_evt_"
)

// Matches reports whether id is well formed and has this prefix.
func (p Prefix) Matches(id string) bool {
	_, ok := p.parse(id)
	return ok
}

// Derive returns the one id that stands for a composite key. It tells no time.
func (p Prefix) Derive(parts ...string) string {
	sum := sha256.Sum256([]byte(Hash(parts...)))
	return string(p) + ulid.ULID(sum[:16]).String()
}

// Time returns when an id was made. Anything may follow the id itself.
func (p Prefix) Time(id string) (time.Time, bool) {
	parsed, ok := p.parse(id[:min(len(id), len(p)+ulid.EncodedSize)])
	return ulid.Time(parsed.Time()).UTC(), ok
}

// TimeDigits is how many characters after an id's prefix tell its time.
const TimeDigits = 10

// Floor returns a bound that is above every id made before t, and below every
// id made at t or later.
func (p Prefix) Floor(t time.Time) string {
	return string(p) + stamp(t.Add(time.Millisecond - 1)).String()[:TimeDigits]
}

// Ceiling returns a bound that is above every id made at t or earlier, and
// below every later one.
func (p Prefix) Ceiling(t time.Time) string {
	return p.Floor(t.Add(time.Nanosecond))
}

func (p Prefix) parse(id string) (ulid.ULID, bool) {
	rest, ok := strings.CutPrefix(id, string(p))
	if !ok {
		return ulid.ULID{}, false
	}
	parsed, err := ulid.ParseStrict(rest)
	return parsed, err == nil && parsed.String() == rest
}

// stamp returns the lowest ULID of t, or of the nearest time that a ULID can hold.
func stamp(t time.Time) ulid.ULID {
	var id ulid.ULID
	switch {
	case t.After(ulid.Time(ulid.MaxTime())):
		_ = id.SetTime(ulid.MaxTime()) // in range, so it cannot fail
	case t.After(time.Unix(0, 0)):
		_ = id.SetTime(ulid.Timestamp(t))
	}
	return id
}

// Hash returns a fixed-length id for a composite key. Each part is hashed with
// its length, so that no two lists of parts share an id.
func Hash(parts ...string) string {
	input := make([]byte, 0, 256)
	for _, part := range parts {
		input = binary.AppendUvarint(input, uint64(len(part)))
		input = append(input, part...)
	}
	sum := sha256.Sum256(input)
	return base64.RawURLEncoding.EncodeToString(sum[:24])
}
