package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// CreateCardParams holds what a card needs beyond its order.
type CreateCardParams struct {
	// PIN is required for a physical card, unless [Config.AllowNoPIN] is set.
	PIN EncryptedPIN
}

// CreateCard has the issuer make a ready order's card. It checks the customer
// afresh, and returns [onramp.ErrRequirementsUnmet] with all that is missing;
// show a customer only that error's CustomerView.
//
// After [onramp.ErrCardRefused] the order is still ready. After
// [onramp.ErrUnavailable] the card may exist: every change is then
// [onramp.ErrInProgress] until the worker has found out. If it did exist, a
// repeat is [onramp.ErrInvalidTransition], and [Service.Get] has the card.
//
// It cannot join a host's transaction, as a rollback would not undo a card.
func (s *Service) CreateCard(ctx context.Context, id string, params CreateCardParams) (Order, error) {
	if err := params.PIN.check(); err != nil {
		return Order{}, err
	}
	var attempt issuance
	order, err := s.orders.Do(ctx, "cardorder.CreateCard", id, ActionCreateCard, func(u *write.Unit, r *orderRecord) error {
		err := s.beginAttempt(u, r, params.PIN)
		attempt = r.Issuance
		return err
	})
	if err != nil {
		return Order{}, err
	}

	result, issueErr := s.issue(ctx, attempt.Retry.At, CardRequest{
		Key: attempt.key(), OrderID: id, CustomerID: order.CustomerID, Virtual: order.Virtual,
		EmbossedName: order.EmbossedName, ShippingAddress: order.ShippingAddress, PIN: params.PIN,
	})

	ctx, cancel := write.Detach(ctx)
	defer cancel()
	order, err = s.change(ctx, "cardorder.issue", id, func(u *write.Unit, r *orderRecord) error {
		return s.endAttempt(u, r, attempt, result)
	})
	switch {
	case order.Card != nil && order.Status == StatusCancelled:
		return Order{}, s.orderStates.Check(id, order.Status, ActionCreateCard)
	case order.Card != nil:
		return order, nil
	case err != nil || issueErr != nil:
		return Order{}, cmp.Or(issueErr, err)
	}
	return Order{}, check.Refuse(onramp.ErrCardRefused, "", cmp.Or(check.Tidy(params.PIN.scrub(result.Reason)), "the issuer refused"))
}

// beginAttempt commits the intent, so that a crash cannot hide a card.
func (s *Service) beginAttempt(u *write.Unit, r *orderRecord, pin EncryptedPIN) error {
	if u.Joined() {
		return check.Invalid("ctx", "must not carry a transaction: a rollback would not undo a card")
	}
	if err := s.checkStillPaid(u, r); err != nil {
		return err
	}
	customer, err := customerOf(u, r)
	if err != nil {
		return err
	}
	filled := r.fillFrom(customer)
	if err := s.checkRequirements(r, customer, pin); err != nil {
		return err
	}
	r.Issuance.begin(s.core.Now().Add(s.core.ProviderTimeout())) // u.Now is from before the look-up
	if filled {
		return s.move(u, r, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
	}
	u.Put(r)
	return nil
}

// checkStillPaid refuses an order whose price went back to its sender before a
// backup was restored.
func (s *Service) checkStillPaid(u *write.Unit, r *orderRecord) error {
	p, err := paymentOf(u, r)
	if p == nil {
		return err
	}
	if err := s.recoverReturns(u, p); err != nil || !p.owed().IsNegative() {
		return err
	}
	return write.RefuseAfterCommit(check.Refuse(onramp.ErrPaymentInsufficient, paramHash, "is of a payment that was sent back, so the order can only be refunded"))
}

// issue asks for the card, unless the committed deadline has passed: the worker
// counts on that when it gives an attempt up, after which a refund may follow.
func (s *Service) issue(ctx context.Context, deadline time.Time, request CardRequest) (CardResult, error) {
	ctx, cancel := context.WithTimeout(ctx, deadline.Sub(s.core.Now()))
	defer cancel()
	return write.Call(ctx, s.core, "Issuer.IssueCard", func(ctx context.Context) (result CardResult, err error) {
		defer func() {
			if p := recover(); p != nil { // recovered here, so that it is scrubbed too
				err = fmt.Errorf("panic: %v", p)
			}
			err = request.PIN.scrubError(err)
		}()
		result, err = s.config.Issuer.IssueCard(ctx, request)
		return result, cmp.Or(err, result.check())
	})
}

// pendingActivation is one that was asked for inside a host's transaction.
type pendingActivation struct {
	Actor string      `json:"actor,omitempty"`
	Note  string      `json:"note,omitempty"`
	Retry write.Retry `json:"retry"`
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
	return s.orders.Do(ctx, "cardorder.ActivateCard", id, ActionActivateCard, func(u *write.Unit, r *orderRecord) error {
		if !u.Joined() || s.config.Activator == nil {
			return s.activate(u, r, audit)
		}
		if r.Activation == nil {
			actor := cmp.Or(audit.Actor, check.Tidy(kernel.Actor(ctx)))
			r.Activation = &pendingActivation{Actor: actor, Note: audit.Note, Retry: write.Retry{At: u.Now}}
			u.Put(r)
		}
		return nil
	})
}

// activate needs no committed intent, since an activation is safe to repeat.
func (s *Service) activate(u *write.Unit, r *orderRecord, audit onramp.Audit) error {
	if s.config.Activator != nil {
		request := Activation{CardID: r.CardID, OrderID: r.ID, CustomerID: r.CustomerID}
		if _, err := write.Ask(u, "Activator.ActivateCard", r.CardID, func(ctx context.Context) (bool, error) {
			return true, s.config.Activator.ActivateCard(ctx, request)
		}); err != nil {
			return err
		}
	}
	r.CardActive, r.Activation = true, nil
	return s.move(u, r, ActionActivateCard, onramp.EventCardOrderCardActivated, audit)
}

// activateLater is the worker's part for an activation that a host has committed.
func (s *Service) activateLater(ctx context.Context, job *write.Job[*orderRecord]) error {
	return job.Update(ctx, "cardorder.activate", func(u *write.Unit, r *orderRecord) error {
		if r.Activation == nil {
			return nil
		}
		err := s.activate(u, r, onramp.Audit{Actor: r.Activation.Actor, Note: r.Activation.Note})
		if !write.Unanswered(err) {
			return err
		}
		write.LogRetry(ctx, s.core, r.ID, err)
		r.Activation.Retry.Schedule(r.ID, u.Now, u.Now)
		u.Put(r)
		return nil
	})
}
