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
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service].
type Config struct {
	// Deliverer is required. It may also be a [Finder] and a [Canceller].
	Deliverer Deliverer
	// Screener is optional. A transaction records that it needs screening, and a
	// process without a screener leaves that work to one that has it.
	Screener Screener
	// KeyByPayment derives each new delivery key from the till's message instead
	// of using the transaction's id. A payment that is reported again after a
	// backup is restored then keeps its key, and is not paid twice. It is
	// recommended, and off by default only because existing deliverers may
	// expect the key to be the id.
	KeyByPayment bool
	// ScreenAgainAfter is how long a screening stays valid: at least a minute, or
	// zero for ever. After that, a delivery that the deliverer has not accepted
	// is checked again against KYC and the screener.
	ScreenAgainAfter time.Duration
	// DelayedAfter is how long a screening or a delivery may go unfinished before
	// it is reported as delayed: one hour by default.
	DelayedAfter time.Duration
}

// Service delivers transactions, and lets operators review and refund them. It
// is safe for concurrent use.
type Service struct {
	core    *kernel.Core
	config  Config
	machine lifecycle.Machine[state, Action]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	if err := errors.Join(append([]error{err}, config.check()...)...); err != nil {
		return nil, err
	}
	config.DelayedAfter = cmp.Or(config.DelayedAfter, time.Hour)
	s := &Service{core: inside, config: config, machine: lifecycle.New[state, Action](onramp.ResourceTransaction, transitions())}
	if err := port.Register(inside, onramp.ResourceTransaction, inner{s}); err != nil {
		return nil, err
	}
	allowErasure(inside)
	books.Keep[record](inside)
	backoffice.Pausable(inside, onramp.PauseDeliveries)
	write.Work[screening](inside, kernel.Lane{Leased: true, Statuses: s.screeningsTaken()}, s.screen)
	write.Work[record](inside, kernel.Lane{Leased: true, Paused: s.paused}, s.work)
	write.QueueByStatus[record](inside, onramp.QueueReviews, 0, string(underReview))
	write.QueueByStatus[record](inside, onramp.QueueRefundsOwed, 0, string(refundPending))
	write.QueueByStatus[record](inside, onramp.QueueLateDeliveries, config.DelayedAfter, string(fundsPulled))
	write.QueueByMark(inside, onramp.QueueFrozen)
	write.QueueByMark(inside, onramp.QueueContradictions)
	return s, nil
}

func (c Config) check() []error {
	return []error{
		check.Provider("Deliverer", c.Deliverer),
		check.OptionalProvider("Screener", c.Screener),
		cmp.Or(
			check.Duration("ScreenAgainAfter", c.ScreenAgainAfter),
			// A screening that expired before its delivery began would repeat for ever.
			check.That(c.ScreenAgainAfter == 0 || c.ScreenAgainAfter >= time.Minute, "ScreenAgainAfter", "must be zero, or at least a minute")),
		check.Duration("DelayedAfter", c.DelayedAfter),
	}
}

// paused also holds deliveries back while the pauses cannot be read.
func (s *Service) paused(ctx context.Context) bool {
	paused, err := backoffice.Paused(ctx, s.core, onramp.PauseDeliveries)
	return paused || err != nil
}
