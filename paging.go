package onramp

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp/internal/null"
)

// Paging selects one page of a list. Lists are newest first, and the zero value
// asks for the first page.
type Paging struct {
	// Limit is the most items on the page: 20 by default, 100 at most.
	Limit int
	// Cursor is the NextCursor of the page before.
	Cursor string
	// CreatedAfter and CreatedBefore are optional, inclusive bounds.
	CreatedAfter  time.Time
	CreatedBefore time.Time
}

// Page is one page of a list. The work for a page is bounded, so a page may be
// short, or even empty, while more follow: only HasMore marks the end.
type Page[T any] struct {
	Data    []T  `json:"data"`
	HasMore bool `json:"hasMore"`
	// NextCursor is set if HasMore is.
	NextCursor string `json:"nextCursor"`
	// Unreadable has the ids of damaged records that were left out of Data.
	Unreadable []string `json:"unreadable,omitempty"`
}

// MarshalJSON writes nextCursor as null on the last page.
func (p Page[T]) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Data       []T      `json:"data"`
		HasMore    bool     `json:"hasMore"`
		NextCursor *string  `json:"nextCursor"`
		Unreadable []string `json:"unreadable,omitempty"`
	}{p.Data, p.HasMore, null.IfZero(p.NextCursor), p.Unreadable})
}
