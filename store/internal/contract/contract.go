// Package contract holds what the bundled stores must do alike: the arguments
// that they refuse, and what a query means.
package contract

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/onramp/onramp/store"
)

const maxText = 255

func isText(s string) bool { return utf8.ValidString(s) && !strings.Contains(s, "\x00") }

func isName(s string) bool { return len(s) <= maxText && isText(s) }

// isTime keeps times to the years that every database can hold.
func isTime(t time.Time) bool {
	year := t.UTC().Year()
	return year >= 1 && year <= 9999
}

// ValidKey reports whether a record could have this key.
func ValidKey(key store.Key) bool { return isName(key.Kind) && isName(key.ID) }

// Sorted checks writes and returns a shallow copy of them in key order.
func Sorted(writes []store.Write) ([]store.Write, error) {
	for i, w := range writes {
		if err := checkWrite(w); err != nil {
			return nil, fmt.Errorf("store: write %d: %w", i, err)
		}
	}
	sorted := slices.Clone(writes)
	slices.SortFunc(sorted, ByKey)
	for i := 1; i < len(sorted); i++ {
		if key := sorted[i].Key; key == sorted[i-1].Key {
			return nil, fmt.Errorf("store: Key %q %q is written twice", key.Kind, key.ID)
		}
	}
	return sorted, nil
}

// ByKey is the one order in which every commit takes its locks.
func ByKey(a, b store.Write) int {
	return cmp.Or(strings.Compare(a.Kind, b.Kind), strings.Compare(a.ID, b.ID))
}

func checkWrite(w store.Write) error {
	switch {
	case !ValidKey(w.Key):
		return errors.New("the parts of Key must be UTF-8 without NUL, at most 255 bytes")
	case w.Delete && w.Prev == 0:
		return errors.New("a delete needs Prev")
	case w.Delete:
		return nil
	case w.Version == 0:
		return errors.New("a record needs a Version")
	case !isName(w.Owner) || !isName(w.Status):
		return errors.New("the Owner and Status must be UTF-8 without NUL, at most 255 bytes")
	case !isTime(w.Due):
		return errors.New("the year of Due must be from 1 to 9999")
	}
	return nil
}

// Normalize checks q, and returns it with no status named twice.
func Normalize(q store.Query) (store.Query, error) {
	if q.Limit <= 0 {
		return q, errors.New("store: query: Limit must be positive")
	}
	if !isTime(q.DueBy) {
		return q, errors.New("store: query: the year of DueBy must be from 1 to 9999")
	}
	for _, s := range append([]string{q.Kind, q.Owner, q.After, q.Before}, q.Statuses...) {
		if !isText(s) {
			return q, errors.New("store: query: Kind, Owner, Statuses, After and Before must be UTF-8 without NUL")
		}
	}
	if len(q.Statuses) > 1 {
		q.Statuses = slices.Compact(slices.Sorted(slices.Values(q.Statuses)))
	}
	return q, nil
}

// Matches reports whether r passes every filter of q.
func Matches(q store.Query, r store.Record) bool {
	return r.Kind == q.Kind &&
		(q.Owner == "" || r.Owner == q.Owner) &&
		(len(q.Statuses) == 0 || slices.Contains(q.Statuses, r.Status)) &&
		(q.After == "" || r.ID > q.After) &&
		(q.Before == "" || r.ID < q.Before) &&
		(q.DueBy.IsZero() || !r.Due.IsZero() && !r.Due.After(q.DueBy)) &&
		(!q.ByDue || !r.Due.IsZero())
}

// Page sorts records in place as q asks, and cuts them to its limit.
func Page(q store.Query, records []store.Record) []store.Record {
	slices.SortFunc(records, func(a, b store.Record) int {
		if q.ByDue {
			return cmp.Or(a.Due.Compare(b.Due), strings.Compare(a.ID, b.ID))
		}
		return strings.Compare(b.ID, a.ID)
	})
	return records[:min(len(records), q.Limit)]
}
