package retail

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) { backoffice.Erasable[record](core) }

// Erase has nothing to do: a deposit's only personal data is in its events' notes.
func (r *record) Erase() {}

func (r *record) Unsettled(now time.Time) string {
	switch status := r.view(now).Status; {
	case r.Freeze.On():
		return "is frozen"
	case status == StatusAuthorized:
		return "is authorized, and waits for its cash"
	case status == StatusReceived, status == StatusUnapplied:
		return "has cash that is neither applied nor returned"
	}
	return ""
}
