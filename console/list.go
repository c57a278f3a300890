package console

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

const pageSize = 25

// listing is a list of T that can be filtered and paged. All of its state is in
// its address.
type listing[T any] struct {
	page, title, lead string
	// empty says how the first item will come about.
	empty   string
	filters []webui.Field
	columns []webui.Column
	fetch   func(onramp.Paging) (onramp.Page[T], error)
	row     func(T) []webui.Value
}

func (l listing[T]) screen(v *visit) (screen, error) {
	s := screen{Page: webui.Page{Title: l.title, Lead: l.lead, Section: l.page}, href: l.page}
	filter, filtered := v.filter(l.page, append(l.filters, dateField("from", "From"), dateField("to", "To"))...)
	panel := webui.Panel{Filter: filter, Table: &webui.Table{Columns: l.columns}}

	from, to, err := v.period()
	var page onramp.Page[T]
	if err == nil {
		page, err = l.fetch(onramp.Paging{Limit: pageSize, Cursor: v.param("cursor"), CreatedAfter: from, CreatedBefore: lastInstant(to)})
	}
	for _, item := range page.Data {
		panel.Table.Add(l.row(httpapi.Redact(v.caller.Role, item))...)
	}
	switch {
	case err != nil:
		v.report(&s, err)
	case len(page.Data) > 0:
	case page.HasMore:
		panel.Empty = "Nothing matched among the records read so far. Go on to older ones."
	case filtered || v.param("cursor") != "":
		panel.Empty = "Nothing matches these filters. Widen them, or clear them."
	default:
		panel.Empty = l.empty
	}
	if len(page.Unreadable) > 0 {
		s.Notices = append(s.Notices, webui.Notice{
			Tone: webui.Warning, Title: "Some records cannot be read.",
			Text: "They are left out of this page. Ask an engineer to repair " + strings.Join(page.Unreadable, ", ") + ".",
		})
	}
	panel.Pager = v.pager(l.page, page.NextCursor, "Newest", "Older")
	s.Main = []webui.Panel{panel}
	return s, nil
}

// report shows an error above a screen that keeps its form.
func (v *visit) report(s *screen, err error) {
	problem := v.site.Explain(v.r, err)
	s.status, s.Notices = problem.Status, append(s.Notices, problem.Notice())
}

// filter returns a form filled in from the address, and whether any field is set.
func (v *visit) filter(page string, fields ...webui.Field) (form *webui.Form, filtered bool) {
	form = &webui.Form{Action: page, Inline: true, Fields: fields, Buttons: []webui.Button{{Label: "Filter"}}}
	form.Fill(v.r.URL.Query())
	for _, field := range fields {
		filtered = filtered || v.param(field.Name) != ""
	}
	if filtered {
		form.Cancel = webui.Link{Label: "Clear", Href: page}
	}
	return form, filtered
}

// pager links to the first page and the next, with the same filters.
func (v *visit) pager(page, nextCursor, first, next string) (links []webui.Link) {
	query := v.r.URL.Query()
	maps.DeleteFunc(query, func(name string, values []string) bool { return name == "cursor" || values[0] == "" })
	if v.param("cursor") != "" {
		links = append(links, webui.Link{Label: first, Href: strings.TrimSuffix(page+"?"+query.Encode(), "?")})
	}
	if nextCursor != "" {
		query.Set("cursor", nextCursor)
		links = append(links, webui.Link{Label: next, Href: page + "?" + query.Encode()})
	}
	return links
}

// period reads the days "from" and "to" as the start of the first and the end
// of the last, which is excluded. A day that is not given is the zero time.
func (v *visit) period() (from, to time.Time, err error) {
	from, fromErr := v.date("from")
	to, toErr := v.date("to")
	if !to.IsZero() {
		if to.Before(from) {
			return from, to, mistyped("The last day must not be before the first.")
		}
		to = to.AddDate(0, 0, 1)
	}
	return from, to, errors.Join(fromErr, toErr)
}

func (v *visit) date(name string) (time.Time, error) {
	if v.param(name) == "" {
		return time.Time{}, nil
	}
	day, err := time.Parse(time.DateOnly, v.param(name))
	if err != nil {
		return day, mistyped(fmt.Sprintf("The date “%s” must be written like 2026-01-31.", name))
	}
	return day, nil
}

// lastInstant turns the excluded end of a period into an inclusive bound.
func lastInstant(end time.Time) time.Time {
	if end.IsZero() {
		return end
	}
	return end.Add(-time.Nanosecond)
}

func mistyped(advice string) error {
	return webui.Problem{Status: http.StatusBadRequest, Title: "Check what you entered", Text: advice}
}

func dateField(name, label string) webui.Field {
	return webui.Field{Kind: webui.Date, Name: name, Label: label}
}

func customerField() webui.Field { return webui.Field{Name: "customer", Label: "Customer id"} }

// choiceField is a filter that may be left at "Any".
func choiceField[T ~string](name, label string, words func(T) string, choices ...T) webui.Field {
	field := webui.Field{Name: name, Label: label, Options: []webui.Option{{Label: "Any"}}}
	for _, choice := range choices {
		field.Options = append(field.Options, webui.Option{Value: string(choice), Label: words(choice)})
	}
	return field
}

func statusField[T ~string](badge func(T) webui.Value, statuses ...T) webui.Field {
	return choiceField("status", "Status", func(status T) string { return badge(status).Text }, statuses...)
}

// columns heads a table. A label that starts with ">" is a column of figures.
func columns(labels ...string) []webui.Column {
	columns := make([]webui.Column, len(labels))
	for i, label := range labels {
		columns[i].Label, columns[i].Figure = strings.CutPrefix(label, ">")
	}
	return columns
}

// row is a resource in its own list: its id, status and amount, then the
// columns that are its type's own, then its customer and creation.
func (v *visit) row(s summary, own ...webui.Value) []webui.Value {
	return slices.Concat([]webui.Value{v.link(s.kind, s.id), s.badge(), s.amount}, own, []webui.Value{customerLink(s.customerID), webui.Time(s.createdAt)})
}
