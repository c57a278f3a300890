package backoffice

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	statusActive = "active"
	// maxPauses is far more than a host has networks and assets.
	maxPauses = 10_000
)

// pause is the stored state of one target.
type pause struct {
	ID       string             `json:"id"`
	Target   onramp.PauseTarget `json:"target"`
	Active   bool               `json:"active"`
	Actor    string             `json:"actor,omitempty"`
	Note     string             `json:"note,omitempty"`
	PausedAt time.Time          `json:"pausedAt,omitzero"`
}

func (p *pause) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindPause, ID: p.ID}
	if p.Active {
		place.Status = statusActive
	}
	return place
}

func pauseID(target onramp.PauseTarget) string { return ids.Pause.Derive(string(target)) }

// Pausable declares targets that a service obeys, so that a mistyped one is
// refused and does not seem to have stopped anything.
func Pausable(core *kernel.Core, targets ...onramp.PauseTarget) { kernel.Register(core, targets...) }

// Paused reports whether any of the targets is paused. The answer is at most a
// poll old.
func Paused(ctx context.Context, core *kernel.Core, targets ...onramp.PauseTarget) (bool, error) {
	o, ok := kernel.Provided[*office](core)
	if !ok {
		return false, nil
	}
	active, err := o.paused.Get(ctx, core, o.activeIDs)
	return slices.ContainsFunc(targets, func(target onramp.PauseTarget) bool {
		return len(active) > 0 && slices.Contains(active, pauseID(target))
	}), err
}

// activeIDs decodes nothing, so that a pause holds even if its record is damaged.
func (o *office) activeIDs(ctx context.Context) ([]string, error) {
	records, err := o.core.Store(ctx).List(ctx, store.Query{Kind: kernel.KindPause, Statuses: []string{statusActive}, Limit: maxPauses})
	if err != nil {
		return nil, check.Unavailable(err)
	}
	active := make([]string, len(records))
	for i, record := range records {
		active[i] = record.ID
	}
	return active, nil
}

func (o *office) Pauses(ctx context.Context) ([]onramp.Pause, error) {
	return write.Read(ctx, o.core, func(u *write.Unit) ([]onramp.Pause, error) {
		rows, _, err := write.Scan[pause](u, store.Query{Statuses: []string{statusActive}, Limit: maxPauses})
		pauses := make([]onramp.Pause, len(rows))
		for i, p := range rows {
			pauses[i] = onramp.Pause(*p)
		}
		slices.SortFunc(pauses, func(a, b onramp.Pause) int { return cmp.Compare(a.Target, b.Target) })
		return pauses, err
	})
}

func (o *office) SetPause(ctx context.Context, target onramp.PauseTarget, active bool, audit onramp.Audit) (onramp.Pause, error) {
	if err := cmp.Or(check.Required("target", string(target)), check.Operator(audit)); err != nil {
		return onramp.Pause{}, err
	}
	target = onramp.PauseTarget(check.Fold(string(target)))
	operation, event := "core.Resume", onramp.EventPauseEnded
	if active {
		operation, event = "core.Pause", onramp.EventPauseStarted
	}
	defer o.core.Refresh() // also after an error, as the commit may have landed
	return write.Update(ctx, o.core, operation, func(u *write.Unit) (onramp.Pause, error) {
		p, err := write.Find[pause](u, pauseID(target))
		if err != nil {
			return onramp.Pause{}, err
		}
		// A stored target stays valid after its network has left the settings.
		if known := (*onramp.Core)(o.core).PauseTargets(); p == nil && !slices.Contains(known, target) {
			return onramp.Pause{}, check.Invalid("target", "must be one of %v", known)
		}
		if p = cmp.Or(p, &pause{ID: pauseID(target), Target: target}); p.Active == active {
			u.Pin(p)
			return onramp.Pause(*p), nil
		}
		if p.Active = active; active {
			p.Actor, p.Note, p.PausedAt = audit.Actor, audit.Note, u.Now
		}
		u.Emit(p, write.Change{Name: event, Audit: audit, Data: onramp.Pause(*p)})
		return onramp.Pause(*p), nil
	})
}
