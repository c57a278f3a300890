package console

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/webhook"
)

func deliveryBadge(status webhook.Status) webui.Value {
	tones := map[webhook.Status]webui.Tone{webhook.StatusPending: webui.Busy, webhook.StatusDelivered: webui.Good, webhook.StatusDead: webui.Danger}
	return webui.Badge(webui.Words(status), tones[status])
}

func (v *visit) webhooks() (screen, error) {
	return listing[webhook.Delivery]{
		page: "webhooks", title: "Webhooks", lead: "Each webhook that has failed, or was redelivered. Open an event to redeliver it.",
		empty: "No webhook has failed. One that arrives at the first attempt is not listed.",
		filters: []webui.Field{
			statusField(deliveryBadge, webhook.StatusPending, webhook.StatusDelivered, webhook.StatusDead), {Name: "subscriber", Label: "Subscriber"},
		},
		columns: columns("Event", "Resource", "Subscriber", "Status", ">Attempts", ">Last attempt"),
		fetch: func(paging onramp.Paging) (onramp.Page[webhook.Delivery], error) {
			return v.Webhooks.List(v.ctx, webhook.ListParams{
				Subscriber: v.param("subscriber"), Status: webhook.Status(v.param("status")), Paging: paging,
			})
		},
		row: func(d webhook.Delivery) []webui.Value {
			return slices.Insert(deliveryRow(d), 1, v.link(d.EventName.ResourceType(), d.ResourceID))
		},
	}.screen(v)
}

func deliveryRow(d webhook.Delivery) []webui.Value {
	return []webui.Value{
		eventLink(d.EventID, d.EventName), webui.Text(d.Subscriber), deliveryBadge(d.Status).With(webui.Plain(d.Reason)),
		webui.Count(d.Attempts), webui.Time(d.LastAttemptAt),
	}
}

// deliveries returns an event's webhooks.
func (v *visit) deliveries(e onramp.Event) ([]webhook.Delivery, error) {
	page, err := v.Webhooks.List(v.ctx, webhook.ListParams{EventID: e.ID})
	return page.Data, err
}

// deliveriesOf is the panel of the webhooks of a resource's events.
func (v *visit) deliveriesOf(events []onramp.Event) webui.Panel {
	if v.Webhooks == nil || len(events) == 0 {
		return webui.Panel{}
	}
	var all []webhook.Delivery
	for _, e := range slices.Backward(events) {
		deliveries, err := v.deliveries(e)
		if err != nil {
			return v.settled(webui.Panel{Title: "Webhooks"}, err)
		}
		all = append(all, deliveries...)
	}
	if len(all) == 0 {
		return webui.Panel{}
	}
	return deliveryPanel(all)
}

func deliveryPanel(deliveries []webhook.Delivery) webui.Panel {
	panel := webui.Panel{Title: "Webhooks", Table: &webui.Table{Columns: columns("Event", "Subscriber", "Status", ">Attempts", ">Last attempt")}}
	for _, d := range deliveries {
		panel.Table.Add(deliveryRow(d)...)
	}
	if len(deliveries) == 0 {
		panel.Empty = "None has failed. A webhook that arrives at the first attempt is not listed."
	}
	return panel
}
