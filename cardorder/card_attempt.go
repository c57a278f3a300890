package cardorder

import (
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
	case result.Outcome == Issued && r.Issuance.Refusals > attempt.Refusals && r.Status == StatusReady:
		if err := s.completeCard(u, r, result.CardID); err != nil {
			return err
		}
		return s.contradict(u, r, "the issuer made card "+r.CardID+" under a key that it had refused")
	case result.Outcome == Issued:
		return s.completeCard(u, r, result.CardID)
	case result.Outcome == Refused && r.CardID != "" && r.Issuance.Refusals == attempt.Refusals:
		return s.contradict(u, r, "the issuer refused the key under which it made card "+r.CardID)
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
func (s *Service) completeCard(u *write.Unit, r *record, cardID string) error {
	switch cardID = check.Tidy(cardID); {
	case r.CardID == cardID:
		return nil
	case r.CardID != "":
		return s.contradict(u, r, "the issuer made a second card, "+cardID)
	}
	r.CardID, r.CardActive = cardID, r.Virtual
	r.Issuance.close()
	switch r.Status {
	case StatusCancelled:
		return s.contradict(u, r, "the issuer made card "+cardID+" for an order that is cancelled")
	case StatusConfirmationRequired: // a restored backup has forgotten that the order became ready
		if err := s.move(u, r, ActionConfirmRequirements, onramp.EventCardOrderReady, onramp.Audit{}); err != nil {
			return err
		}
	default:
	}
	return s.move(u, r, ActionCreateCard, onramp.EventCardOrderCardCreated, onramp.Audit{})
}

// contradict records that the issuer broke its contract. The order shows the
// latest contradiction, and its events keep each one.
func (s *Service) contradict(u *write.Unit, r *record, how string) error {
	if r.Contradiction == how {
		return nil
	}
	r.Contradiction = how
	r.emit(u, onramp.EventCardOrderContradicted, onramp.Audit{})
	p, err := s.paymentOf(u, r)
	p.contradict(u)
	return err
}
