// Package backoffice makes the changes that belong to no one service: pauses,
// erasure, catching up, and reports of damaged records. Hosts reach it through
// the methods of onramp.Core.
package backoffice

import (
	"context"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

type office struct {
	core   *kernel.Core
	paused kernel.Cache[[]string] // the ids of the active pauses
}

// Install adds the back office to a core, unless it is there already.
func Install(core *kernel.Core) {
	o := &office{core: core}
	if kernel.Provide(core, o) {
		kernel.Provide[kernel.BackOffice](core, o)
		o.reportDamage()
		o.workErasures()
		write.WorkApprovals(core)
	}
}

func (o *office) CatchUp(ctx context.Context) error {
	_, err := write.Update(ctx, o.core, "core.CatchUp", func(u *write.Unit) (struct{}, error) {
		return struct{}{}, write.CatchUp(u)
	})
	return err
}
