package console

import (
	"time"

	"github.com/onramp/onramp/internal/webui"
)

// What a purchase and a payout have in common, as both go through a deliverer.

const (
	sameKey     = "Every attempt uses the same key, so nobody is paid twice."
	heldByPause = "Deliveries are paused, so nothing is sent until an operator resumes them."
)

// retrying words the action that makes the next attempt of a transfer due.
func retrying(transfer string, paused bool, a action) action {
	a.tone, a.consequence, a.advice, a.done = webui.Primary, "Tries at once to send "+transfer+".", sameKey, "The next attempt is due now."
	if paused {
		a.consequence, a.advice, a.done = "Sends nothing now: the pause holds back "+transfer+".", heldByPause, heldByPause
		a.outcome = func() webui.Notice {
			return webui.Notice{Tone: webui.Warning, Title: "The pause holds it.", Text: heldByPause}
		}
	}
	return a
}

// reassigning words the action that takes a transfer from the deliverer that was asked.
func reassigning(transfer, asked string, a action) action {
	a.tone, a.consequence, a.done = webui.Danger, "Has this server's deliverer send "+transfer+".", "The transfer is reassigned."
	a.advice, a.override = "First make sure that “"+asked+"” has not sent it, and never will.", "The deliverer “"+asked+"” was asked first, so both may pay."
	return a
}

func attempts(count int, lastError string, next time.Time) []webui.Fact {
	if count == 0 {
		return nil
	}
	return []webui.Fact{fact("Attempts", webui.Count(count)), fact("Last error", webui.Text(webui.Plain(lastError))), fact("Next attempt", webui.Time(next))}
}
