package kernel

import (
	"encoding/json"
	"slices"
	"time"
)

// Event is an event as stored. It holds the resource already rendered, so that
// history never changes and a process can deliver events of flows that it lacks.
type Event struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Resource  string    `json:"resource"`
	Version   int64     `json:"version"`
	CreatedAt time.Time `json:"createdAt"`
	Actor     string    `json:"actor,omitempty"`
	Note      string    `json:"note,omitempty"`
	Override  bool      `json:"override,omitempty"`
	// RequestedBy is the first person, if the action took two.
	RequestedBy string `json:"requestedBy,omitempty"`
	// Dispatched is set once each subscriber has a delivery of its own.
	Dispatched bool            `json:"dispatched,omitempty"`
	Data       json.RawMessage `json:"data,omitempty"`
	// CustomerData is set only where a customer sees something other than Data.
	CustomerData json.RawMessage `json:"customerData,omitempty"`
}

// Place files the event under its resource, due until it is dispatched.
func (e *Event) Place() Place {
	place := Place{Kind: KindEvent, ID: e.ID, Owner: e.Resource}
	if !e.Dispatched {
		place.Due = e.CreatedAt
	}
	return place
}

// encode splices Data in as the body's last field. Left to encoding/json it
// would be scanned again, which costs as much as rendering it did.
func (e *Event) encode(header Header) ([]byte, error) {
	const closing = "}}"
	rest := *e
	rest.Data = nil
	data, err := json.Marshal(envelope{header, &rest})
	if err != nil || len(e.Data) == 0 {
		return data, err
	}
	return slices.Concat(data[:len(data)-len(closing)], []byte(`,"data":`), e.Data, []byte(closing)), nil
}
