package world

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
)

func operator() onramp.Audit { return onramp.Audit{Actor: "operator"} }

// operate is an operator's turn.
func (w *World) operate(ctx context.Context) {
	jobs := []func(context.Context){w.settleDeposit, w.workTransaction, w.reviewCustomer, w.switchPause, w.resolveVoid}
	switching := 1
	if w.pausing {
		switching = 6
	}
	jobs[w.weighted(7, 9, 2, switching, 1)](ctx)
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
		_ = w.returnDeposit(ctx, d, false)
	default:
		w.applyDeposit(ctx, d)
	}
}

type depositAction func(*retail.Service, context.Context, string, onramp.Audit) (retail.Deposit, error)

func (w *World) actOnDeposit(ctx context.Context, name string, act depositAction, id string) error {
	_, err := w.actAs(ctx, name, act, id, operator())
	return err
}

// actAs takes an action. If that needs a second person, the operator may first try
// again alone, and then usually finds a colleague.
func (w *World) actAs(ctx context.Context, name string, act depositAction, id string, audit onramp.Audit) (d retail.Deposit, err error) {
	for _, actor := range []string{audit.Actor, pick(w.rand, audit.Actor, "colleague"), "colleague"} {
		audit := onramp.Audit{Actor: actor, Override: audit.Override}
		d, err = w.askTill(ctx, "retail."+name, id, func(ctx context.Context, h *Host) (retail.Deposit, error) {
			return act(h.Till, ctx, id, audit)
		})
		if !errors.Is(err, onramp.ErrApprovalRequired) || !w.restored && w.chance(15) {
			break
		}
	}
	return d, err
}

// returnDeposit takes the override only where the custodian cannot cancel, or after a void
// or a restore. Refunded says that the cash is back already, which must not pass unnoticed.
func (w *World) returnDeposit(ctx context.Context, d retail.Deposit, refunded bool) error {
	id, voided := d.ID, d.VoidRefused || d.Reversed || d.Reason == retail.ReasonVoided
	err := w.actOnDeposit(ctx, "Return", (*retail.Service).Return, id)
	if err == nil && refunded {
		w.breach("%s was handed back a second time with no override", id)
	}
	if errors.Is(err, onramp.ErrOverrideRequired) && (!w.Rules.Cancels || voided || w.restored) {
		_, err = w.actAs(ctx, "Return", (*retail.Service).Return, id, onramp.Audit{Actor: "operator", Override: true})
	}
	return err
}

// resolveVoid closes one of the latest voids that came too late.
func (w *World) resolveVoid(ctx context.Context) {
	applied, _ := call(ctx, w, "retail.List", "applied", func(ctx context.Context, h *Host) (onramp.Page[retail.Deposit], error) {
		return h.Till.List(ctx, retail.ListParams{Status: retail.StatusApplied})
	})
	if i := slices.IndexFunc(applied.Data, func(d retail.Deposit) bool { return d.VoidedPurchase }); i >= 0 {
		_ = w.actOnDeposit(ctx, "ResolveVoid", (*retail.Service).ResolveVoid, applied.Data[i].ID)
	}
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
	apply := func(till *retail.Service, ctx context.Context, id string, audit onramp.Audit) (retail.Deposit, error) {
		return till.ApplyTo(ctx, id, retail.ApplyToParams{ResourceID: owner.Resource, Audit: audit})
	}
	d, err := w.actAs(ctx, "ApplyTo", apply, id, onramp.Audit{Actor: "operator", Override: true})
	if err == nil && d.CustomerID != owner.Customer {
		w.breach("%s was applied to %+v, but went to %s", id, owner, d.CustomerID)
	}
}
