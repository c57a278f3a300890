package world

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
)

func operator() onramp.Audit { return onramp.Audit{Actor: "operator"} }

// operate is an operator's turn.
func (w *World) operate(ctx context.Context) {
	jobs := []func(context.Context){w.settleDeposit, w.workTransaction, w.reviewCustomer, w.switchPause}
	switching := 1
	if w.pausing {
		switching = 6
	}
	jobs[w.weighted(7, 9, 2, switching)](ctx)
}

func (w *World) reviewCustomer(context.Context) {
	w.lapses[w.someCustomer()] = pick(w.rand, 0, 0, lapsedKYC, lapsedPhone, lapsedPhone)
}

func (w *World) unapplied(ctx context.Context, limit int) []retail.Deposit {
	queue, _ := call(ctx, w, "retail.List", "", func(ctx context.Context, h *Host) (onramp.Page[retail.Deposit], error) {
		return h.Till.List(ctx, retail.ListParams{Status: retail.StatusUnapplied, Paging: onramp.Paging{Limit: limit}})
	})
	return queue.Data
}

// settleDeposit takes unapplied cash from the top of the queue. So may another
// operator, at the same moment and to the opposite end.
func (w *World) settleDeposit(ctx context.Context) {
	queue := w.unapplied(ctx, 2)
	if len(queue) == 0 {
		return
	}
	switch d := pick(w.rand, queue...); {
	case d.Frozen && w.chance(60):
		_ = w.actOnDeposit(ctx, "Unfreeze", (*retail.Service).Unfreeze, d.ID)
	case w.chance(12):
		_ = w.actOnDeposit(ctx, "Freeze", (*retail.Service).Freeze, d.ID)
	case w.chance(35):
		_ = w.actOnDeposit(ctx, "Return", (*retail.Service).Return, d.ID)
	default:
		w.applyDeposit(ctx, d)
	}
}

func (w *World) actOnDeposit(
	ctx context.Context, name string, act func(*retail.Service, context.Context, string, onramp.Audit) (retail.Deposit, error), id string,
) error {
	_, err := w.askTill(ctx, "retail."+name, id, func(ctx context.Context, h *Host) (retail.Deposit, error) {
		return act(h.Till, ctx, id, operator())
	})
	return err
}

// applyDeposit first tries without a thought. If the library asks for the
// override, the operator rings the store, and learns whose cash it is and
// whether it is still in the drawer.
func (w *World) applyDeposit(ctx context.Context, d retail.Deposit) {
	p := w.Books.paymentOf(d)
	if p == nil {
		return // which the audit reports
	}
	warned := w.Books.Marks.Has(VoidRefused, p.Reference) && !p.Shared
	var err error
	if d.ResourceID != "" {
		if err = w.actOnDeposit(ctx, "Apply", (*retail.Service).Apply, d.ID); err == nil && warned {
			w.breach("%s was applied with no override, after the till had tried to void it", d.ID)
		}
	}
	if (d.ResourceID == "" || errors.Is(err, onramp.ErrOverrideRequired)) && !p.HandedBack {
		w.applyToOwner(ctx, d.ID, p.Ticket)
	}
}

func (w *World) applyToOwner(ctx context.Context, id string, owner Ticket) {
	params := retail.ApplyToParams{ResourceID: owner.Resource, Audit: onramp.Audit{Actor: "operator", Override: true}}
	d, err := w.askTill(ctx, "retail.ApplyTo", id, func(ctx context.Context, h *Host) (retail.Deposit, error) {
		return h.Till.ApplyTo(ctx, id, params)
	})
	if err == nil && d.CustomerID != owner.Customer {
		w.breach("%s was applied to %+v, but went to %s", id, owner, d.CustomerID)
	}
}
