package kernel

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

const (
	defaultPageSize = 20
	maxPageSize     = 100
)

// Window is onramp.Paging, for the packages below it.
type Window struct {
	Limit         int
	Cursor        string
	CreatedAfter  time.Time
	CreatedBefore time.Time
}

// Fault names a paging parameter and says what is wrong with it.
type Fault struct{ Param, Message string }

// Query turns the window into a range of ids, with Limit the size of the page.
func (w Window) Query(kind string, prefix ids.Prefix) (store.Query, *Fault) {
	q := store.Query{Kind: kind, Limit: w.Limit, Before: w.Cursor}
	switch {
	case w.Limit == 0:
		q.Limit = defaultPageSize
	case w.Limit < 0 || w.Limit > maxPageSize:
		return q, &Fault{"limit", "must be from 1 to 100"}
	}
	if w.Cursor != "" && !prefix.Matches(w.Cursor) {
		return q, badCursor()
	}
	if !w.CreatedAfter.IsZero() {
		q.After = prefix.Floor(w.CreatedAfter)
	}
	if !w.CreatedBefore.IsZero() {
		if ceiling := prefix.Ceiling(w.CreatedBefore); q.Before == "" || ceiling < q.Before {
			q.Before = ceiling
		}
	}
	return q, nil
}

// InQueue returns the item that a page of a queue starts after, and the page's size.
func (w Window) InQueue() (after Waiting, size int, fault *Fault) {
	q, fault := Window{Limit: w.Limit}.Query("", "")
	after.Since = w.CreatedAfter // with no id, it comes before every item of that time
	if w.Cursor != "" {
		text, err := base64.RawURLEncoding.DecodeString(w.Cursor)
		digits, id, _ := strings.Cut(string(text), " ")
		micros, notNumber := strconv.ParseInt(digits, 10, 64)
		if err != nil || notNumber != nil || id == "" || len(id) > 255 || !utf8.ValidString(id) || strings.ContainsRune(id, 0) {
			return after, 0, badCursor()
		}
		after = Waiting{ID: id, Since: time.UnixMicro(micros)}
	}
	return after, q.Limit, fault
}

// Cursor leads to the items that come after w.
func (w Waiting) Cursor() string {
	return base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%d %s", w.Since.UnixMicro(), w.ID))
}

func badCursor() *Fault {
	return &Fault{"cursor", "must be the nextCursor of an earlier page of this list"}
}
