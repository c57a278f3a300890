package audit

import (
	"slices"

	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// acknowledged: whatever a caller was told is in its resource's history.
func acknowledged(r *review) {
	for _, ack := range r.books.Acks {
		if !slices.ContainsFunc(r.history[ack.ID], func(e Event) bool { return e.Status == ack.Status && e.Code == ack.Code }) {
			r.breach("a caller was told %+v, which is in no history", ack)
		}
	}
}

// idempotency: one key makes one resource, and always gets the same answer.
func idempotency(r *review) {
	answers := map[string]world.Ack{}
	for _, ack := range r.books.Acks {
		if first, known := answers[ack.Key]; known && ack.Key != "" && first != ack {
			r.breach("one key was answered with %+v and with %+v", first, ack)
		}
		answers[ack.Key] = ack
	}
	made := map[string]string{}
	note := func(key, id string) {
		if other, known := made[key]; known {
			r.breach("key %s made both %s and %s", key, other, id)
		}
		made[key] = id
	}
	for _, c := range r.cashIns {
		note(c.Metadata[world.MetadataKey], c.ID)
	}
	for _, t := range r.templates {
		if t.RefreshedFromID == "" {
			note(t.Metadata[world.MetadataKey], t.ID)
		}
	}
	for _, o := range r.orders {
		note(o.EmbossedName, o.ID)
	}
}
