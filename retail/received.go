package retail

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// receivedHold is how long received cash holds its resource. After that the code
// expires, and the cash goes to an operator. The hold must end by itself, since
// after a rollback nothing would release it.
const receivedHold = 7 * 24 * time.Hour

// cashReport has the worker judge a received deposit. The deposit cannot be due
// itself, because the previous release would then try to lapse it.
type cashReport struct {
	DepositID string              `json:"depositId"`
	Network   string              `json:"network"`
	Flow      onramp.ResourceType `json:"flow"`
	Retry     write.Retry         `json:"retry"`
}

func (c *cashReport) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindReport, ID: c.DepositID, Due: c.Retry.At}
}

// receive stores cash that could not be appraised, and returns the cause. It
// outlives ctx, as a provider that hangs may have used up all of the till's time.
func (s *Service) receive(ctx context.Context, network Network, m message, arrival time.Time, cause error) (Deposit, error) {
	ctx, cancel := write.Detach(ctx)
	defer cancel()
	deposit, err := write.Update(ctx, s.core, "retail.receive", func(u *write.Unit) (Deposit, error) {
		u.Now = arrival
		return s.report(u, network, m, func(r *record, payable port.Payable) error {
			if r.Undecided {
				return nil
			}
			if err := hold(u, network, r, payable, max(receivedHold, network.HoldLifetime)); err != nil {
				return err
			}
			job := &cashReport{DepositID: r.ID, Network: r.Network, Flow: r.Resource.Type}
			job.Retry.Schedule(r.ID, u.Now, u.Now)
			u.Put(job)
			return s.move(u, r, actionReceive, "", onramp.Audit{})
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
	lane := kernel.Lane{Leased: true, Declines: write.Declining(func(job *cashReport) bool {
		_, hasFlow := port.FindFlow(s.core, job.Flow)
		_, err := s.network(job.Network)
		return err != nil || !hasFlow
	})}
	write.Work[cashReport](s.core, lane, func(ctx context.Context, job *write.Job[*cashReport]) error {
		return job.Update(ctx, "retail.judge", s.retry)
	})
}

func (s *Service) retry(u *write.Unit, job *cashReport) error {
	network, err := s.network(job.Network)
	if err != nil {
		return err
	}
	r, err := write.Follow[record](u, job.DepositID)
	if err != nil {
		return err
	}
	if !r.Undecided {
		u.Delete(job)
		return nil
	}
	return s.judgeCash(u, network, r, r.ReceivedAt, func(r *record, payable port.Payable) error {
		ruling, err := s.appraise(u, StageDeposit, network, r, payable)
		if err == nil {
			return s.enforce(u, r, ruling)
		}
		write.LogRetry(u.Context(), s.core, r.ID, err)
		job.Retry.Schedule(r.ID, u.Now, s.core.Now())
		u.Put(job)
		return nil
	})
}

func dropReport(u *write.Unit, depositID string) error {
	job, err := write.Find[cashReport](u, depositID)
	if job != nil {
		u.Delete(job)
	}
	return err
}

// hold keeps a resource as it is for a deposit, and its code reserved meanwhile.
func hold(u *write.Unit, network Network, r *record, payable port.Payable, lifetime time.Duration) error {
	until := u.Now.Add(lifetime)
	payable.SetHold(purchase.Hold{DepositID: r.ID, Until: until})
	return prolongClaim(u, network, r.Code, until)
}

// release ends the deposit's hold on a resource, and leaves any other's alone.
func release(payable port.Payable, r *record) {
	if payable != nil && payable.Offer().Ticket.Hold.DepositID == r.ID {
		payable.SetHold(purchase.Hold{})
	}
}
