package cardorder

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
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
	// AllowNoPIN lets [Service.CreateCard] issue a physical card without a PIN,
	// for an issuer whose cardholders set theirs afterwards.
	AllowNoPIN bool

	// Scan has the worker look each minute for transfers to the recipient that
	// nobody has claimed, and record them as payments. Chain must be a [Scanner].
	Scan bool
	// ScanFrom is the first block to scan. By default, scanning starts at the
	// chain's last final block when it is first turned on.
	ScanFrom uint64
}

// Service takes card orders from creation to an active card. It is safe for
// concurrent use.
type Service struct {
	core     *kernel.Core
	config   Config
	machine  lifecycle.Machine[Status, Action]
	payments lifecycle.Machine[PaymentStatus, PaymentAction]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	scanner, scans := config.Chain.(Scanner)
	if err := errors.Join(append(config.Terms.faults(), err,
		check.Provider("Chain", config.Chain),
		check.Provider("Issuer", config.Issuer),
		check.OptionalProvider("Activator", config.Activator),
		check.OptionalProvider("Coupons", config.Coupons),
		check.That(!config.Scan || scans, "Scan", "needs a Chain that is also a Scanner"),
		check.That(config.Scan || config.ScanFrom == 0, "ScanFrom", "needs Scan"),
		check.Duration("AbandonAfter", config.AbandonAfter),
	)...); err != nil {
		return nil, err
	}
	config.Terms = config.Terms.clone()
	config.AbandonAfter = cmp.Or(config.AbandonAfter, 30*24*time.Hour)
	s := &Service{
		core: inside, config: config,
		machine:  lifecycle.New[Status, Action](onramp.ResourceCardOrder, transitions(config.WideCancel)),
		payments: lifecycle.New[PaymentStatus, PaymentAction](onramp.ResourceCardPayment, paymentTransitions()),
	}
	if err := port.Register(inside, onramp.ResourceCardOrder, s); err != nil {
		return nil, err
	}
	s.register()
	if config.Scan {
		s.startScanning(scanner)
	}
	return s, nil
}

// register adds the service to the core's worker, search and backlog.
func (s *Service) register() {
	write.WhenDue(s.core, "cardorder.tend", lifecycle.Strings(StatusPendingTransaction), s.tendPending)
	write.Work(s.core, kernel.Lane{Leased: true}, s.lookUp)
	write.Work(s.core, kernel.Lane{Statuses: lifecycle.Strings(StatusReady), Leased: true}, s.resolveAttempt)
	if s.config.Activator != nil {
		write.Work(s.core, kernel.Lane{Leased: true}, s.activateLater)
	}
	write.Backfill(s.core, "card payments", s.backfill)
	books.Keep[paymentRecord](s.core)
	allowErasure(s.core)
	write.PruneReceipts(s.core)
	write.Finds(s.core, search)
	for _, queue := range []onramp.Queue{onramp.QueueCardMoneyOwed, onramp.QueueFrozen, onramp.QueueContradictions} {
		write.QueueByMark(s.core, queue)
	}
}

// permit refuses what the status does not allow, anything while the issuer may
// be making the card, and the refund of a frozen payment.
func (s *Service) permit(u *write.Unit, r *record, action Action) error {
	switch {
	case r.Issuance.open():
		return check.Refuse(onramp.ErrInProgress, "", "the order's card is being created")
	case action == ActionActivateCard && r.CardActive:
		return s.machine.Refuse(r.ID, r.Status, action, "the card is already active")
	}
	if err := s.machine.Check(r.ID, r.Status, action); err != nil || action != ActionRefund {
		return err
	}
	p, err := s.restrictedPayment(u, r)
	if p == nil {
		return err
	}
	return cmp.Or(err, p.Freeze.Check())
}

// restrictedPayment returns the order's payment, if that may be frozen.
func (s *Service) restrictedPayment(u *write.Unit, r *record) (*paymentRecord, error) {
	if !r.Restricted {
		return nil, nil
	}
	return s.paymentOf(u, r)
}

// command applies do to an order that permits the action.
func (s *Service) command(ctx context.Context, operation, id string, action Action, do func(*write.Unit, *record) error) (Order, error) {
	return s.change(ctx, operation, id, func(u *write.Unit, r *record) error {
		if err := s.permit(u, r, action); err != nil {
			return err
		}
		return do(u, r)
	})
}

func (s *Service) change(ctx context.Context, operation, id string, do func(*write.Unit, *record) error) (Order, error) {
	return write.UpdateOrRefuse(ctx, s.core, operation, func(u *write.Unit) (Order, error) {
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
