package cashin

import (
	"cmp"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The rules that differ by network are in package retail.
type Config struct {
	// DefaultAmount is the cash that the estimate is for when a cash-in in dollars
	// indicates no amount: 100.00 by default. In another currency it is a fifth of
	// the network's maximum. Either is moved into the network's range.
	DefaultAmount decimal.Decimal
}

// Service creates, refreshes, cancels and finds cash-ins. It is safe for concurrent use.
type Service struct {
	core          *kernel.Core
	till          port.Till
	transactions  port.Transactions
	defaultAmount decimal.Decimal
	machine       lifecycle.Machine[Status, Action]
	commands      write.Commands[*record, Action, CashIn]
}

// New adds the service and its worker to a core that has the transaction and
// retail services, or returns an error that lists every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, coreErr := write.Core(core)
	transactions, transactionsErr := port.NeedTransactions(inside)
	till, tillErr := port.NeedTill(inside)
	if err := errors.Join(coreErr, transactionsErr, tillErr, check.SumIn("DefaultAmount", config.DefaultAmount, onramp.USD)); err != nil {
		return nil, err
	}
	if config.DefaultAmount.IsZero() {
		config.DefaultAmount = decimal.NewFromInt(100)
	}
	s := &Service{core: inside, till: till, transactions: transactions, defaultAmount: config.DefaultAmount, machine: newMachine()}
	s.commands = write.NewCommands(inside, s.permit, (*record).view)
	if err := port.Register(inside, onramp.ResourceCashIn, flow{s}); err != nil {
		return nil, err
	}
	write.WhenDue[record](inside, "cashin.expire", nil, s.expire)
	write.PruneReceipts(inside)
	allowErasure(inside)
	return s, nil
}

// permit refuses what the status does not allow, and anything while a till has
// the cash-in in hand.
func (s *Service) permit(u *write.Unit, r *record, action Action) error {
	status := r.statusAt(u.Now)
	if action == ActionPay && status == StatusPending && !u.Now.Before(r.Ticket.ExpiresAt) {
		return s.machine.Refuse(r.ID, status, action, "its code has expired")
	}
	return cmp.Or(s.machine.Check(r.ID, status, action), r.Ticket.CheckFree(u.Now))
}

// move takes a cash-in to its next status, with its event. Every move ends any hold.
func (s *Service) move(u *write.Unit, r *record, action Action, event onramp.EventName, audit onramp.Audit) (CashIn, error) {
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return CashIn{}, err
	}
	r.Ticket.Hold = purchase.Hold{}
	view := r.view(u.Now)
	u.Emit(r, write.Change{Name: event, Audit: audit, Data: view})
	return view, nil
}
