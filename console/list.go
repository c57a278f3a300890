package console

import (
	"maps"
	"slices"
	"strings"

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
	// undated is a list in no order of time, which has no filters.
	undated bool
	columns []webui.Column
	fetch   func(onramp.Paging) (onramp.Page[T], error)
	row     func(T) []webui.Value
}

func (l listing[T]) screen(v *visit) (screen, error) {
	s := screen{Page: webui.Page{Title: l.title, Lead: l.lead, Section: l.page}, href: l.page}
	filter, filtered := v.filter(l.page, append(l.filters, dateField("from", "From"), dateField("to", "To"))...)
	panel := webui.Panel{Filter: filter, Table: &webui.Table{Columns: l.columns}}
	first, next := "Newest", "Older"
	if l.undated {
		panel.Filter, first, next = nil, "First page", "Next page"
	}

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
	panel.Pager = v.pager(l.page, page.NextCursor, first, next)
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
