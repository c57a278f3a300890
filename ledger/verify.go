package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Verification is the result of [Service.Verify].
type Verification struct {
	// Records and Postings count what was compared.
	Records  int `json:"records"`
	Postings int `json:"postings"`
	// Differences is empty if the books are right. It holds at most 100, and
	// Truncated says that there were more.
	Differences []Difference `json:"differences"`
	Truncated   bool         `json:"truncated"`
}

// Difference is one disagreement between the books and the resources.
type Difference struct {
	Kind DifferenceKind `json:"kind"`
	// ResourceID and PostingID are empty for a wrong balance.
	ResourceID string `json:"resource"`
	PostingID  string `json:"posting"`
	Detail     string `json:"detail"`
}

// DifferenceKind says what is wrong.
type DifferenceKind string

// The kinds of difference.
const (
	// DifferenceMissing is an entry that the books lack. A catch-up adds it.
	DifferenceMissing DifferenceKind = "missing"
	// DifferenceUnexplained is a booked entry that its resource does not give.
	DifferenceUnexplained DifferenceKind = "unexplained"
	// DifferenceBalance is a stored balance that is not the sum of its postings.
	DifferenceBalance DifferenceKind = "balance"
	// DifferenceFuture is an entry that is booked in the future, or books that are
	// closed through a time to come, because a process had a fast clock.
	DifferenceFuture DifferenceKind = "future"
	// DifferenceUnreadable is a resource that cannot be decoded.
	DifferenceUnreadable DifferenceKind = "unreadable"
)

// Verify works out every entry again from the resources, and every day's
// balances from the postings, and names each difference. It reads the whole
// history and changes nothing. It checks the resources of this core's services,
// and may run while they are in use.
func (s *Service) Verify(ctx context.Context) (Verification, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) (Verification, error) {
		v := &verifier{Service: s, u: u, Verification: Verification{Differences: []Difference{}}}
		for _, source := range books.Sources(s.core) {
			if err := s.eachRecord(u, store.Query{Kind: source.Kind}, func(r store.Record) (bool, error) { return true, v.record(source, r) }); err != nil {
				return Verification{}, err
			}
		}
		if err := cmp.Or(v.bookings(), v.checkpoints(), v.closing()); err != nil {
			return Verification{}, err
		}
		return v.Verification, nil
	})
}

type verifier struct {
	*Service
	Verification
	u *write.Unit
}

func (v *verifier) found(kind DifferenceKind, resourceID, postingID, format string, args ...any) {
	if v.Truncated = len(v.Differences) == 100; !v.Truncated {
		v.Differences = append(v.Differences, Difference{kind, resourceID, postingID, fmt.Sprintf(format, args...)})
	}
}

// apart runs a step in a unit of its own, so that what it reads is fresh and is not kept.
func (v *verifier) apart(step func(*write.Unit) error) error {
	_, err := write.Read(v.u.Context(), v.core, func(u *write.Unit) (struct{}, error) { return struct{}{}, step(u) })
	return err
}

// record checks that the books have each entry of a record.
func (v *verifier) record(source books.Source, record store.Record) error {
	v.Records++
	return v.apart(func(u *write.Unit) error {
		entries, err := source.Entries(record)
		if unreadable, ok := errors.AsType[*kernel.Unreadable](err); ok {
			v.found(DifferenceUnreadable, record.ID, "", "%v", unreadable)
			return nil
		} else if err != nil {
			return err
		}
		for _, entry := range entries {
			known, err := findBooking(u, position{ms: entry.Date.UnixMilli(), entry: entry.ID()})
			if err == nil && known != nil && !known.MovedTo.IsZero() {
				known, err = findBooking(u, position{ms: known.MovedTo.UnixMilli(), entry: entry.ID()})
			}
			if err != nil {
				return err
			}
			if known == nil {
				v.found(DifferenceMissing, record.ID, entry.ID(), "the books lack %s", describe(entry))
			}
		}
		return nil
	})
}

// explain checks that a booked entry is one that its record gives.
func (v *verifier) explain(b *booking) error {
	v.Verification.Postings += len(b.Postings)
	if b.At.After(v.core.Now().Add(maxSkew)) {
		v.found(DifferenceFuture, b.Resource, b.ID(), "it is booked at %s", b.At.Format(instant))
	}
	if _, ok := v.source(b.Kind); !ok {
		return nil
	}
	return v.apart(func(u *write.Unit) error {
		entries, _, err := v.entriesOf(u, store.Key{Kind: b.Kind, ID: b.Resource})
		if errors.As(err, new(*kernel.Unreadable)) {
			return nil // named already
		} else if err != nil {
			return err
		}
		want := "no such entry"
		if i := slices.IndexFunc(entries, func(e books.Entry) bool { return e.ID() == b.ID() }); i >= 0 {
			want = describe(entries[i])
		}
		if got := describe(b.Entry); got != want {
			v.found(DifferenceUnexplained, b.Resource, b.ID(), "the books have %s, and the resource gives %s", got, want)
		}
		return nil
	})
}

func describe(e books.Entry) string {
	text := "on " + e.Date.Format(time.RFC3339Nano)
	for _, p := range e.Postings {
		text += fmt.Sprintf(" [%s %s: %s %s, debit %s, credit %s]", p.ID, p.Type, p.Amount, p.Asset, p.Debit, p.Credit)
	}
	return text
}
