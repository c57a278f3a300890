package retail

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// receivedHold is how long received cash holds its resource. After that the code
// expires, and the cash goes to an operator.
const receivedHold = 7 * 24 * time.Hour

// receive stores cash that could not be appraised, and returns the cause. It
// outlives ctx, as a provider that hangs may have used up all of the till's time.
func (s *Service) receive(ctx context.Context, network Network, m message, arrival time.Time, cause error) (Deposit, error) {
	ctx, cancel := write.Detach(ctx)
	defer cancel()
	deposit, err := write.Update(ctx, s.core, "retail.receive", func(u *write.Unit) (Deposit, error) {
		u.Now = arrival
		return s.report(u, network, m, func(r *record, payable port.Payable) error {
			if r.Status == StatusReceived {
				return nil
			}
			if err := hold(u, network, r, payable, max(receivedHold, network.HoldLifetime)); err != nil {
				return err
			}
			r.Retry.Schedule(r.ID, u.Now, u.Now)
			return s.move(u, r, ActionReceive, "", onramp.Audit{})
		})
	})
	if err == nil && deposit.Status == StatusReceived {
		return Deposit{}, cause
	}
	return deposit, err
}

// judgeReceived has the worker retry received cash, in the processes that have
// its network and its flow.
func (s *Service) judgeReceived() {
	lane := kernel.Lane{Statuses: lifecycle.Strings(StatusReceived), Leased: true, Declines: write.Declining(func(r *record) bool {
		_, hasFlow := port.FindFlow(s.core, r.Resource.Type)
		_, err := s.network(r.Network)
		return err != nil || !hasFlow
	})}
	write.Work[record](s.core, lane, func(ctx context.Context, job *write.Job[*record]) error {
		return job.Update(ctx, "retail.judge", s.judgeAgain)
	})
}

func (s *Service) judgeAgain(u *write.Unit, r *record) error {
	network, err := s.network(r.Network)
	if err != nil || r.Status != StatusReceived {
		return err
	}
	return s.judgeCash(u, network, r, r.ReceivedAt, func(r *record, payable port.Payable) error {
		ruling, err := s.appraise(u, StageDeposit, network, r, payable)
		if err == nil {
			return s.enforce(u, r, ruling)
		}
		write.LogRetry(u.Context(), s.core, r.ID, err)
		r.Retry.Schedule(r.ID, u.Now, s.core.Now())
		u.Put(r)
		return nil
	})
}
