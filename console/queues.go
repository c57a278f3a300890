package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

// queueLength is how many items a page of a queue has.
const queueLength = 50

// backlog returns the queues that the caller may see, the longest wait first.
func (v *visit) backlog() ([]onramp.QueueSummary, error) {
	queues, err := v.core.BacklogIn(v.ctx, v.caller.Role.View())
	slices.SortStableFunc(queues, func(a, b onramp.QueueSummary) int { return cmp.Compare(b.Age, a.Age) })
	return queues, err
}

// distinctItems counts what waits in some queues. An item may be in several, as a
// late delivery whose provider is failing is.
func (v *visit) distinctItems(queues []onramp.QueueSummary) (int, error) {
	core, ids := (*kernel.Core)(v.core), map[string]bool{}
	for _, queue := range core.Queues() {
		if !slices.ContainsFunc(queues, func(q onramp.QueueSummary) bool { return string(q.Queue) == queue.Name && q.Count > 0 }) {
			continue
		}
		items, err := core.Oldest(v.ctx, queue, nil, kernel.Waiting{}, kernel.MaxCount)
		if err != nil {
			return 0, err
		}
		for _, item := range items {
			ids[item.ID] = true
		}
	}
	return len(ids), nil
}

func (v *visit) itemsOf(queue onramp.Queue, paging onramp.Paging) (onramp.Page[onramp.QueueItem], error) {
	return v.core.ListQueue(v.ctx, queue, onramp.QueueListParams{View: v.caller.Role.View(), Paging: paging})
}

func (v *visit) queue() (screen, error) {
	queue := onramp.Queue(v.param("name"))
	if queue.Confidential() && !v.may(httpapi.PermissionReadReviews) {
		return screen{}, v.forbidden()
	}
	page, err := v.itemsOf(queue, onramp.Paging{Limit: queueLength, Cursor: v.param("cursor")})
	if err != nil {
		return screen{}, err
	}
	panel := webui.Panel{Table: &webui.Table{Columns: queueColumns(), Rows: v.queueRows(queue, page.Data)}, Pager: v.pager("queue", page.NextCursor, "Oldest", "Newer")}
	if len(page.Data) == 0 {
		panel.Empty = "Nothing is waiting in this queue."
	}
	title, advice := aboutQueue(queue)
	return screen{
		Page: webui.Page{Title: title, Lead: advice, Parent: webui.Link{Label: "Home", Href: homePage}, Main: []webui.Panel{panel}},
		href: queueLink(queue).Href, actions: v.queueActions(queue, len(page.Data) > 0),
	}, nil
}

func queueLink(queue onramp.Queue) webui.Link {
	title, _ := aboutQueue(queue)
	return webui.Link{Label: title, Href: webui.Href("queue", "name", string(queue))}
}

func queueColumns() []webui.Column { return columns("Item", "What", ">Amount", ">Waiting") }

func (v *visit) queueRows(queue onramp.Queue, items []onramp.QueueItem) (rows []webui.Row) {
	for _, item := range items {
		s := v.glance(reference{onramp.ResourceType(item.Kind), item.ID})
		link := webui.ID(item.ID).To(v.hrefOfItem(queue, item))
		switch queue {
		case onramp.QueueDeadWebhooks:
			eventID, subscriber := staff.WebhookOf(item)
			event, _ := v.core.Event(v.ctx, eventID, v.caller.Role.View()) // the event's own page explains an error
			link, s.detail = webui.ID(eventID).To(link.Href), fmt.Sprintf("%s, for %s", eventLink(eventID, event.Name), subscriber)
		case onramp.QueueUnreadableRecords:
			s.detail = v.damagedRecord(s.id)
		}
		what := webui.Text(cmp.Or(s.detail, nameOf(s.kind))).Marked(item.Voided || s.voided, "Voided", webui.Danger)
		amount := cmp.Or(s.shares[queue], optional(item.Amount, in(item.Asset)), s.amount)
		rows = append(rows, webui.Row{Cells: []webui.Value{
			link, what, amount.Marked(item.Large, "Large", webui.Warning), webui.Age(item.Since, v.now).Marked(item.Old, "Old", webui.Warning),
		}})
	}
	return rows
}

// hrefOfItem is empty for a record that is no resource, and so has no page.
func (v *visit) hrefOfItem(queue onramp.Queue, item onramp.QueueItem) string {
	kind := onramp.ResourceType(item.Kind)
	if eventID, _ := staff.WebhookOf(item); queue == onramp.QueueDeadWebhooks {
		return webui.Href("event", "id", eventID)
	}
	if slices.ContainsFunc(onramp.EventNames(), func(name onramp.EventName) bool { return name.ResourceType() == kind }) {
		return v.hrefOf(kind, item.ID)
	}
	return ""
}

// damagedRecord names the record that a report of damage is about, if the report can be read.
func (v *visit) damagedRecord(reportID string) string {
	events, err := v.core.Events(v.ctx, onramp.EventListParams{ResourceID: reportID, Paging: onramp.Paging{Limit: 1}})
	if err != nil || len(events.Data) == 0 {
		return ""
	}
	damage, _ := onramp.EventData[onramp.Damage](events.Data[0])
	return damage.RecordID
}

// nextIn links to the item of a queue to work on after the page at href: the one
// that follows it if it still waits, and otherwise the oldest.
func (v *visit) nextIn(queue onramp.Queue, href string) webui.Link {
	if queue == "" {
		return webui.Link{}
	}
	page, _ := v.itemsOf(queue, onramp.Paging{Limit: queueLength}) // the action has succeeded, with or without this link
	var hrefs []string
	for _, item := range page.Data {
		hrefs = append(hrefs, v.hrefOfItem(queue, item))
	}
	for _, next := range hrefs[slices.Index(hrefs, href)+1:] {
		if title, _ := aboutQueue(queue); next != href && next != "" {
			return webui.Link{Label: "Next in " + strings.ToLower(title), Href: next}
		}
	}
	return webui.Link{}
}
