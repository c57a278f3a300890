package transaction

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. Its deliverers and screener serve payouts too.
type Config struct {
	// Deliverer sends every asset that no route covers, and is required unless there
	// are routes. It should also be a [Finder] and a [Canceller].
	Deliverer Deliverer
	// DelivererName names a Deliverer that is no [Namer], and is "default" if empty.
	// Give a new name to a new deliverer, so that it does not pay what the old one has.
	DelivererName string
	// Routes are optional. A delivery takes the first that covers its asset.
	Routes []Route
	// Screener is optional. A transaction records that it needs screening, and a
	// process without a screener leaves that work to one that has it.
	Screener Screener
	// ScreenAgainAfter is how long a screening stays valid: ten minutes by default,
	// and at least one. After that, a delivery that the deliverer has not accepted
	// is checked again against KYC and the screener.
	ScreenAgainAfter time.Duration
	// DelayedAfter is how long a screening or a delivery may go unfinished before
	// it is reported as delayed: one hour by default.
	DelayedAfter time.Duration
}

// Service delivers transactions, and lets operators review and refund them. It
// is safe for concurrent use.
type Service struct {
	core     *kernel.Core
	screener Screener
	machine  lifecycle.Machine[State, Action]
	commands write.Commands[*record, Action, Transaction]
	sender   *delivery.Sender[*record]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	deliverers, faults := config.deliverers()
	if err := errors.Join(err, errors.Join(faults...), config.check()); err != nil {
		return nil, err
	}
	s := &Service{core: inside, screener: config.Screener, machine: machine()}
	if err := port.Register(inside, onramp.ResourceTransaction, inner{s}); err != nil {
		return nil, err
	}
	s.commands = write.NewCommands(inside, s.permit, func(r *record, _ time.Time) Transaction { return r.view() })
	s.sender = delivery.NewSender(inside, delivery.Settings{
		Deliverers:       deliverers,
		Screens:          config.Screener != nil,
		ScreenAgainAfter: cmp.Or(config.ScreenAgainAfter, 10*time.Minute),
		DelayedAfter:     cmp.Or(config.DelayedAfter, time.Hour),
	}, delivery.Flow[*record]{
		Status: string(StateFundsPulled),
		Screen: s.screen,
		Hold: func(u *write.Unit, r *record, why delivery.Review) error {
			return s.hold(u, r, why, onramp.Audit{Note: why.Reason})
		},
		Conclude: s.conclude,
		Delayed:  func(u *write.Unit, r *record) { r.emit(u, onramp.EventTransactionDelayed, onramp.Audit{}) },
	})
	allowErasure(inside)
	books.Keep[record](inside)
	write.Appraise(inside, func(r *record) kernel.Stake {
		return kernel.Stake{Amount: r.Price.Gross.Decimal, Asset: r.Price.Currency.String(), Voided: r.VoidRefused}
	})
	backoffice.Pausable(inside, onramp.PauseDeliveries)
	write.QueueByStatus[record](inside, onramp.QueueReviews, 0, string(StateUnderReview))
	write.QueueByStatus[record](inside, onramp.QueueRefundsOwed, 0, string(StateRefundPending))
	write.QueueByStatus[record](inside, onramp.QueueLateDeliveries, s.sender.DelayedAfter, delivery.Statuses(string(StateFundsPulled))...)
	write.QueueByMark(inside, onramp.QueueFrozen)
	write.QueueByMark(inside, onramp.QueueContradictions)
	return s, nil
}

func (c Config) check() error {
	return errors.Join(
		check.OptionalProvider("Screener", c.Screener),
		cmp.Or(
			check.Duration("ScreenAgainAfter", c.ScreenAgainAfter),
			// A screening that expired before its delivery began would repeat for ever.
			check.That(c.ScreenAgainAfter == 0 || c.ScreenAgainAfter >= time.Minute, "ScreenAgainAfter", "must be zero, or at least a minute")),
		check.Duration("DelayedAfter", c.DelayedAfter),
	)
}

// Allowed returns the actions that a transaction allows now. It does not ask the
// deliverer, whose answer may still refuse a rejection, a freeze or a refund.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.commands.Allowed(ctx, id, ActionApprove, ActionReject, ActionCompleteRefund, ActionHold, ActionRetry,
		ActionFreeze, ActionUnfreeze, ActionReassign, ActionResolveContradiction)
}

func (s *Service) permit(_ *write.Unit, r *record, action Action) error {
	if action == ActionResolveContradiction && r.failed() && r.Delivered {
		return nil // it completes first
	}
	switch err := s.machine.Check(r.ID, r.Stage, action); {
	case err != nil:
		return err
	case action == ActionReassign && !s.sender.Reassignable(r):
		return s.machine.Refuse(r.ID, r.Stage, action, "the transaction does not wait for another deliverer")
	case action == ActionResolveContradiction && !r.Unresolved:
		return s.machine.Refuse(r.ID, r.Stage, action, "the transaction has no open contradiction")
	case (action == ActionReject || action == ActionFreeze) && r.Stage == StateUnderReview:
		return s.sender.CheckStoppable(r)
	}
	return nil
}
