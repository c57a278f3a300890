package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// issuerGrace is how long past its deadline a request may still reach the issuer.
const issuerGrace = time.Minute

// issuance tracks an order's attempts to have its card made.
type issuance struct {
	Attempts int `json:"attempts"`
	// Refusals makes the key. An attempt that was only given up on keeps it, so
	// if that request does land after all, the next one gets the same card.
	Refusals int `json:"refusals,omitempty"`
	// Doubtful is set while a request under the current key has had no answer.
	Doubtful bool `json:"doubtful,omitempty"`
	// QuietAt is when the open attempt's request can no longer be in flight.
	QuietAt time.Time `json:"quietAt,omitzero"`
	// Retry is set while an attempt is open.
	Retry write.Retry `json:"retry,omitzero"`
}

func (i *issuance) key(orderID string) string { return fmt.Sprintf("%s.%d", orderID, i.Refusals+1) }

func (i *issuance) open() bool { return !i.Retry.At.IsZero() }

func (i *issuance) begin(deadline time.Time) {
	i.Attempts++
	i.Doubtful, i.QuietAt, i.Retry = true, deadline.Add(issuerGrace), write.Retry{At: deadline}
}

func (i *issuance) close() { i.QuietAt, i.Retry = time.Time{}, write.Retry{} }

func (i *issuance) refused() {
	i.Refusals++
	i.Doubtful = false
	i.close()
}

// endAttempt records the issuer's answer. A caller that stalled may bring it
// after the worker, or a later attempt, has moved the order on.
func (s *Service) endAttempt(u *write.Unit, r *record, attempt issuance, result CardResult) error {
	switch {
	case result.Outcome == Issued:
		return s.completeCard(u, r, result.CardID)
	case r.Status != StatusReady:
		return nil
	case result.Outcome == Refused && r.Issuance.Refusals == attempt.Refusals:
		r.Issuance.refused()
	case r.Issuance.open() && r.Issuance.Attempts == attempt.Attempts:
		r.Issuance.Retry.Again(u.Now, u.Now)
	default:
		return nil
	}
	u.Put(r)
	return nil
}

func (s *Service) completeCard(u *write.Unit, r *record, cardID string) error {
	cardID = check.Tidy(cardID)
	if r.Status != StatusReady && r.CardID != cardID {
		s.core.Log().Error("the issuer made a card for an order that was refunded or has another", "id", r.ID, "card", cardID)
	}
	if r.CardID != "" {
		return nil
	}
	r.CardID, r.CardActive = cardID, r.Virtual
	r.Issuance.close()
	return s.move(u, r, ActionCreateCard, onramp.EventCardOrderCardCreated, onramp.Audit{})
}

// findCard returns the id of the card made under the order's key, or "".
func (s *Service) findCard(u *write.Unit, r *record) (string, error) {
	key := r.Issuance.key(r.ID)
	question := fmt.Sprint(key, " ", r.Issuance.Attempts) // an answer says nothing of a later attempt
	result, err := write.LookUp(u, "Issuer.FindCard", question, func(ctx context.Context) (CardResult, error) {
		result, err := s.config.Issuer.FindCard(ctx, key)
		return result, cmp.Or(err, result.check())
	})
	if result == nil || result.Outcome != Issued {
		return "", err
	}
	return result.CardID, nil
}

// resolveAttempt is the worker's part for an attempt whose outcome is unknown.
func (s *Service) resolveAttempt(ctx context.Context, job *write.Job[*record]) error {
	asked := s.core.Now()
	return job.Update(ctx, "cardorder.resolve", func(u *write.Unit, r *record) error {
		if !r.Issuance.open() {
			return nil
		}
		cardID, err := s.findCard(u, r)
		write.LogRetry(ctx, s.core, r.ID, err)
		switch issuance := &r.Issuance; {
		case cardID != "":
			return s.completeCard(u, r, cardID)
		case err == nil && !asked.Before(issuance.QuietAt):
			issuance.close()
		default:
			issuance.Retry.Again(asked, u.Now)
		}
		u.Put(r)
		return nil
	})
}
