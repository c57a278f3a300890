package retail

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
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
func (s *Service) accept(m message) (Network, error) {
	network, err := s.network(m.Network)
	return network, cmp.Or(err,
		check.Required("reference", m.Reference),
		check.Required("code", m.Code),
		check.Cash("amount", m.Amount),
		check.Text("locationId", m.LocationID),
		check.Time("takenAt", m.TakenAt),
	)
}

func (m message) amountIs(amount *onramp.Amount) bool {
	return amount != nil && amount.Equal(m.Amount)
}

// contradicts reports whether the deposit is about another code.
func (m message) contradicts(r *record) bool {
	return r.Code != "" && bare(r.Code) != bare(m.Code)
}

// note copies the message into its deposit. The first to bring a code links the
// deposit to that code's resource, and it never moves to another: a code that
// was unknown then can only have been issued since to a stranger.
func (m message) note(u *write.Unit, r *record) error {
	r.Amount = &onramp.Amount{Decimal: m.Amount}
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
