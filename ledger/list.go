package ledger

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// ListParams selects postings by when they were booked. Each field is optional.
type ListParams struct {
	// From is inclusive and To is exclusive, so a day runs from one midnight to
	// the next. By default they take in everything so far.
	From, To time.Time
	Account  Account
	// Zone is the time zone in which the postings' times are given: UTC by default.
	Zone *time.Location
	// Limit is the most postings on the page: 20 by default, 100 at most.
	Limit int
	// Cursor is the NextCursor of the page before.
	Cursor string
}

// ParseZone reads the name of a time zone, such as "America/Los_Angeles". Empty
// text is UTC. A host whose machine has no zones imports time/tzdata.
func ParseZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(strings.TrimSpace(name))
	if err != nil || zone == time.Local {
		return nil, check.Invalid("zone", "must be a name such as UTC or America/New_York")
	}
	return zone, nil
}

// PostingPage is one page of postings, oldest first. A page may be short and
// yet have more after it.
type PostingPage struct {
	Data    []Posting `json:"data"`
	HasMore bool      `json:"hasMore"`
	// NextCursor is set if HasMore is.
	NextCursor string `json:"nextCursor"`
	// Complete is as in [Balances], for the end of the period.
	Complete bool `json:"complete"`
}

// MarshalJSON writes nextCursor as null on the last page.
func (p PostingPage) MarshalJSON() ([]byte, error) {
	type plain PostingPage
	return json.Marshal(struct {
		plain
		NextCursor *string `json:"nextCursor"`
	}{plain(p), null.IfZero(p.NextCursor)})
}

// Postings returns a page of the postings that touch the selected accounts.
func (s *Service) Postings(ctx context.Context, params ListParams) (PostingPage, error) {
	w, err := s.window(ctx, params)
	if err != nil {
		return PostingPage{}, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (PostingPage, error) { return s.page(u, w) })
}

// window is ListParams, checked.
type window struct {
	cutoff
	account Account
	zone    *time.Location
	limit   int
	// The period runs from start to end, and the page from resume.
	start, resume, end position
}

func (s *Service) window(ctx context.Context, params ListParams) (w window, err error) {
	w = window{account: normalize(params.Account), zone: cmp.Or(params.Zone, time.UTC), limit: cmp.Or(params.Limit, 20), start: startOf(params.From)}
	resume, ok := parseCursor(params.Cursor)
	if err := cmp.Or(
		check.Time("from", params.From), check.Time("to", params.To), checkAccount("account", params.Account),
		check.That(params.To.IsZero() || params.To.After(params.From), "to", "must be after from"),
		check.That(w.limit > 0 && w.limit <= 100, "limit", "must be from 1 to 100"),
		check.That(params.Cursor == "" || ok && !resume.before(w.start), "cursor", "must be the nextCursor of an earlier page of this list"),
	); err != nil {
		return w, err
	}
	last := params.To
	if !last.IsZero() {
		last = last.Add(-time.Nanosecond)
	}
	w.cutoff, err = s.cutAt(ctx, last)
	w.resume, w.end = cmp.Or(resume, w.start), endOf(w.at)
	return w, err
}

// local gives a posting's times in the window's zone.
func (w window) local(p Posting) Posting {
	p.Date, p.BookedAt = p.Date.In(w.zone), p.BookedAt.In(w.zone)
	return p
}

// maxExamined bounds the work of one page, when few of the postings that it reads are selected.
const maxExamined = 5000

func (s *Service) page(u *write.Unit, w window) (PostingPage, error) {
	page, examined := PostingPage{Data: []Posting{}, Complete: w.complete}, 0
	err := s.walkWhile(u, w.account, w.resume, w.end, func(at position, p Posting) bool {
		selected := touches(p, w.account)
		if examined++; examined > maxExamined || selected && len(page.Data) == w.limit {
			page.HasMore, page.NextCursor = true, at.cursor()
		} else if selected {
			page.Data = append(page.Data, w.local(p))
		}
		return !page.HasMore
	})
	if err != nil {
		return PostingPage{}, err
	}
	return page, nil
}
