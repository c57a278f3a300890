package storetest

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/store"
)

const kind = "thing"

func noon() time.Time { return time.Date(2030, 6, 1, 12, 0, 0, 0, time.UTC) }

func record(id string, version int64) store.Record {
	return store.Record{Key: store.Key{Kind: kind, ID: id}, Version: version, Data: []byte("data of " + id)}
}

func insert(r store.Record) store.Write { return store.Write{Record: r} }

func update(r store.Record, prev int64) store.Write { return store.Write{Record: r, Prev: prev} }

func remove(key store.Key, prev int64) store.Write {
	return store.Write{Record: store.Record{Key: key}, Prev: prev, Delete: true}
}

func inserts(records []store.Record) []store.Write {
	writes := make([]store.Write, len(records))
	for i, r := range records {
		writes[i] = insert(r)
	}
	return writes
}

func all(kind string) store.Query { return store.Query{Kind: kind, Limit: 10_000} }

// awkwardText returns strings that a database might fold together, sort by
// language or by UTF-16, read as numbers or syntax, or cut short.
func awkwardText() []string {
	return []string{
		"a", "A", "b", "B", "a ", " a", "a\t", "a\x01", "a\n", "ab", "a_b", "a-b", "aB", "a%", "%", "_", "a/b", "a:b",
		"e", "\u00e9", "e\u0301", "ss", "\u00df", "z", "\uff5e", "\U0001F600", "\U0001F601", "\U0010FFFF",
		"1", "01", "1.0", "1e0", "9", "10", "NULL", "null", `'`, `"`, `\`, `{a,b}`, "$1", "?", `'); DROP TABLE x; --`,
		strings.Repeat("x", 254) + "a", strings.Repeat("x", 254) + "b", strings.Repeat("\U0010FFFF", 63) + "\uffff",
	}
}

// agrees expects List to answer q as the contract says, given all the records.
func (s subject) agrees(records []store.Record, q store.Query) error {
	var want []store.Record
	for _, r := range records {
		switch {
		case r.Kind != q.Kind:
		case q.Owner != "" && r.Owner != q.Owner:
		case len(q.Statuses) > 0 && !slices.Contains(q.Statuses, r.Status):
		case q.After != "" && r.ID <= q.After:
		case q.Before != "" && r.ID >= q.Before:
		case (q.ByDue || !q.DueBy.IsZero()) && r.Due.IsZero():
		case !q.DueBy.IsZero() && r.Due.After(q.DueBy):
		default:
			want = append(want, r)
		}
	}
	slices.SortFunc(want, func(a, b store.Record) int {
		if q.ByDue {
			return cmp.Or(a.Due.Compare(b.Due), cmp.Compare(a.ID, b.ID))
		}
		return cmp.Compare(b.ID, a.ID)
	})
	return s.lists(q, want[:min(len(want), q.Limit)]...)
}
