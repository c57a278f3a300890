package transaction

import (
	"cmp"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service].
type Config struct {
	// Deliverer is required.
	Deliverer Deliverer
	// Screener is optional. Give it to every process that runs the worker: one
	// without it delivers unscreened.
	Screener Screener
	// DelayedAfter is how long after the first try an unfinished transaction is
	// reported as delayed: one hour by default.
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
	if err := errors.Join(err,
		check.That(config.Deliverer != nil, "Deliverer", "is required"),
		check.Duration("DelayedAfter", config.DelayedAfter),
	); err != nil {
		return nil, err
	}
	config.DelayedAfter = cmp.Or(config.DelayedAfter, time.Hour)
	s := &Service{core: inside, config: config, machine: lifecycle.New[state, Action](onramp.ResourceTransaction, transitions())}
	if err := port.Register(inside, onramp.ResourceTransaction, starter{s}); err != nil {
		return nil, err
	}
	write.Work[record](inside, kernel.Lane{Leased: true}, s.work)
	return s, nil
}

// starter is the port through which the cash flows start a transaction.
type starter struct{ *Service }

func (s starter) Start(u *write.Unit, funding port.Funding) (string, error) {
	r := &record{
		ID:        u.NewID(ids.Transaction),
		Order:     funding.Order,
		Price:     funding.Price,
		Origin:    funding.Origin,
		DepositID: funding.DepositID,
		Retry:     write.Retry{At: u.Now},
		CreatedAt: u.Now,
		// A worker with no screener would clear it next; this saves that commit.
		Cleared: s.config.Screener == nil && s.core.Running(),
	}
	r.Order.DeveloperFees, r.Order.OMSFees = nil, nil // the price has their lines
	if err := s.machine.Apply(r.ID, &r.State, actionStart); err != nil {
		return "", err
	}
	r.emit(u, onramp.EventTransactionProcessing, onramp.Audit{})
	return r.ID, nil
}
