package console

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

// open starts the screen of the resource that the address names.
func open[T any](v *visit, get func(context.Context, string) (T, error), sum func(T) summary) (T, screen, error) {
	// The history is read first, so that the version is never newer than the resource shown.
	var s screen
	historyErr := v.readHistory(&s, v.param("id"))
	resource, err := get(v.ctx, v.param("id"))
	if err := cmp.Or(err, historyErr); err != nil {
		return resource, s, err
	}
	resource = httpapi.Redact(v.caller.Role, resource)
	about := sum(resource)
	s.href, s.ID, s.Title, s.Badges = v.hrefOf(about.kind, about.id), about.id, nameOf(about.kind), []webui.Value{about.status}
	page, _, _ := strings.Cut(s.href, "?")
	s.Parent = webui.Link{Label: s.Title + "s", Href: page + "s"}
	if about.amount.Text != "" {
		s.Title += " of " + about.amount.String()
	}
	if about.frozen {
		s.Badges = append(s.Badges, frozenBadge())
		s.Notices = []webui.Notice{{Tone: webui.Warning, Title: "This money is frozen.", Text: "Nothing can be done with it until compliance lifts the freeze. Do not tell the customer."}}
	}
	s.subject = []webui.Fact{
		fact(nameOf(about.kind), webui.Code(about.id)), fact("Amount", about.amount), fact("Customer", webui.Code(about.customerID)),
	}
	return resource, s, nil
}

// compose lays out a resource's screen: its own panels, and those that every
// resource has.
func (v *visit) compose(s *screen, money webui.Panel, details []webui.Fact, metadata map[string]string, linked ...reference) {
	s.Main = present(money, timeline(*s), v.postingsOf(s.ID), v.deliveriesOf(s.history.Data))
	s.Side = present(webui.Panel{Title: "Details", Facts: details}, v.linked(linked), metadataPanel(metadata))
}

// present leaves out the panels that have no title, and so nothing to say.
func present(panels ...webui.Panel) []webui.Panel {
	return slices.DeleteFunc(panels, func(p webui.Panel) bool { return p.Title == "" })
}

func (v *visit) linked(refs []reference) webui.Panel {
	table := &webui.Table{Columns: columns("Resource", "Status")}
	for _, ref := range refs {
		if ref.id != "" {
			s := v.glance(ref)
			table.Add(webui.Text(nameOf(s.kind)).To(v.hrefOf(s.kind, s.id)).With(s.amount.String()), s.badge())
		}
	}
	if len(table.Rows) == 0 {
		return webui.Panel{}
	}
	return webui.Panel{Title: "Linked", Table: table}
}

func metadataPanel(metadata map[string]string) (panel webui.Panel) {
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		panel.Title, panel.Facts = "Metadata", append(panel.Facts, fact(key, webui.Text(metadata[key])))
	}
	return panel
}

func fact(label string, value webui.Value) webui.Fact { return webui.Fact{Label: label, Value: value} }

// freezing returns the two actions of money that can be frozen.
func freezing(amount webui.Value, freeze, unfreeze action) []action {
	freeze.tone = webui.Danger
	freeze.consequence = "Freezes " + amount.String() + ". Nobody can pay it out or hand it back until the freeze is lifted."
	freeze.advice, freeze.done = "The customer and support see no change.", amount.String()+" is frozen."
	unfreeze.consequence = "Lifts the freeze on " + amount.String() + ". No money moves until someone acts on it."
	unfreeze.done = "The freeze is lifted."
	return []action{freeze, unfreeze}
}

// contradiction warns that a provider changed a final answer, if it did.
func contradiction(provider, what string) []webui.Notice {
	if what == "" {
		return nil
	}
	return []webui.Notice{{
		Tone: webui.Danger, Title: "The " + provider + " contradicted itself.",
		Text: webui.Capital(strings.TrimSuffix(what, ".")) + ". Find out which answer is true.",
	}}
}
