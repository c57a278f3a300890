package cardorder

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// activation is one that was asked for inside a host's transaction.
type activation struct {
	OrderID string      `json:"orderId"`
	Actor   string      `json:"actor,omitempty"`
	Note    string      `json:"note,omitempty"`
	Retry   write.Retry `json:"retry"`
}

func (a *activation) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindActivation, ID: a.OrderID, Due: a.Retry.At}
}

// ActivateCard activates a physical card that has reached its owner. The audit
// may be empty.
//
// A rollback would not undo a call to the [Activator]. So inside a host's
// transaction the card is returned still inactive, and the worker activates it
// once the transaction has committed.
func (s *Service) ActivateCard(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Audit(audit); err != nil {
		return Order{}, err
	}
	return s.command(ctx, "cardorder.ActivateCard", id, ActionActivateCard, func(u *write.Unit, r *record) error {
		if !u.Joined() || s.config.Activator == nil {
			return s.activate(u, r, audit)
		}
		waiting, err := write.Find[activation](u, r.ID)
		if waiting == nil {
			actor := cmp.Or(audit.Actor, check.Tidy(kernel.Actor(ctx)))
			u.Put(&activation{OrderID: r.ID, Actor: actor, Note: audit.Note, Retry: write.Retry{At: u.Now}})
		}
		return err
	})
}

// activate needs no committed intent, since an activation is safe to repeat.
func (s *Service) activate(u *write.Unit, r *record, audit onramp.Audit) error {
	if s.config.Activator != nil {
		request := Activation{CardID: r.CardID, OrderID: r.ID, CustomerID: r.CustomerID}
		if _, err := write.Ask(u, "Activator.ActivateCard", r.CardID, func(ctx context.Context) (bool, error) {
			return true, s.config.Activator.ActivateCard(ctx, request)
		}); err != nil {
			return err
		}
	}
	r.CardActive = true
	return s.move(u, r, ActionActivateCard, onramp.EventCardOrderCardActivated, audit)
}

// activateLater is the worker's part for an activation that a host has committed.
func (s *Service) activateLater(ctx context.Context, job *write.Job[*activation]) error {
	return job.Update(ctx, "cardorder.activate", func(u *write.Unit, a *activation) error {
		r, err := write.Follow[record](u, a.OrderID)
		if err == nil && !r.CardActive {
			err = s.activate(u, r, onramp.Audit{Actor: a.Actor, Note: a.Note})
		}
		if !write.Unanswered(err) {
			u.Delete(a)
			return err
		}
		write.LogRetry(ctx, s.core, a.OrderID, err)
		a.Retry.Schedule(a.OrderID, u.Now, u.Now)
		u.Put(a)
		return nil
	})
}
