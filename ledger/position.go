package ledger

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"time"

	"github.com/onramp/onramp/internal/books"
)

// position is a place in the books: just before a posting of an entry, or, with
// no entry, before everything in a millisecond.
type position struct {
	ms      int64
	entry   string
	posting int
}

// startOf returns the position before everything booked at t or later.
func startOf(t time.Time) position {
	return position{ms: max(0, t.Add(time.Millisecond-1).UnixMilli())}
}

// endOf returns the position after everything booked at t or earlier.
func endOf(t time.Time) position { return position{ms: max(0, t.UnixMilli()+1)} }

func (p position) before(q position) bool {
	return cmp.Or(cmp.Compare(p.ms, q.ms), cmp.Compare(p.entry, q.entry), cmp.Compare(p.posting, q.posting)) < 0
}

// key is the id of the booking at a position.
func (p position) key() string { return books.BookingID(p.ms, p.entry) }

func positionOf(b *booking) position { return position{ms: b.At.UnixMilli(), entry: b.ID()} }

func (p position) cursor() string { return fmt.Sprintf("%x.%d.%s", p.ms, p.posting, p.entry) }

var cursorForm = regexp.MustCompile(`^([0-9a-f]{1,12})\.(\d{1,3})\.(["-~]{1,200})$`)

func parseCursor(cursor string) (p position, ok bool) {
	parts := cursorForm.FindStringSubmatch(cursor)
	if parts == nil {
		return p, false
	}
	// The form admits only numbers that fit.
	p.ms, _ = strconv.ParseInt(parts[1], 16, 64)
	p.posting, _ = strconv.Atoi(parts[2])
	p.entry = parts[3]
	return p, true
}
