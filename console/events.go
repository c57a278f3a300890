package console

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/webhook"
)

func eventLink(id string, name onramp.EventName) webui.Value {
	words, _ := webui.Happening(name)
	return webui.Text(words).To(webui.Href("event", "id", id))
}

// eventWords reads "Deposit: cash handed back".
func eventWords(name onramp.EventName) string {
	words, _ := webui.Happening(name)
	return nameOf(name.ResourceType()) + ": " + strings.ToLower(words)
}

func (v *visit) events() (screen, error) {
	names := slices.DeleteFunc(onramp.EventNames(), func(name onramp.EventName) bool {
		return name.DeveloperOnly() && !v.may(httpapi.PermissionReadReviews)
	})
	return listing[onramp.Event]{
		page: "events", title: "Events", lead: "The audit trail: every change, who made it, and why.",
		empty: "There are no events yet. Every change adds one.",
		filters: []webui.Field{
			choiceField("event", "Event", eventWords, names...),
			{Name: "actor", Label: "Actor"}, {Name: "resource", Label: "Resource id"},
		},
		columns: columns("Event", "Type", "Resource", "Actor", "Note", ">Time"),
		fetch: func(paging onramp.Paging) (onramp.Page[onramp.Event], error) {
			return v.core.Events(v.ctx, onramp.EventListParams{
				ResourceID: v.param("resource"), Name: onramp.EventName(v.param("event")), Actor: v.param("actor"),
				View: v.caller.Role.View(), Paging: paging,
			})
		},
		row: func(e onramp.Event) []webui.Value {
			kind := e.Name.ResourceType()
			return []webui.Value{
				eventLink(e.ID, e.Name), webui.Text(nameOf(kind)), v.link(kind, e.ResourceID), webui.Text(e.Actor), webui.Text(e.Note), webui.Time(e.CreatedAt),
			}
		},
	}.screen(v)
}

func (v *visit) event() (screen, error) {
	e, err := v.core.Event(v.ctx, v.param("id"), v.caller.Role.View())
	if err != nil {
		return screen{}, err
	}
	e = httpapi.Redact(v.caller.Role, e)
	link, kind := eventLink(e.ID, e.Name), e.Name.ResourceType()
	s := screen{
		Page: webui.Page{Title: link.Text, ID: e.ID, Parent: webui.Link{Label: "Events", Href: "events"}}, href: link.Href,
		subject: []webui.Fact{
			fact("Event", webui.Text(eventWords(e.Name))), fact(nameOf(kind), v.link(kind, e.ResourceID)), fact("Time", webui.Time(e.CreatedAt)),
			fact("Actor", webui.Text(e.Actor)), fact("Requested by", webui.Text(e.RequestedBy)), fact("Note", webui.Text(e.Note)),
		},
	}
	var data bytes.Buffer
	_ = json.Indent(&data, e.Data, "", "  ") // data that may not be shown is empty
	s.Main = []webui.Panel{{Title: "The resource after the change", Listing: data.String()}}
	s.Side = []webui.Panel{{Title: "Details", Facts: s.subject}}
	if v.Webhooks == nil {
		return s, nil
	}
	deliveries, err := v.deliveries(e)
	s.Main = append([]webui.Panel{deliveryPanel(deliveries)}, s.Main...)
	redeliver := action{
		Action: staff.RedeliverEvent(), allowed: true, noteHint: loggedNote, queue: onramp.QueueDeadWebhooks,
		consequence: "Sends this event again to every subscriber that takes it, also to any that has received it already.",
		done:        "The event is queued to be sent again.",
	}
	recipients := webui.Field{Name: "subscriber", Label: "Send to", Options: []webui.Option{{Label: "Every subscriber"}}}
	redeliveries := 0
	for _, d := range deliveries {
		redeliveries += d.Redeliveries
		recipients.Options = append(recipients.Options, webui.Option{Value: d.Subscriber, Label: "Only " + d.Subscriber})
	}
	if len(deliveries) > 0 {
		redeliver.fields = []webui.Field{recipients}
		redeliver.consequence = "Sends this event again, also to a subscriber that has received it already."
	}
	redeliver.run = v.logged(e.ID, func() error {
		sent, err := v.Webhooks.Redeliver(v.ctx, e.ID, webhook.RedeliverParams{Subscriber: v.param("subscriber")})
		if err == nil && len(sent) == 0 {
			return mistyped("No subscriber takes this event, so nothing was sent.")
		}
		return err
	})
	s.version, s.actions = fmt.Sprint(redeliveries), []action{redeliver}
	return s, err
}
