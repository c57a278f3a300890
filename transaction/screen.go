package transaction

import (
	"context"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

func (s *Service) screen(ctx context.Context, job *write.Job[*record]) error {
	began := s.core.Now()
	result, err := s.verdict(ctx, job.Row.view())
	write.LogRetry(ctx, s.core, job.Row.ID, err)

	return job.Commit(ctx, "transaction.screen", func(u *write.Unit, r *record) error {
		if r.State != fundsPulled || r.Cleared {
			return nil // another worker's verdict came first
		}
		switch result.Verdict {
		case Clear:
			r.clear(u.Now)
			u.Put(r)
		case Hold:
			if err := s.machine.Apply(r.ID, &r.State, actionHold); err != nil {
				return err
			}
			r.emit(u, onramp.EventTransactionUnderReview, onramp.Audit{Note: check.Tidy(result.Reason)})
		default:
			s.askAgain(u, r, began)
		}
		return nil
	})
}

func (s *Service) verdict(ctx context.Context, transaction Transaction) (ScreeningResult, error) {
	if s.config.Screener == nil {
		return ScreeningResult{Verdict: Clear}, nil
	}
	return write.Call(ctx, s.core, "Screener.Screen", func(ctx context.Context) (ScreeningResult, error) {
		result, err := s.config.Screener.Screen(ctx, transaction)
		if err == nil && result.Verdict != Clear && result.Verdict != Hold {
			err = fmt.Errorf("unknown verdict %q", result.Verdict)
		}
		return result, err
	})
}
