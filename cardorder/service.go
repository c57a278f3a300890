package cardorder

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. Terms, Chain and Issuer are required.
type Config struct {
	Terms Terms
	// Chain reads payments. Package evm has one for a real node.
	Chain  Chain
	Issuer Issuer
	// Activator is optional. Without it, [Service.ActivateCard] only records an
	// activation that the host has seen to itself.
	Activator Activator
	// Coupons is optional. Without it no coupon is valid.
	Coupons Coupons

	// AbandonAfter is when an order with no hash is cancelled: 30 days by default.
	AbandonAfter time.Duration
	// WideCancel lets [Service.Cancel] also end an order that has failed, or that
	// is paid but not yet ready.
	WideCancel bool
}

// Service takes card orders from creation to an active card. It is safe for
// concurrent use.
type Service struct {
	core    *kernel.Core
	config  Config
	machine lifecycle.Machine[Status, Action]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	if err := errors.Join(append(config.Terms.faults(), err,
		check.That(config.Chain != nil, "Chain", "is required"),
		check.That(config.Issuer != nil, "Issuer", "is required"),
		check.Duration("AbandonAfter", config.AbandonAfter),
	)...); err != nil {
		return nil, err
	}
	config.Terms = config.Terms.clone()
	config.AbandonAfter = cmp.Or(config.AbandonAfter, 30*24*time.Hour)
	s := &Service{core: inside, config: config, machine: lifecycle.New[Status, Action](onramp.ResourceCardOrder, transitions(config.WideCancel))}
	if err := port.Register(inside, onramp.ResourceCardOrder, s); err != nil {
		return nil, err
	}
	write.Work[record](inside, kernel.Lane{Statuses: lifecycle.Strings(StatusPendingTransaction), Leased: true}, s.tendPending)
	write.Work[record](inside, kernel.Lane{Statuses: lifecycle.Strings(StatusReady), Leased: true}, s.resolveAttempt)
	write.PruneReceipts(inside)
	return s, nil
}

// permit refuses what the status does not allow, and anything while the issuer
// may be making the card.
func (s *Service) permit(r *record, action Action) error {
	switch {
	case r.Issuance.open():
		return check.Refuse(onramp.ErrInProgress, "", "the order's card is being created")
	case action == ActionActivateCard && r.CardActive:
		return s.machine.Refuse(r.ID, r.Status, action, "the card is already active")
	}
	return s.machine.Check(r.ID, r.Status, action)
}

// command applies do to an order that permits the action.
func (s *Service) command(ctx context.Context, operation, id string, action Action, do func(*write.Unit, *record) error) (Order, error) {
	return s.change(ctx, operation, id, func(u *write.Unit, r *record) error {
		if err := s.permit(r, action); err != nil {
			return err
		}
		return do(u, r)
	})
}

func (s *Service) change(ctx context.Context, operation, id string, do func(*write.Unit, *record) error) (Order, error) {
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Order, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Order{}, err
		}
		if err := do(u, r); err != nil {
			return Order{}, err
		}
		return r.view(), nil
	})
}

// customerOf returns an order's customer. One whom the host no longer knows
// meets no requirement.
func customerOf(u *write.Unit, r *record) (onramp.Customer, error) {
	customer, err := u.Customer(r.CustomerID)
	return *cmp.Or(customer, &onramp.Customer{}), err
}
