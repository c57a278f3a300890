package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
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
	order, err := s.command(ctx, "cardorder.CreateCard", id, ActionCreateCard, func(u *write.Unit, r *record) error {
		err := s.beginAttempt(u, r, params.PIN)
		attempt = r.Issuance
		return err
	})
	if err != nil {
		return Order{}, err
	}

	result, issueErr := s.issue(ctx, attempt.Retry.At, CardRequest{
		Key: attempt.key(id), OrderID: id, CustomerID: order.CustomerID, Virtual: order.Virtual,
		EmbossedName: order.EmbossedName, ShippingAddress: order.ShippingAddress, PIN: params.PIN,
	})

	ctx, cancel := write.Detach(ctx)
	defer cancel()
	order, err = s.change(ctx, "cardorder.issue", id, func(u *write.Unit, r *record) error {
		return s.endAttempt(u, r, attempt, result)
	})
	switch {
	case order.Card != nil && order.Status == StatusCancelled:
		return Order{}, s.machine.Check(id, order.Status, ActionCreateCard)
	case order.Card != nil:
		return order, nil
	case err != nil || issueErr != nil:
		return Order{}, cmp.Or(issueErr, err)
	}
	return Order{}, check.Refuse(onramp.ErrCardRefused, "", cmp.Or(check.Tidy(params.PIN.scrub(result.Reason)), "the issuer refused"))
}

// beginAttempt commits the intent, so that a crash cannot hide a card.
func (s *Service) beginAttempt(u *write.Unit, r *record, pin EncryptedPIN) error {
	if u.Joined() {
		return check.Invalid("ctx", "must not carry a transaction: a rollback would not undo a card")
	}
	customer, err := customerOf(u, r)
	if err != nil {
		return err
	}
	filled := r.fillFrom(customer)
	if err := s.unfit(r, customer, pin).err(); err != nil {
		return err
	}
	r.Issuance.begin(s.core.Now().Add(s.core.ProviderTimeout())) // u.Now is from before the look-up
	if filled {
		return s.move(u, r, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
	}
	u.Put(r)
	return nil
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
