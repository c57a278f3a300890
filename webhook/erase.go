package webhook

import (
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// allowErasure covers the reasons for failed attempts, in which a subscriber may
// have quoted the event. A webhook that waits is sent with the redacted event.
func allowErasure(core *kernel.Core) {
	backoffice.ErasesBeside(core, func(u *write.Unit, eventID string) error {
		webhooks, _, err := write.ScanAll[record](u, store.Query{After: eventID, Before: eventID + afterSeparator, Limit: store.MaxWrites})
		for _, r := range webhooks {
			if r.Reason != "" {
				backoffice.Blank(&r.Reason)
				u.Put(r)
			}
		}
		return err
	})
}
