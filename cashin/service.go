package cashin

import (
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The rules that differ by network are in package retail.
type Config struct {
	// DefaultAmount is the cash that the estimate is for when a cash-in indicates
	// no amount: 100.00 by default.
	DefaultAmount decimal.Decimal
}

// Service creates, refreshes and finds cash-ins. It is safe for concurrent use.
type Service struct {
	core          *kernel.Core
	till          port.Till
	transactions  port.Transactions
	defaultAmount decimal.Decimal
	machine       lifecycle.Machine[Status, Action]
}

// New adds the service and its worker to a core that has the transaction and
// retail services, or returns an error that lists every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, coreErr := write.Core(core)
	transactions, transactionsErr := port.NeedTransactions(inside)
	till, tillErr := port.NeedTill(inside)
	if err := errors.Join(coreErr, transactionsErr, tillErr, check.Cents("DefaultAmount", config.DefaultAmount)); err != nil {
		return nil, err
	}
	if config.DefaultAmount.IsZero() {
		config.DefaultAmount = decimal.NewFromInt(100)
	}
	s := &Service{
		core: inside, till: till, transactions: transactions, defaultAmount: config.DefaultAmount,
		machine: lifecycle.New[Status, Action](onramp.ResourceCashIn, transitions()),
	}
	if err := port.Register(inside, onramp.ResourceCashIn, flow{s}); err != nil {
		return nil, err
	}
	write.WhenDue[record](inside, "cashin.expire", nil, s.expire)
	write.PruneReceipts(inside)
	allowErasure(inside)
	return s, nil
}

func (s *Service) expire(u *write.Unit, r *record) error {
	_, err := s.move(u, r, actionExpire, onramp.EventCashInExpired)
	return err
}
