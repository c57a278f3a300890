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

// Page is one page of a list.
type Page[T any] struct {
	Data    []T  `json:"data"`
	HasMore bool `json:"hasMore"`
	// NextCursor is set if HasMore is.
	NextCursor string `json:"nextCursor"`
}

// MarshalJSON writes nextCursor as null on the last page.
func (p Page[T]) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Data       []T     `json:"data"`
		HasMore    bool    `json:"hasMore"`
		NextCursor *string `json:"nextCursor"`
	}{p.Data, p.HasMore, null.IfZero(p.NextCursor)})
}
