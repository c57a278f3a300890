package httpapi

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
)

// either returns the value of a field that has two names.
func either(name, value, otherName, other string) (string, error) {
	return cmp.Or(value, other), check.That(value == "" || other == "" || value == other, otherName, "must not differ from "+name)
}

// required returns the value of a field for which absent is not the same as zero.
func required[T any](param string, field *T) (T, error) {
	if field == nil {
		var zero T
		return zero, check.Invalid(param, "is required")
	}
	return *field, nil
}

// idempotencyKey reads the header, which is bare or a quoted string. One that
// is there but empty is refused, since its sender thinks a repeat safe.
func (c call) idempotencyKey() (string, error) {
	const param = "idempotencyKey"
	values := c.Header.Values("Idempotency-Key")
	if len(values) == 0 {
		return "", nil
	}
	key := values[0]
	if unquoted, err := strconv.Unquote(key); err == nil && strings.HasPrefix(key, `"`) {
		key = unquoted
	}
	return key, cmp.Or(
		check.That(len(values) == 1, param, "must be one Idempotency-Key header"),
		check.That(key != "", param, "must not be an empty Idempotency-Key header"),
		check.Text(param, key))
}

// limitQuery is the part of a query that sizes a list.
type limitQuery struct {
	Limit *int `json:"limit"`
}

// pageQuery is the part of a query that picks a page.
type pageQuery struct {
	limitQuery
	Cursor string `json:"cursor,omitempty"`
}

// limit returns 0 for the default. The services take 0 to mean that, so a
// client's own 0 is passed on as a value that they refuse.
func (q limitQuery) limit() int {
	if q.Limit == nil {
		return 0
	}
	return cmp.Or(*q.Limit, -1)
}

// datedQuery picks a page of a list by creation time.
type datedQuery struct {
	pageQuery
	CreatedAfter  time.Time  `json:"createdAfter"`
	CreatedBefore *time.Time `json:"createdBefore"`
}

func (q datedQuery) paging() onramp.Paging {
	paging := onramp.Paging{Limit: q.limit(), Cursor: q.Cursor, CreatedAfter: q.CreatedAfter}
	if q.CreatedBefore != nil {
		if paging.CreatedBefore = *q.CreatedBefore; paging.CreatedBefore.IsZero() {
			paging.CreatedBefore = time.Time{}.Add(1) // zero itself would mean no bound
		}
	}
	return paging
}

// listQuery is the query of a list of customers' resources.
type listQuery struct {
	customerRef
	Status string `json:"status,omitempty"`
	datedQuery
}

func (q listQuery) named() customerRef { return q.customerRef }

// filter reads a list's query, and returns the customer that the list is kept to.
func filter[Q interface{ named() customerRef }](c call) (query Q, customerID string, err error) {
	if query, err = httpx.Query[Q](c.Request); err != nil {
		return query, "", err
	}
	customerID, err = c.customer(query.named())
	return query, customerID, err
}
