package httpapi

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/webhook"
)

func (a *api) eventRoutes() []route {
	return append(mount(a.Events != nil,
		endpoint("GET /events", PermissionReadOperations, list(a.listEvents)),
	), mount(a.Webhooks != nil,
		action(staff.RedeliverEvent(), a.redeliver),
		endpoint("GET /webhooks", PermissionReadReviews, list(a.listWebhooks)), // each names its event
	)...)
}

func (a *api) listEvents(c call) (page onramp.Page[onramp.Event], err error) {
	query, err := httpx.Query[struct {
		Resource string           `json:"resource"`
		Name     onramp.EventName `json:"event"`
		Actor    string           `json:"actor"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Events.Events(c.Context(), onramp.EventListParams{
		ResourceID: query.Resource, Name: query.Name, Actor: query.Actor, View: c.caller.Role.View(), Paging: query.paging(),
	})
}

func (a *api) redeliver(c call) (httpx.Reply, error) {
	body, err := bodyOf[struct {
		Subscriber string `json:"subscriber"`
		auditBody
	}](c)
	if err != nil {
		return httpx.Reply{}, err
	}
	event, err := a.Events.Event(c.Context(), c.Param("id"), onramp.DeveloperView)
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(event, staff.Logged(c.Context(), a.Logger, c.action.Name, event.ID, body.audit(c), func() error {
		_, err := a.Webhooks.Redeliver(c.Context(), event.ID, webhook.RedeliverParams{Subscriber: body.Subscriber})
		return err
	}))
}

func (a *api) listWebhooks(c call) (page onramp.Page[webhook.Delivery], err error) {
	query, err := httpx.Query[struct {
		Subscriber string         `json:"subscriber"`
		EventID    string         `json:"eventId"`
		Status     webhook.Status `json:"status,omitempty"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Webhooks.List(c.Context(), webhook.ListParams{
		Subscriber: query.Subscriber, EventID: query.EventID, Status: query.Status, Paging: query.paging(),
	})
}
