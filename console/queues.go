package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

// queueLength is the most items that the core gives of one queue.
const queueLength = 100

// aboutQueue returns a queue's title, and how its items are cleared.
func aboutQueue(queue onramp.Queue) (title, advice string) {
	switch queue {
	case onramp.QueueReviews:
		return "Reviews", "These purchases wait for compliance to approve or reject them. The customers have paid, and are not told of the review."
	case onramp.QueueUnappliedCash:
		return "Unapplied cash", "A till took this cash, and it bought nothing. Apply each deposit to a purchase, or record that the shop handed it back."
	case onramp.QueueReceivedCash:
		return "Cash not yet judged", "A till took this cash while a provider was down. Each deposit is judged as soon as the provider answers."
	case onramp.QueueStalledScans:
		return "Stalled scans", "The search of a chain for card payments has stopped moving. Ask an engineer to check the node."
	case onramp.QueueRefundsOwed:
		return "Refunds owed", "These purchases failed, so the whole of the cash is owed. Confirm each refund once the shop has paid it."
	case onramp.QueueCardMoneyOwed:
		return "Card money owed", "No card order used this money. Return it to its sender, or apply it to an open order."
	case onramp.QueueFrozen:
		return "Frozen money", "Compliance has frozen this money. Nothing can be done with it until the freeze is lifted."
	case onramp.QueueLateDeliveries:
		return "Late deliveries", "These customers have paid, and have waited too long for their crypto. Each page shows the last error."
	case onramp.QueueLateInitiations:
		return "Late initiations", "These order templates are paid, and the initiator has not started their purchases. Ask an engineer to check the initiator."
	case onramp.QueueContradictions:
		return "Contradictions", "A provider gave two different outcomes for each of these. Ask the provider which is true before any refund."
	case onramp.QueueWalletAlerts:
		return "Wallet alerts", "The hot wallet is halted, or cannot pay. Deliveries wait until that is put right."
	case onramp.QueueBreaks:
		return "Breaks", "A retail network's file and the books differ. Find out why, and resolve each break with a note."
	case onramp.QueueStalledImports:
		return "Stalled imports", "The import of each of these files was cut off. Import the same file again, for the same network and period."
	case onramp.QueueDeadWebhooks:
		return "Dead webhooks", "These webhooks ran out of attempts. Once the subscriber is mended, redeliver them."
	case onramp.QueueOverdueWork:
		return "Overdue work", "No worker has picked this up. Check for a pause, and ask an engineer whether a process with the service is running."
	case onramp.QueueUnreadableRecords:
		return "Unreadable records", "These stored records are damaged. Ask an engineer to repair them; each report then clears itself."
	}
	return webui.Words(queue), ""
}

// backlog returns the queues that the caller may see, the longest wait first.
func (v *visit) backlog() ([]onramp.QueueSummary, error) {
	queues, err := v.core.Backlog(v.ctx)
	queues = slices.DeleteFunc(queues, func(q onramp.QueueSummary) bool { return !v.maySee(q.Queue) })
	slices.SortStableFunc(queues, func(a, b onramp.QueueSummary) int { return cmp.Compare(b.Age, a.Age) })
	return queues, err
}

func (v *visit) maySee(queue onramp.Queue) bool {
	return !queue.Confidential() || v.may(httpapi.PermissionReadReviews)
}

func (v *visit) queue() (screen, error) {
	queue := onramp.Queue(v.param("name"))
	if !v.maySee(queue) {
		return screen{}, v.forbidden()
	}
	rows, err := v.waiting(queue, queueLength)
	if err != nil {
		return screen{}, err
	}
	panel := webui.Panel{Table: &webui.Table{Columns: queueColumns(), Rows: rows}}
	switch len(rows) {
	case 0:
		panel.Empty = "Nothing is waiting in this queue."
	case queueLength:
		panel.Empty = fmt.Sprintf("These are the oldest %d. Any others appear as these are cleared.", queueLength)
	}
	title, advice := aboutQueue(queue)
	return screen{Page: webui.Page{Title: title, Lead: advice, Parent: webui.Link{Label: "Home", Href: homePage}, Main: []webui.Panel{panel}}}, nil
}

func queueColumns() []webui.Column { return columns("Item", "What", ">Amount", ">Waiting") }

// waiting returns a row for each of a queue's oldest items.
func (v *visit) waiting(queue onramp.Queue, limit int) (rows []webui.Row, err error) {
	items, err := v.core.Waiting(v.ctx, queue, limit)
	for _, item := range items {
		s := v.glance(reference{onramp.ResourceType(item.Kind), item.ID})
		link := webui.ID(item.ID)
		switch {
		case queue == onramp.QueueDeadWebhooks:
			eventID, subscriber, _ := strings.Cut(item.ID, deliverySeparator)
			event, _ := v.core.Event(v.ctx, eventID, v.caller.Role.View()) // the event's own page explains an error
			link, s.detail = webui.ID(eventID).To(webui.Href("event", "id", eventID)), fmt.Sprintf("%s, for %s", eventLink(eventID, event.Name), subscriber)
		case queue == onramp.QueueUnreadableRecords:
			link, s.detail = v.link(s.kind, s.id), v.damagedRecord(s.id)
		case slices.ContainsFunc(onramp.EventNames(), func(name onramp.EventName) bool { return name.ResourceType() == s.kind }):
			link = v.link(s.kind, s.id)
		}
		what := webui.Text(cmp.Or(s.detail, nameOf(s.kind)))
		if s.frozen && queue != onramp.QueueFrozen {
			what = what.With("Frozen")
		}
		rows = append(rows, webui.Row{Cells: []webui.Value{link, what, cmp.Or(s.owed, s.amount), webui.Age(item.Since, v.now)}})
	}
	return rows, err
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

func queueLink(queue onramp.Queue) webui.Link {
	title, _ := aboutQueue(queue)
	return webui.Link{Label: title, Href: webui.Href("queue", "name", string(queue))}
}

// nextIn links to the item of a queue to work on after the one with this id.
func (v *visit) nextIn(queue onramp.Queue, id string) webui.Link {
	return webui.Link{}
}
