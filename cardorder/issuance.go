package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

const (
	// issuerGrace is how long past its deadline a request may still reach the issuer.
	issuerGrace = time.Minute
	// maxForgottenRefusals bounds the keys that one search for a card tries.
	maxForgottenRefusals = 32
)

// issuance tracks an order's attempts to have its card made.
type issuance struct {
	// Key starts every key that the issuer gets for the order. It is set once the
	// order is paid: see [paymentRecord.key].
	Key      string `json:"key,omitempty"`
	Attempts int    `json:"attempts,omitempty"`
	// Refusals ends the key. An attempt that was only given up on keeps it, so
	// if that request does land after all, the next one gets the same card.
	Refusals int `json:"refusals,omitempty"`
	// QuietAt is when the open attempt's request can no longer be in flight.
	QuietAt time.Time `json:"quietAt,omitzero"`
	// Retry is set while an attempt is open.
	Retry write.Retry `json:"retry,omitzero"`
}

func (i *issuance) key() string { return fmt.Sprintf("%s.%d", i.Key, i.Refusals+1) }

func (i *issuance) open() bool { return !i.Retry.At.IsZero() }

func (i *issuance) begin(deadline time.Time) {
	i.Attempts++
	i.QuietAt, i.Retry = deadline.Add(issuerGrace), write.Retry{At: deadline}
}

func (i *issuance) close() { i.QuietAt, i.Retry = time.Time{}, write.Retry{} }

func (i *issuance) refused() {
	i.Refusals++
	i.close()
}

// endAttempt records the issuer's answer. A caller that stalled may bring it
// after the worker, or a later attempt, has moved the order on.
func (s *Service) endAttempt(u *write.Unit, r *orderRecord, attempt issuance, result CardResult) error {
	switch {
	case result.Outcome == Issued && r.Issuance.Refusals > attempt.Refusals && r.Status == StatusReady:
		if err := s.completeCard(u, r, result.CardID); err != nil {
			return err
		}
		return contradict(u, r, issuedAfterRefusal, r.CardID)
	case result.Outcome == Issued:
		return s.completeCard(u, r, result.CardID)
	case result.Outcome == Refused && r.CardID != "" && r.Issuance.Refusals == attempt.Refusals:
		return contradict(u, r, refusedAfterIssue, r.CardID)
	case r.Status != StatusReady:
		return nil
	case result.Outcome == Refused && r.Issuance.Refusals == attempt.Refusals:
		r.Issuance.refused()
	case r.Issuance.open() && r.Issuance.Attempts == attempt.Attempts:
		r.Issuance.Retry.Schedule(r.ID, u.Now, u.Now)
	default:
		return nil
	}
	u.Put(r)
	return nil
}

// completeCard puts a card that the issuer has made on its order.
func (s *Service) completeCard(u *write.Unit, r *orderRecord, cardID string) error {
	switch cardID = check.Tidy(cardID); {
	case r.CardID == cardID:
		return nil
	case r.CardID != "":
		return contradict(u, r, issuedTwice, cardID)
	}
	r.CardID, r.CardActive = cardID, r.Virtual
	r.Issuance.close()
	switch r.Status {
	case StatusCancelled:
		return contradict(u, r, issuedAfterCancel, cardID)
	case StatusConfirmationRequired: // a restored backup has forgotten that the order became ready
		if err := s.move(u, r, ActionConfirmRequirements, onramp.EventCardOrderReady, onramp.Audit{}); err != nil {
			return err
		}
	default:
	}
	return s.move(u, r, ActionCreateCard, onramp.EventCardOrderCardCreated, onramp.Audit{})
}

// resolveAttempt is the worker's part for an attempt whose outcome is unknown.
func (s *Service) resolveAttempt(ctx context.Context, job *write.Job[*orderRecord]) error {
	asked := s.core.Now()
	return job.Update(ctx, "cardorder.resolve", func(u *write.Unit, r *orderRecord) error {
		if !r.Issuance.open() {
			return nil
		}
		result, err := s.outcomeOf(u, r.Issuance)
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
			// A clock that was ahead dated the attempt later than any request can last.
			if latest := u.Now.Add(s.core.ProviderTimeout() + issuerGrace); issuance.QuietAt.After(latest.Add(time.Hour)) {
				issuance.QuietAt = latest
			}
		}
		u.Put(r)
		return nil
	})
}

// outcomeOf returns what became of the current key, or nil if nothing has.
func (s *Service) outcomeOf(u *write.Unit, i issuance) (*CardResult, error) {
	question := fmt.Sprint(i.key(), " ", i.Attempts) // an answer says nothing of a later attempt
	return write.LookUp(u, "Issuer.FindCard", question, func(ctx context.Context) (CardResult, error) {
		result, err := s.config.Issuer.FindCard(ctx, i.key())
		return result, cmp.Or(err, result.check())
	})
}

// findCard returns the id of a card that the issuer has under these keys, or "". It
// goes on past keys that were refused, which a restored backup may have forgotten.
func (s *Service) findCard(u *write.Unit, keys issuance) (string, error) {
	for range maxForgottenRefusals {
		result, err := s.outcomeOf(u, keys)
		if result == nil {
			return "", err
		}
		if result.Outcome == Issued {
			return check.Tidy(result.CardID), nil
		}
		keys.refused()
	}
	return "", nil // the issuer calls every key refused, so it has no card
}

// The ways in which the issuer's books and ours can disagree. They are stored.
const (
	issuedAfterRefusal = "issued_after_refusal"
	refusedAfterIssue  = "refused_after_issue"
	issuedTwice        = "issued_twice"
	issuedAfterCancel  = "issued_after_cancel"
	// issuedForLostOrder is only on a payment, whose order a restored backup has forgotten.
	issuedForLostOrder = "issued_for_lost_order"
)

func describe(c *lifecycle.Contradiction) string {
	switch {
	case c == nil:
		return ""
	case c.Outcome == issuedAfterRefusal:
		return "the issuer made card " + c.Reference + " under a key that it had refused"
	case c.Outcome == refusedAfterIssue:
		return "the issuer refused the key under which it made card " + c.Reference
	case c.Outcome == issuedTwice:
		return "the issuer made a second card, " + c.Reference
	}
	return "the issuer made card " + c.Reference + " for an order that is cancelled"
}

func issuerSaid(u *write.Unit, outcome, cardID string) *lifecycle.Contradiction {
	return &lifecycle.Contradiction{Provider: "issuer", Outcome: outcome, Reference: cardID, At: u.Now}
}

// contradict records that the issuer broke its contract. The order shows the
// latest contradiction, and its events keep each one.
func contradict(u *write.Unit, r *orderRecord, outcome, cardID string) error {
	if c := r.Contradiction; c != nil && c.Outcome == outcome && c.Reference == cardID {
		return nil
	}
	r.Contradiction = issuerSaid(u, outcome, cardID)
	r.emit(u, onramp.EventCardOrderContradicted, onramp.Audit{})
	p, err := paymentOf(u, r)
	if p != nil {
		p.contradict(u, r.Contradiction)
	}
	return err
}
