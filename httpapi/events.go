package httpapi

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/webhook"
)

func (a *api) listEvents(c call) (page onramp.Page[onramp.Event], err error) {
	query, err := httpx.Query[struct {
		Resource string `json:"resource"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Events.Events(c.Context(), onramp.EventListParams{ResourceID: query.Resource, View: c.caller.Role.View(), Paging: query.paging()})
}

func (a *api) redeliver(c call) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Subscriber string `json:"subscriber"`
	}](c.Request)
	if err != nil {
		return httpx.Reply{}, err
	}
	event, err := a.Events.Event(c.Context(), c.Param("id"), onramp.DeveloperView)
	if err == nil {
		_, err = a.Webhooks.Redeliver(c.Context(), event.ID, webhook.RedeliverParams{Subscriber: body.Subscriber})
	}
	return httpx.OK(event, err)
}
