package cardorder

import (
	"cmp"
	"context"
	"fmt"

	"github.com/onramp/onramp/internal/write"
)

// maxForgottenRefusals bounds the keys that one search for a card tries.
const maxForgottenRefusals = 32

// outcomeOf returns what became of one of an order's keys, or nil if nothing has.
func (s *Service) outcomeOf(u *write.Unit, r *record, key string) (*CardResult, error) {
	question := fmt.Sprint(key, " ", r.Issuance.Attempts) // an answer says nothing of a later attempt
	return write.LookUp(u, "Issuer.FindCard", question, func(ctx context.Context) (CardResult, error) {
		result, err := s.config.Issuer.FindCard(ctx, key)
		return result, cmp.Or(err, result.check())
	})
}

// anyCard returns the id of a card that the issuer has for an order, or "". It
// goes on past keys that were refused, which a restored backup may have forgotten.
func (s *Service) anyCard(u *write.Unit, r *record) (string, error) {
	keys := r.Issuance
	for range maxForgottenRefusals {
		result, err := s.outcomeOf(u, r, keys.key(r.ID))
		if result == nil {
			return "", err
		}
		if result.Outcome == Issued {
			return result.CardID, nil
		}
		keys.refused()
	}
	return "", nil // the issuer calls every key refused, so it has no card
}

// resolveAttempt is the worker's part for an attempt whose outcome is unknown.
func (s *Service) resolveAttempt(ctx context.Context, job *write.Job[*record]) error {
	asked := s.core.Now()
	return job.Update(ctx, "cardorder.resolve", func(u *write.Unit, r *record) error {
		if !r.Issuance.open() {
			return nil
		}
		result, err := s.outcomeOf(u, r, r.Issuance.key(r.ID))
		write.LogRetry(ctx, s.core, r.ID, err)
		switch issuance := &r.Issuance; {
		case result != nil && result.Outcome == Issued:
			return s.completeCard(u, r, result.CardID)
		case result != nil:
			issuance.refused()
		case err == nil && !asked.Before(issuance.QuietAt):
			issuance.close()
		default:
			issuance.Retry.Schedule(r.ID, asked, u.Now)
		}
		u.Put(r)
		return nil
	})
}
