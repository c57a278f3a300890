package onramp

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// searchLimit bounds each index's share of one search.
const searchLimit = 20

// SearchResult names a resource that a search found.
type SearchResult struct {
	Type ResourceType `json:"type"`
	ID   string       `json:"id"`
}

// Search finds resources by whatever a caller has at hand: the id of a resource
// or an event, a code or barcode with or without spaces, a till's reference, a
// payment or delivery hash with or without 0x, or a customer's id, in any letter case.
//
// It only reads indexes. For a customer it returns the newest 20 resources of
// each type; the services' lists have the rest.
func (c *Core) Search(ctx context.Context, query string) ([]SearchResult, error) {
	core, err := c.inside(ctx)
	if err != nil {
		return nil, err
	}
	if len(query) > 255 || !utf8.ValidString(query) || strings.ContainsRune(query, 0) {
		return nil, invalid("q", "must be at most 255 bytes of UTF-8 without NUL")
	}
	query = strings.TrimFunc(query, func(r rune) bool { return unicode.IsSpace(r) || kernel.Invisible(r) })
	if query == "" {
		return nil, invalid("q", "is required")
	}
	s := search{core.Store(ctx)}
	results := []SearchResult{}
	for _, find := range slices.Concat([]kernel.Finder{s.byID, s.byTerm}, kernel.Registered[kernel.Finder](core), []kernel.Finder{s.byCustomer}) {
		found, err := find(ctx, query)
		if err != nil {
			return nil, unavailable(err)
		}
		for _, id := range found {
			kind, ok := kernel.ResourceKind(id)
			if result := (SearchResult{ResourceType(kind.Name), id}); ok && !slices.Contains(results, result) {
				results = append(results, result)
			}
		}
	}
	return results, nil
}

type search struct{ store store.Store }

func (s search) byID(ctx context.Context, query string) ([]string, error) {
	id := kernel.Spellings(query)[0]
	kind, ok := kernel.ResourceKind(id)
	if !ok {
		kind.Name = kernel.KindEvent
	}
	if !strings.Contains(id, "_") || len(id) != len(query) {
		return nil, nil
	}
	record, err := s.store.Get(ctx, store.Key{Kind: kind.Name, ID: id})
	switch {
	case errors.Is(err, store.ErrNotFound):
		return nil, nil
	case !ok:
		return []string{record.Owner}, err // an event is filed under its resource
	}
	return []string{id}, err
}

func (s search) byTerm(ctx context.Context, query string) ([]string, error) {
	found, err := kernel.WithTerm(ctx, s.store, query, store.Query{Limit: searchLimit})
	if _, notHex := hex.DecodeString(query); err == nil && notHex == nil && len(found) == 0 {
		return kernel.WithTerm(ctx, s.store, "0x"+query, store.Query{Limit: searchLimit})
	}
	return found, err
}

func (s search) byCustomer(ctx context.Context, query string) (found []string, err error) {
	spellings := append(kernel.Spellings(query), query)
	slices.Sort(spellings)
	for _, customerID := range slices.Compact(spellings) {
		for _, kind := range kernel.Kinds() {
			if !kind.Owned || len(customerID) > 255 {
				continue
			}
			records, err := s.store.List(ctx, store.Query{Kind: kind.Name, Owner: customerID, Limit: searchLimit})
			if err != nil {
				return nil, err
			}
			for _, record := range records {
				found = append(found, record.ID)
			}
		}
	}
	return found, nil
}
