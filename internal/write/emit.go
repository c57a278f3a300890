package write

import (
	"bytes"
	"cmp"
	"encoding/json"
	"log/slog"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// Change describes a change to a resource, for its event.
type Change struct {
	Name  onramp.EventName
	Audit onramp.Audit
	// Data is the resource after the change.
	Data json.Marshaler
	// CustomerData is set where a customer may have to see something else.
	CustomerData json.Marshaler
}

// Emit puts the resource's row, and the next event of its history beside it.
func (u *Unit) Emit(row Row, change Change) {
	s := u.touch(row)
	s.row = row
	s.header.Events++
	s.header.LastEvent = u.core.IDs().After(ids.Event, u.Now, s.header.LastEvent)
	event := &kernel.Event{
		ID:          s.header.LastEvent,
		Name:        string(change.Name),
		Resource:    s.stored.ID,
		Version:     s.header.Events,
		CreatedAt:   u.Now,
		Actor:       cmp.Or(change.Audit.Actor, check.Tidy(kernel.Actor(u.ctx))),
		RequestedBy: u.requestedBy,
		Note:        change.Audit.Note,
		Override:    change.Audit.Override,
		Data:        u.render(change.Data),
	}
	if change.CustomerData != nil {
		if data := u.render(change.CustomerData); !bytes.Equal(data, event.Data) {
			event.CustomerData = data
		}
	}
	u.events = append(u.events, event)
	u.Put(event)
}

// Events returns the events that the unit has emitted, in order.
func (u *Unit) Events() []*kernel.Event { return u.events }

func (u *Unit) render(resource json.Marshaler) json.RawMessage {
	data, err := resource.MarshalJSON()
	u.err = cmp.Or(u.err, err)
	return data
}

// logLevel warns of the events that wait for a person.
func logLevel(event *kernel.Event) slog.Level {
	if audience.OfEvent(event.Name).NeedsPerson {
		return slog.LevelWarn
	}
	return slog.LevelDebug
}

// RequestedBy returns the first of two people, once SecondPerson has found one.
func (u *Unit) RequestedBy() string { return u.requestedBy }

// SetRequestedBy has the unit's later events name a first person. It is for an
// action that was agreed in an earlier commit.
func (u *Unit) SetRequestedBy(actor string) { u.requestedBy = actor }
