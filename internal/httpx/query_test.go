package httpx

import (
	"errors"
	"math"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

type search struct {
	Name   string    `json:"name"`
	Cursor string    `json:"cursor,omitempty"`
	Limit  *int      `json:"limit"`
	North  float64   `json:"north"`
	After  time.Time `json:"after"`
}

func parseSearch(query string) (search, error) {
	return Query[search](Request{Request: &http.Request{URL: &url.URL{RawQuery: query}}})
}

func goodQueries() map[string]search {
	noon := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	return map[string]search{
		"": {}, "&cursor=&": {},
		"name=a+b%26c&limit=0&north=-1.5":   {Name: "a b&c", Limit: new(0), North: -1.5},
		"after=2026-01-01T12:00:00Z":        {After: noon},
		"after=2026-01-01T07:00:00-05:00":   {After: noon},
		"after=2026-01-01T14:00:00%2B02:00": {After: noon},
		"after=2026-01-01T14:00:00+02:00":   {After: noon},
		"after=2026-01-01%2012:00:00z":      {After: noon},
	}
}

func badQueries() []refusal {
	return []refusal{
		{"Name=a", "Name", "unknown"},
		{"%FF=a", "\uFFFD", "unknown"},
		{"name=a&name=b", "name", "once"},
		{"name=", "name", "empty"},
		{"name=%00", "name", "NUL"},
		{"name=%FF", "name", "UTF-8"},
		{"name=%zz", "", "malformed"},
		{"name=a;limit=1", "", "malformed"},
		{"limit=ten", "limit", "whole number"},
		{"north=NaN", "north", "a number"},
		{"north=1e999", "north", "a number"},
		{"north=38,5", "north", "a number"},
		{"after=2026-01-01T12:00:00", "after", "RFC 3339"},
	}
}

func TestQuery(t *testing.T) {
	for query, want := range goodQueries() {
		got, err := parseSearch(query)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%q: %v %s", query, err, diff)
		}
	}
	for _, want := range badQueries() {
		_, err := parseSearch(want.input)
		checkRefusal(t, err, want)
	}
}

// FuzzQuery holds that whatever is accepted is fit for a store, and that
// whatever is not is the client's fault.
func FuzzQuery(f *testing.F) {
	for query := range goodQueries() {
		f.Add(query)
	}
	for _, bad := range badQueries() {
		f.Add(bad.input)
	}
	f.Fuzz(func(t *testing.T, query string) {
		got, err := parseSearch(query)
		if err != nil {
			if !errors.Is(err, onramp.ErrInvalidArgument) {
				t.Fatal(err)
			}
			return
		}
		values, _ := url.ParseQuery(query)
		if got.Name != values.Get("name") || check.Text("", got.Name) != nil || math.IsNaN(got.North) || math.IsInf(got.North, 0) {
			t.Fatalf("accepted as %+v", got)
		}
	})
}
