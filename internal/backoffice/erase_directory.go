package backoffice

import (
	"context"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// AfterErase calls f after each commit of an erasure that is still under way. It
// lets a simulated directory do what a host does in its own.
func AfterErase(core *kernel.Core, f func(ctx context.Context, customerID string)) {
	write.BeforeCommit(core, func(u *write.Unit, row write.Row) error {
		if e, ok := row.(*erasure); ok && e.FinishedAt.IsZero() {
			u.AfterCommit(func(ctx context.Context) { f(ctx, e.CustomerID) })
		}
		return nil
	})
}
