package webhook

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
)

// record is a webhook, one event for one subscriber, that has failed or been
// redelivered. It names its event, and holds no copy of it.
type record struct {
	Event        string           `json:"event"`
	Name         onramp.EventName `json:"name"`
	Resource     string           `json:"resource"`
	Subscriber   string           `json:"subscriber"`
	Status       Status           `json:"status"`
	Attempts     int              `json:"attempts,omitempty"`
	Redeliveries int              `json:"redeliveries,omitempty"`
	Reason       string           `json:"reason,omitempty"`
	AttemptedAt  time.Time        `json:"attemptedAt,omitzero"`
	// Due is the next attempt or, once delivered, when the record is pruned.
	Due time.Time `json:"due,omitzero"`
}

// A record's id is its event's, the separator and its subscriber's name. So
// records sort as their events do, and those of one event are a range.
const (
	separator      = "."
	afterSeparator = "/"
)

func recordID(eventID, subscriber string) string { return eventID + separator + subscriber }

func newRecord(event *kernel.Event, subscriber string, now time.Time) *record {
	return &record{
		Event: event.ID, Name: onramp.EventName(event.Name), Resource: event.Resource,
		Subscriber: subscriber, Status: StatusPending, Due: now,
	}
}

func (r *record) Place() kernel.Place {
	return kernel.Place{
		Kind: kernel.KindWebhook, ID: recordID(r.Event, r.Subscriber),
		Owner: r.Subscriber, Status: string(r.Status), Due: r.Due,
	}
}

func (r *record) view() Delivery {
	d := Delivery{
		EventID: r.Event, EventName: r.Name, ResourceID: r.Resource, Subscriber: r.Subscriber, Status: r.Status,
		Attempts: r.Attempts, Redeliveries: r.Redeliveries, Reason: r.Reason, LastAttemptAt: r.AttemptedAt,
	}
	if r.Status == StatusPending {
		d.NextAttemptAt = r.Due
	}
	return d
}
