package onramp

import (
	"context"

	"github.com/onramp/onramp/internal/kernel"
)

// backOffice makes the changes that belong to no one service. They need the
// write path, which imports this package, so the first service installs them.
type backOffice interface {
	SetPause(ctx context.Context, target PauseTarget, active bool, audit Audit) (Pause, error)
	Pauses(ctx context.Context) ([]Pause, error)
	Approval(ctx context.Context, id string) (Approval, error)
	DeclineApproval(ctx context.Context, id string, audit Audit) (Approval, error)
	Erase(ctx context.Context, customerID string, params EraseParams) (Erasure, error)
	ErasureStatus(ctx context.Context, customerID string) (ErasureStatus, error)
	CatchUp(ctx context.Context) error
}

func (c *Core) backOffice(ctx context.Context) (backOffice, error) {
	core, err := c.inside(ctx)
	if err != nil {
		return nil, err
	}
	installed, _ := kernel.Provided[kernel.BackOffice](core)
	office, ok := installed.(backOffice)
	if !ok {
		return nil, invalid("core", "has no service yet: call a constructor such as transaction.New first")
	}
	return office, nil
}

// CatchUp has the worker go over the stored records again, and book what the
// ledger lacks. The worker does this by itself when the ledger is first turned on.
// Call CatchUp after a process has run on the store without the ledger.
func (c *Core) CatchUp(ctx context.Context) error {
	office, err := c.backOffice(ctx)
	if err != nil {
		return err
	}
	return office.CatchUp(ctx)
}
