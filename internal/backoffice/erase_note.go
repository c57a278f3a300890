package backoffice

import (
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// noteLifetime is how long the note on a request outlives its erasure: long
// enough for a colleague to review the request. The note might name the customer.
const noteLifetime = 30 * 24 * time.Hour

// notedEvents returns the events of an erasure that still have a note. Each
// request removes the note of the one before, so only the latest two can.
func notedEvents(u *write.Unit, e *erasure) ([]*kernel.Event, error) {
	events, _, err := write.ScanAll[kernel.Event](u, store.Query{Owner: e.ID, Limit: 2})
	return slices.DeleteFunc(events, func(event *kernel.Event) bool { return event.Note == "" }), err
}

func (o *office) removeNote(u *write.Unit, e *erasure) error {
	events, err := notedEvents(u, e)
	if err != nil {
		return err
	}
	for _, event := range events {
		event.Note = ""
		if err := o.putErased(u, event); err != nil {
			return err
		}
	}
	return nil
}
