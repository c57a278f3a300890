package backoffice

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// OnResume has f called after each commit of this process that ends a target's pause.
func OnResume(core *kernel.Core, target onramp.PauseTarget, f func(context.Context)) {
	write.BeforeCommit(core, func(u *write.Unit, row write.Row) error {
		if p, ok := row.(*pause); ok && p.Target == target && !p.Active {
			u.AfterCommit(f)
		}
		return nil
	})
}
