package webhook

import (
	"time"

	"github.com/onramp/onramp"
)

// Status is where a delivery is in its life.
type Status string

// The statuses.
const (
	// StatusPending waits for its first attempt, or for another.
	StatusPending Status = "pending"
	// StatusDelivered has succeeded after a failure or a redelivery. It stays listed
	// for [Config.KeepDelivered].
	StatusDelivered Status = "delivered"
	// StatusDead has run out of attempts, or was refused for good. It stays
	// listed until it is redelivered or discarded.
	StatusDead Status = "dead"
)

// Delivery is the sending of one event to one subscriber. It is for operators:
// it is never fit to show a customer.
type Delivery struct {
	EventID    string           `json:"eventId"`
	EventName  onramp.EventName `json:"event"`
	ResourceID string           `json:"resource"`
	Subscriber string           `json:"subscriber"`
	Status     Status           `json:"status"`
	// Attempts counts from the last redelivery.
	Attempts     int `json:"attempts"`
	Redeliveries int `json:"redeliveries"`
	// Reason says why the last attempt failed, if it did.
	Reason        string    `json:"reason,omitempty"`
	LastAttemptAt time.Time `json:"lastAttemptAt,omitzero"`
	// NextAttemptAt is set while the delivery is pending.
	NextAttemptAt time.Time `json:"nextAttemptAt,omitzero"`
}
