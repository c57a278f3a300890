package onramp

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
)

// PauseTarget names what a pause stops: "deliveries", a retail network as in
// "network:greendot", or an asset as in "asset:usdc:polygon".
type PauseTarget string

// PauseDeliveries makes all crypto deliveries wait.
const PauseDeliveries PauseTarget = "deliveries"

// PauseNetwork is the target that stops new codes and authorizations on a
// retail network. Standing authorizations are honoured.
func PauseNetwork(name string) PauseTarget { return PauseTarget("network:" + name) }

// PauseAsset is the target that does the same for an asset on a chain.
func PauseAsset(asset, network string) PauseTarget {
	return PauseTarget("asset:" + asset + ":" + network)
}

// Pause is the state of one target. Its events are the history of that target.
type Pause struct {
	ID     string      `json:"id"`
	Target PauseTarget `json:"target"`
	Active bool        `json:"active"`
	// Actor, Note and PausedAt describe the latest pause.
	Actor    string    `json:"actor"`
	Note     string    `json:"note"`
	PausedAt time.Time `json:"pausedAt"`
}

// ResourceType returns [ResourcePause].
func (Pause) ResourceType() ResourceType { return ResourcePause }

// MarshalJSON writes what is unset as null.
func (p Pause) MarshalJSON() ([]byte, error) {
	type plain Pause
	return json.Marshal(struct {
		plain
		Actor    *string    `json:"actor"`
		Note     *string    `json:"note"`
		PausedAt *time.Time `json:"pausedAt"`
	}{plain(p), null.IfZero(p.Actor), null.IfZero(p.Note), null.IfZero(p.PausedAt)})
}

// Pause stops a target until [Core.Resume]. It takes effect in this process at
// once, and in every other within its PollInterval. Pausing a target that is
// already paused changes nothing.
func (c *Core) Pause(ctx context.Context, target PauseTarget, audit Audit) (Pause, error) {
	return c.setPause(ctx, target, true, audit)
}

// Resume lifts a pause. Resuming a target that is not paused changes nothing.
func (c *Core) Resume(ctx context.Context, target PauseTarget, audit Audit) (Pause, error) {
	return c.setPause(ctx, target, false, audit)
}

func (c *Core) setPause(ctx context.Context, target PauseTarget, active bool, audit Audit) (Pause, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Pause{}, err
	}
	return office.SetPause(ctx, target, active, audit)
}

// Pauses returns the pauses that are active, in the order of their targets.
func (c *Core) Pauses(ctx context.Context) ([]Pause, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return nil, err
	}
	return office.Pauses(ctx)
}

// PauseTargets returns, in order, what the services of this core can pause.
func (c *Core) PauseTargets() []PauseTarget {
	core := (*kernel.Core)(c)
	if !core.Built() {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(kernel.Registered[PauseTarget](core))))
}
