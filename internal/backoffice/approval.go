package backoffice

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

func (o *office) Approval(ctx context.Context, id string) (onramp.Approval, error) {
	return write.Show(ctx, o.core, id, (*write.Approval).View)
}

func (o *office) DeclineApproval(ctx context.Context, id string, audit onramp.Audit) (onramp.Approval, error) {
	return write.DeclineApproval(ctx, o.core, id, audit)
}
