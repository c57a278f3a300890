package retail

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// message is what Authorize and Deposit both carry.
type message struct {
	Network    string
	Reference  string
	Code       string
	Amount     decimal.Decimal
	LocationID string
	TakenAt    time.Time
}

// accept checks a message, and returns the network that sent it.
func (s *Service) accept(ctx context.Context, m message) (Network, error) {
	network, err := s.sender(ctx, m.Network, m.Reference, m.Code)
	return network, cmp.Or(err,
		check.Required("reference", m.Reference),
		check.Required("code", m.Code),
		check.CashIn("amount", m.Amount, network.Currency),
		check.Text("locationId", m.LocationID),
		check.Time("takenAt", m.TakenAt),
	)
}

// sender returns the network of a till's message. If this process lacks it but
// the store knows the message's reference or code on it, another process has it,
// and the till must try again.
func (s *Service) sender(ctx context.Context, name, reference, code string) (Network, error) {
	network, unknown := s.network(name)
	if unknown == nil || cmp.Or(check.Required("", name), check.Text("", reference), check.Text("", code)) != nil {
		return network, unknown
	}
	name = check.Fold(name)
	return write.Read(ctx, s.core, func(u *write.Unit) (Network, error) {
		byReference, referenceErr := write.Find[referenceClaim](u, referenceID(name, reference))
		byCode, codeErr := write.Find[codeClaim](u, claimID(name, code))
		if byReference != nil || byCode != nil {
			return Network{}, check.Unavailable(fmt.Errorf("this process lacks the retail network %q", name))
		}
		return Network{}, cmp.Or(referenceErr, codeErr, unknown)
	})
}

func (m message) amountIs(amount *onramp.Amount) bool {
	return amount != nil && amount.Equal(m.Amount)
}

// contradicts reports whether the deposit is about another code.
func (m message) contradicts(r *record) bool {
	return r.Code != "" && bare(r.Code) != bare(m.Code)
}

// note copies the message into its deposit. The first to bring a code links the
// deposit to that code's resource, and no later message moves it to another: a
// code that was unknown then can only have been issued since to a stranger.
func (m message) note(u *write.Unit, r *record) error {
	r.Amount = new(r.Currency.Amount(m.Amount))
	r.LocationID = cmp.Or(m.LocationID, r.LocationID)
	if !m.TakenAt.IsZero() {
		r.TakenAt = m.TakenAt.UTC()
	}
	if r.Code != "" {
		return nil
	}
	r.Code = m.Code
	claim, err := write.Find[codeClaim](u, claimID(r.Network, m.Code))
	if claim != nil {
		r.Code, r.Resource, r.CustomerID = claim.Code, claim.Resource, claim.CustomerID
	}
	return err
}

// tillClockSlack allows for a till whose clock is wrong, or in another time zone.
const tillClockSlack = 24 * time.Hour

// disownIfEarlier unlinks cash that was taken before its code was issued. Such
// cash was meant for an earlier owner of the code, whom nobody remembers.
func (m message) disownIfEarlier(u *write.Unit, r *record) error {
	if r.TakenAt.IsZero() || r.Resource.ID == "" {
		return nil
	}
	issued, err := issuedAt(u, r)
	if err == nil && issued.Sub(r.TakenAt) > tillClockSlack {
		r.Code, r.Resource, r.CustomerID = m.Code, port.Resource{}, ""
	}
	return err
}
