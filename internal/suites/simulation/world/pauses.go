package world

import (
	"context"

	"github.com/onramp/onramp"
)

// PauseTargets returns all that stops a network's tills.
func PauseTargets(network string) []onramp.PauseTarget {
	return []onramp.PauseTarget{onramp.PauseNetwork(network), onramp.PauseAsset("usdc", "polygon")}
}

// switchPause lifts the pause that is on, or else starts one. One operator does
// this at a time, so the marks tell when a pause surely held.
func (w *World) switchPause(ctx context.Context) {
	if w.switching {
		return
	}
	w.switching = true
	defer func() { w.switching = false }()
	if w.pausing {
		w.resumeAll(ctx)
		return
	}
	w.pause(ctx, pick(w.rand, append(PauseTargets(w.Rules.Networks[0]), onramp.PauseDeliveries, onramp.PauseDeliveries)...))
}

func (w *World) pause(ctx context.Context, target onramp.PauseTarget) {
	w.pausing = true
	if _, err := call(ctx, w, "Pause", string(target), func(ctx context.Context, h *Host) (onramp.Pause, error) {
		return h.Core.Pause(ctx, target, operator())
	}); err == nil {
		w.mark(PauseConfirmed, string(target))
		w.stage.Skip(5 * PollInterval) // long enough to reach every process, unless the clocks are far apart
	}
}

// resumeAll asks which pauses are on, since one that got no answer may land late.
func (w *World) resumeAll(ctx context.Context) {
	pauses, err := call(ctx, w, "Pauses", "", func(ctx context.Context, h *Host) ([]onramp.Pause, error) { return h.Core.Pauses(ctx) })
	w.pausing = err != nil
	for _, pause := range pauses {
		w.mark(ResumeSent, string(pause.Target))
		if _, err := call(ctx, w, "Resume", string(pause.Target), func(ctx context.Context, h *Host) (onramp.Pause, error) {
			return h.Core.Resume(ctx, pause.Target, operator())
		}); err != nil {
			w.pausing = true
		}
	}
}
