package cardorder

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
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
	// Chain reads payments. Package evm has one for a real node. If it is also a
	// [Scanner], the worker records the transfers that nobody claims.
	Chain  Chain
	Issuer Issuer
	// Activator is optional. Without it, [Service.ActivateCard] only records an
	// activation that the host has seen to itself.
	Activator Activator
	// Coupons is optional. Without it no coupon is valid.
	Coupons Coupons

	// AbandonAfter is the age at which an unpaid order is cancelled, unless its hash
	// may yet pay it: 30 days by default.
	AbandonAfter time.Duration
	// WideCancel lets [Service.Cancel] also end an order that has failed, or that
	// is paid but not yet ready.
	WideCancel bool
	// AllowNoPIN lets [Service.CreateCard] issue a physical card without a PIN,
	// for an issuer whose cardholders set theirs afterwards.
	AllowNoPIN bool

	// NoScan turns scanning off. A payment whose hash nobody attaches is then
	// never recorded.
	NoScan bool
	// ScanFrom is the first block to scan. By default, scanning starts at the
	// block that is final when the worker first runs.
	ScanFrom uint64
}

// Service takes card orders from creation to an active card. It is safe for
// concurrent use.
type Service struct {
	core   *kernel.Core
	config Config

	orderStates   lifecycle.Machine[Status, Action]
	paymentStates lifecycle.Machine[PaymentStatus, PaymentAction]
	orders        write.Commands[*orderRecord, Action, Order]
	payments      write.Commands[*paymentRecord, PaymentAction, CardPayment]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	scanner, canScan := config.Chain.(Scanner)
	scans := canScan && !config.NoScan
	if err := errors.Join(append(config.Terms.faults(), err,
		check.Provider("Chain", config.Chain),
		check.Provider("Issuer", config.Issuer),
		check.OptionalProvider("Activator", config.Activator),
		check.OptionalProvider("Coupons", config.Coupons),
		check.That(scans || config.ScanFrom == 0, "ScanFrom", "needs a Chain that is also a Scanner, and NoScan off"),
		check.Duration("AbandonAfter", config.AbandonAfter),
	)...); err != nil {
		return nil, err
	}
	config.Terms = config.Terms.clone()
	config.AbandonAfter = cmp.Or(config.AbandonAfter, 30*24*time.Hour)
	s := &Service{core: inside, config: config, orderStates: orderMachine(config.WideCancel), paymentStates: paymentMachine()}
	s.orders = write.NewCommands(inside, s.permit, (*orderRecord).show)
	s.payments = write.NewCommands(inside, s.permitPayment, (*paymentRecord).show)
	if err := port.Register(inside, onramp.ResourceCardOrder, s); err != nil {
		return nil, err
	}
	kernel.Provide[port.CardReturns](inside, payoutPort{s})
	s.register()
	if scans {
		s.startScanning(scanner)
	}
	return s, nil
}

// register adds the service to the core's worker, books, search and backlog.
func (s *Service) register() {
	write.WhenDue(s.core, "cardorder.abandon", lifecycle.Strings(StatusPendingTransaction), s.abandon)
	write.Work(s.core, kernel.Lane{Leased: true}, s.followWatch)
	write.Work(s.core, kernel.Lane{Statuses: lifecycle.Strings(StatusReady), Leased: true}, s.resolveAttempt)
	if s.config.Activator != nil {
		write.Work(s.core, kernel.Lane{Statuses: lifecycle.Strings(StatusCardCreated), Leased: true}, s.activateLater)
	}
	books.Keep[paymentRecord](s.core)
	books.Declare(s.core, books.Names{Assets: []string{s.config.Terms.asset()}})
	backoffice.Erasable[paymentRecord](s.core)
	backoffice.Erasable[orderRecord](s.core)
	write.PruneReceipts(s.core)
	write.Finds(s.core, search)
	write.Appraise(s.core, (*paymentRecord).stake)
	for _, queue := range []onramp.Queue{onramp.QueueCardMoneyOwed, onramp.QueueCardReturnsUnsent, onramp.QueueFrozen, onramp.QueueContradictions} {
		write.QueueByMark(s.core, queue)
	}
}

// permit refuses what the status does not allow, anything while the issuer may
// be making the card, and the refund of a frozen payment.
func (s *Service) permit(u *write.Unit, r *orderRecord, action Action) error {
	switch {
	case r.Issuance.open():
		return check.Refuse(onramp.ErrInProgress, "", "the order's card is being created")
	case action == ActionActivateCard && r.CardActive:
		return s.orderStates.Refuse(r.ID, r.Status, action, "the card is already active")
	}
	if err := s.orderStates.Check(r.ID, r.Status, action); err != nil || action != ActionRefund {
		return err
	}
	p, err := paymentOf(u, r)
	if p != nil && p.Frozen() {
		return write.ErrFrozen()
	}
	return err
}

// change is for a step that is no action of its own, and so asks no permission.
func (s *Service) change(ctx context.Context, operation, id string, do func(*write.Unit, *orderRecord) error) (Order, error) {
	return write.UpdateOrRefuse(ctx, s.core, operation, func(u *write.Unit) (Order, error) {
		r, err := write.Load[orderRecord](u, id)
		if err != nil {
			return Order{}, err
		}
		if err := do(u, r); err != nil {
			return Order{}, err
		}
		return r.view(), nil
	})
}

// move takes an order to its next status, with its event.
func (s *Service) move(u *write.Unit, r *orderRecord, action Action, event onramp.EventName, audit onramp.Audit) error {
	if err := s.orderStates.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.emit(u, event, audit)
	return nil
}

// customerOf returns an order's customer. One whom the host no longer knows
// meets no requirement.
func customerOf(u *write.Unit, r *orderRecord) (onramp.Customer, error) {
	customer, err := u.Customer(r.CustomerID)
	return *cmp.Or(customer, &onramp.Customer{}), err
}

// stake is what has yet to go back to the sender: what is owed, and any unsent return.
func (p *paymentRecord) stake() kernel.Stake {
	view := p.view()
	stake := kernel.Stake{Amount: view.Owed.Decimal, Asset: view.Asset}
	for _, r := range view.Returns {
		if r.Status == ReturnUnsent {
			stake.Amount = stake.Amount.Add(r.Amount.Decimal)
		}
	}
	return stake
}
