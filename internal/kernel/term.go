package kernel

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

// Finder returns the ids of the resources that a search leads to through a
// service's own claims. A service registers it.
type Finder func(ctx context.Context, query string) ([]string, error)

// Invisible reports whether a character takes no room on a screen, as a zero-width
// space or a direction mark does. Web pages and chat apps add these to copied text.
func Invisible(r rune) bool {
	return r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// TermPrefix starts the ids of a term's rows, each of which goes on with the id
// of a resource. Letter case, spaces, hyphens and invisible characters do not count.
func TermPrefix(term string) string {
	const length = 16 // 96 bits
	return ids.Hash(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.White_Space, unicode.Dash) || Invisible(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, term))[:length]
}

// WithTerm returns the ids, within the range and limit of q, of the resources
// that have a term. Those of one kind come newest first.
func WithTerm(ctx context.Context, st store.Store, term string, q store.Query) ([]string, error) {
	const aboveEveryID = "~"
	if q.Before == "" {
		q.Before = aboveEveryID
	}
	prefix := TermPrefix(term)
	records, err := st.List(ctx, store.Query{Kind: KindTerm, After: prefix + q.After, Before: prefix + q.Before, Limit: q.Limit})
	found := make([]string, len(records))
	for i, record := range records {
		found[i] = strings.TrimPrefix(record.ID, prefix)
	}
	return found, err
}

// About is the term of a record whose events' notes may speak of a customer, given
// the id of that customer or of one of their resources. It holds a hash, because
// letter case counts in such an id and not in a term.
func About(id string) string { return "about:" + ids.Hash(id) }

// Spellings returns an id in the letter cases that ids usually have: a small prefix
// before capitals, all small, and all capitals.
func Spellings(id string) []string {
	cut := strings.LastIndex(id, "_") + 1
	return []string{strings.ToLower(id[:cut]) + strings.ToUpper(id[cut:]), strings.ToLower(id), strings.ToUpper(id)}
}

// NeedsTerm reports whether a customer's id is in none of the usual letter cases,
// so that only a term can find it from another. That spares most hosts a row.
func NeedsTerm(customerID string) bool {
	return strings.ContainsFunc(customerID, unicode.IsUpper) && !slices.Contains(Spellings(customerID), customerID)
}
