package console

import (
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

// queueActions are those that work on every item of a queue.
func (v *visit) queueActions(queue onramp.Queue, hasItems bool) []action {
	var (
		a     action
		tally staff.Tally
	)
	switch {
	case staff.Retriable(queue) && v.Transactions != nil:
		a = action{
			Action: staff.RetryQueue(), consequence: "Tries every delivery in this queue at once.", advice: sameKey, done: "Due now",
			run: func(audit onramp.Audit) (err error) {
				tally, err = staff.RetryAll(v.ctx, v.core, v.Transactions, v.Payouts, queue, audit)
				return err
			},
		}
		if v.deliveriesPaused() {
			a.advice, a.done = heldByPause, "Held by the pause of deliveries"
		}
	case queue == onramp.QueueDeadWebhooks && v.Webhooks != nil:
		a = action{
			Action: staff.RedeliverQueue(), consequence: "Sends every dead webhook again, each to the subscriber that missed it.",
			done: "Queued to be sent again", noteHint: loggedNote,
			run: v.logged(string(queue), func() (err error) {
				tally, err = staff.RedeliverAll(v.ctx, v.core, v.Webhooks, queue)
				return err
			}),
		}
	default:
		return nil
	}
	counted := a.done
	a.tone, a.allowed, a.done = webui.Primary, hasItems, "Nothing is left in this queue."
	a.outcome = func() webui.Notice {
		notice := webui.Notice{Title: fmt.Sprintf("%s: %s.", counted, webui.Count(tally.Done))}
		if tally.Skipped > 0 {
			notice.Text = fmt.Sprintf("Left as they were, because they do not allow it here and now: %s.", webui.Count(tally.Skipped))
		}
		return notice
	}
	return []action{a}
}
