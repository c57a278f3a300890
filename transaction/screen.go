package transaction

import (
	"context"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// finding is the result of a screening.
type finding struct {
	try attempt
	// objection is zero if the delivery may go ahead.
	objection review
	// unanswered is a provider's failure.
	unanswered error
}

func (s *Service) screen(ctx context.Context, job *write.Job[*screening]) error {
	found, err := write.Prepare(ctx, job, func(u *write.Unit) (*finding, error) {
		r, err := write.Follow[record](u, job.Row.ID)
		if err != nil || job.Row.outdated(r) {
			return nil, err
		}
		f := &finding{try: attempt{u.Now, r.Wakes}}
		f.objection, f.unanswered = s.examine(u, r, job.Row.Again)
		write.LogRetry(ctx, s.core, r.ID, f.unanswered)
		return f, nil
	})
	if err != nil {
		return err
	}
	return job.Commit(ctx, "transaction.screen", func(u *write.Unit, row *screening) error {
		r, err := write.Follow[record](u, row.ID)
		switch {
		case err != nil:
			return err
		case row.outdated(r):
			u.Delete(row)
			return nil
		case found == nil, row.Needs == needsScreener && s.config.Screener == nil:
			return nil // the row is a newer one than was worked
		case found.objection != (review{}) && r.approves(found.objection):
			return nil // an operator approved this very reason meanwhile, which made a newer row
		}
		return s.recordFinding(u, r, *found)
	})
}

// examine returns the first objection that no operator has approved.
func (s *Service) examine(u *write.Unit, r *record, again bool) (review, error) {
	if again || r.CheckCustomer || s.stale(r, u.Now) {
		if objection, err := kycObjection(u, r.Order.CustomerID); err != nil || objection != (review{}) && !r.approves(objection) {
			return objection, err
		}
	}
	if s.config.Screener == nil {
		return review{}, nil
	}
	transaction := r.view()
	result, err := write.Call(u.Context(), s.core, "Screener.Screen", func(ctx context.Context) (ScreeningResult, error) {
		result, err := s.config.Screener.Screen(ctx, transaction)
		if err == nil && result.Verdict != Clear && result.Verdict != Hold {
			err = fmt.Errorf("unknown verdict %q", result.Verdict)
		}
		return result, err
	})
	if objection := (review{ReviewByScreener, check.Tidy(result.Reason)}); result.Verdict == Hold && !r.approves(objection) {
		return objection, nil
	}
	return review{}, err
}

func (s *Service) recordFinding(u *write.Unit, r *record, f finding) error {
	if f.unanswered != nil {
		s.askAgain(u, r, f.try, f.unanswered)
		u.Put(r.screening())
		return nil //nolint:nilerr // a provider's failure is recorded, and its retry scheduled
	}
	if f.objection.Cause != ReviewByKYC { // which ends a screening before the screener is asked
		r.ScreenedAt = f.try.began
	}
	if f.objection != (review{}) {
		return s.hold(u, r, f.objection, onramp.Audit{Note: f.objection.Reason})
	}
	return s.proceed(u, r)
}

// kycObjection is zero for a customer who passes KYC.
func kycObjection(u *write.Unit, customerID string) (review, error) {
	customer, err := u.Customer(customerID)
	switch {
	case err != nil, customer != nil && customer.KYC == onramp.KYCApproved:
		return review{}, err
	case customer == nil:
		return review{ReviewByKYC, "The customer is no longer known."}, nil
	}
	return review{ReviewByKYC, check.Tidy(fmt.Sprintf("The customer's KYC status is %q.", customer.KYC))}, nil
}
