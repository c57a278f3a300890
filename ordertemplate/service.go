package ordertemplate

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
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The rules that differ by network are in package retail.
type Config struct {
	// Initiator is optional. Without it, a paid template starts the library's
	// own transaction in the deposit's commit. A template that was made by a
	// process with an initiator always waits for a process that has one.
	Initiator Initiator
	// DelayedAfter is how long after the first try an initiation with no answer
	// is reported as delayed: one hour by default.
	DelayedAfter time.Duration
}

// Service creates, changes and finds templates. It is safe for concurrent use.
type Service struct {
	core         *kernel.Core
	config       Config
	till         port.Till
	transactions port.Transactions
	machine      lifecycle.Machine[Status, Action]
	commands     write.Commands[*record, Action, Template]
}

// New adds the service and its worker to a core that has the transaction and
// retail services, or returns an error that lists every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, coreErr := write.Core(core)
	transactions, transactionsErr := port.NeedTransactions(inside)
	till, tillErr := port.NeedTill(inside)
	if err := errors.Join(coreErr, transactionsErr, tillErr,
		check.OptionalProvider("Initiator", config.Initiator),
		check.Duration("DelayedAfter", config.DelayedAfter),
	); err != nil {
		return nil, err
	}
	config.DelayedAfter = cmp.Or(config.DelayedAfter, time.Hour)
	s := &Service{core: inside, config: config, till: till, transactions: transactions, machine: newMachine()}
	s.commands = write.NewCommands(inside, s.permit, (*record).view)
	if err := port.Register(inside, onramp.ResourceOrderTemplate, flow{s}); err != nil {
		return nil, err
	}
	write.WhenDue[record](inside, "ordertemplate.expire", lifecycle.Strings(active()...), s.expireIfDue)
	write.PruneReceipts(inside)
	allowErasure(inside)
	write.QueueByStatus[record](inside, onramp.QueueLateInitiations, config.DelayedAfter, string(StatusConsumed))
	write.Appraise(inside, func(r *record) kernel.Stake {
		return kernel.Stake{Amount: r.Price.Gross.Decimal, Asset: r.Order.Currency.String()}
	})
	// Only the initiator knows what became of a call with no answer, so a process
	// without one leaves consumed templates alone.
	if config.Initiator != nil {
		lane := kernel.Lane{Statuses: lifecycle.Strings(StatusConsumed), Leased: true}
		write.Work[record](inside, lane, func(ctx context.Context, job *write.Job[*record]) error {
			return s.initiate(ctx, job.Row.initiation(inside.Now()))
		})
	}
	return s, nil
}

func (s *Service) expireIfDue(u *write.Unit, r *record) error {
	if r.statusAt(u.Now) == r.Status {
		return nil
	}
	return s.move(u, r, ActionExpire, onramp.EventOrderTemplateExpired)
}

// permit refuses what the status or the seal does not allow, and any change
// while a till has the template in hand.
func (s *Service) permit(u *write.Unit, r *record, action Action) error {
	if action == ActionRefresh {
		return nil
	}
	if err := s.machine.Check(r.ID, r.statusAt(u.Now), action); err != nil {
		return err
	}
	if action == ActionUpdate && r.Sealed {
		return check.Refuse(onramp.ErrTemplateSealed, "", "templates of "+r.Order.Network+" cannot be updated: create a new one")
	}
	return r.Ticket.CheckFree(u.Now)
}

// move takes a template to its next status, with its event. Every move ends any hold.
func (s *Service) move(u *write.Unit, r *record, action Action, event onramp.EventName) error {
	return s.moveBy(onramp.Audit{}, u, r, action, event)
}

func (s *Service) moveBy(audit onramp.Audit, u *write.Unit, r *record, action Action, event onramp.EventName) error {
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.Ticket.Hold = purchase.Hold{}
	u.Emit(r, write.Change{Name: event, Audit: audit, Data: r.view(u.Now)})
	return nil
}
