package payout

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const (
	feeStartID = "fees"

	payOpening   = "pay_opening"
	clearOpening = "clear_opening"
)

// feeStart marks the time from which every process hands its fees over, and keeps the
// position of the walk that adds up the earlier ones.
type feeStart struct {
	// Next is zero once the walk has ended.
	Next   time.Time `json:"next,omitzero"`
	Cursor string    `json:"cursor,omitempty"`
}

func (f *feeStart) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindFeeStart, ID: feeStartID, Due: f.Next}
}

func (s *Service) workOpening() {
	// By then every process has heard of the start, so no purchase falls between the two.
	wait := 2*s.core.PollInterval() + s.core.Lease()
	var started atomic.Bool
	kernel.Register(s.core, kernel.Chore(func(ctx context.Context) error {
		if started.Load() {
			return nil
		}
		_, err := write.Update(ctx, s.core, "payout.start", func(u *write.Unit) (struct{}, error) {
			start, err := write.Find[feeStart](u, feeStartID)
			if start == nil && err == nil {
				u.Put(&feeStart{Next: u.Now.Add(wait)})
				u.AfterCommit(func(context.Context) { s.core.Refresh() })
			}
			return struct{}{}, err
		})
		started.Store(err == nil)
		return err
	}))
	write.Work[feeStart](s.core, kernel.Lane{Leased: true, Horizon: wait}, func(ctx context.Context, job *write.Job[*feeStart]) error {
		return job.Update(ctx, "payout.countOpening", s.countOpening)
	})
}

// countOpening adds one page of earlier purchases to the opening balances.
func (s *Service) countOpening(u *write.Unit, start *feeStart) error {
	if start.Next.IsZero() {
		return nil
	}
	earnings, next, err := s.transactions.EarlierFees(u, start.Cursor)
	for i, earning := range earnings {
		if i > 0 && u.Room() < earningRoom {
			next = earnings[i-1].ID
			break
		}
		err = errors.Join(err, s.credit(u, earning, true))
	}
	if start.Cursor, start.Next = next, u.Now; next == "" {
		start.Next = time.Time{}
	}
	u.Put(start)
	return err
}

func permitOpening(u *write.Unit, a *feeAccount, action string) error {
	if len(a.Opening) == 0 && (action != payOpening || len(a.Cleared) == 0) {
		cause := &onramp.TransitionError{Resource: onramp.ResourceFeeAccount, ID: a.ID, Status: "settled", Action: action}
		return &onramp.Error{Code: onramp.ErrInvalidTransition, Message: "the account has no opening balance", Err: cause}
	}
	start, err := write.Follow[feeStart](u, feeStartID)
	if err == nil && !start.Next.IsZero() {
		return check.Unavailable(errors.New("the opening balances are still being added up"))
	}
	return err
}

// PayOpening adds an account's opening balance to what it is owed. The worker then pays
// all of that at once, if it reaches [Fees.Minimum]. With the override, it takes back a
// ClearOpening that was a mistake.
func (s *Service) PayOpening(ctx context.Context, id string, audit onramp.Audit) (FeeAccount, error) {
	return s.accounts.Operate(ctx, "payout.PayOpening", id, payOpening, audit, func(u *write.Unit, a *feeAccount) error {
		if s.fees == nil {
			return check.Invalid("service", "pays no fees: set Config.Fees")
		}
		if _, err := s.fees.destination(a.Payee); err != nil {
			return err
		}
		balance := &a.Opening
		if len(a.Opening) == 0 {
			if err := check.Override(audit, "an operator has cleared this balance, so it may have been paid by hand"); err != nil {
				return err
			}
			balance = &a.Cleared
		}
		a.Owed.take(balance)
		a.Next = u.Now
		u.Emit(a, write.Change{Name: onramp.EventFeeAccountOpeningPaid, Audit: audit, Data: a.view(u.Now)})
		return nil
	})
}

// ClearOpening drops an opening balance that the host has paid by hand, or will. It
// books nothing, since only the host knows what it paid with: record that as an entry.
func (s *Service) ClearOpening(ctx context.Context, id string, audit onramp.Audit) (FeeAccount, error) {
	return s.accounts.Operate(ctx, "payout.ClearOpening", id, clearOpening, audit, func(u *write.Unit, a *feeAccount) error {
		a.Cleared.take(&a.Opening)
		u.Emit(a, write.Change{Name: onramp.EventFeeAccountOpeningCleared, Audit: audit, Data: a.view(u.Now)})
		return nil
	})
}
