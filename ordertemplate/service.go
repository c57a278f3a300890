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
	s := &Service{
		core: inside, config: config, till: till, transactions: transactions,
		machine: lifecycle.New[Status, Action](onramp.ResourceOrderTemplate, transitions()),
	}
	if err := port.Register(inside, onramp.ResourceOrderTemplate, flow{s}); err != nil {
		return nil, err
	}
	write.WhenDue[record](inside, "ordertemplate.expire", lifecycle.Strings(active()...), s.expireIfDue)
	write.PruneReceipts(inside)
	allowErasure(inside)
	write.QueueByStatus[record](inside, onramp.QueueLateInitiations, config.DelayedAfter, string(StatusConsumed))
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
	return s.move(u, r, actionExpire, onramp.EventOrderTemplateExpired)
}

// permit refuses what the status or the seal does not allow, and any change
// while a till has the template in hand.
func (s *Service) permit(r *record, action Action, now time.Time) error {
	if action == ActionRefresh {
		return nil
	}
	if err := s.machine.Check(r.ID, r.statusAt(now), action); err != nil {
		return err
	}
	if action == ActionUpdate && r.Sealed {
		return check.Refuse(onramp.ErrTemplateSealed, "", "templates of "+r.Order.Network+" cannot be updated: create a new one")
	}
	return r.Ticket.CheckFree(now)
}

// command applies do to a template that permits the action.
func (s *Service) command(ctx context.Context, operation, id string, action Action, do func(*write.Unit, *record) error) (Template, error) {
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Template, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Template{}, err
		}
		if err := s.permit(r, action, u.Now); err != nil {
			return Template{}, err
		}
		if err := do(u, r); err != nil {
			return Template{}, err
		}
		return r.view(u.Now), nil
	})
}
