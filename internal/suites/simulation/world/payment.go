package world

import (
	"time"

	"github.com/onramp/onramp/retail"
)

// Payment is a till's record of one customer at the counter.
type Payment struct {
	// Serial is its place in [Books.Payments].
	Serial int
	// Ticket is the customer's, and Code is what the clerk typed.
	Ticket    Ticket
	Code      string
	Reference string
	Store     string
	Cents     int64
	BeganAt   time.Time
	// Promised is set if the till was told "authorized" for this code and amount.
	Promised bool
	// Taken means that the cash is in the drawer, and ReportedAt is when the
	// host first acknowledged that.
	Taken      bool
	ReportedAt time.Time
	// KeptAt is when a report first failed only because a provider gave no answer.
	KeptAt time.Time
	// TakenAt is set only on a report that is days late.
	TakenAt time.Time
	// Voided is set once the till has sent a void, and HandedBack if it has also
	// given the customer the cash again.
	Voided, HandedBack bool
	// Shared is set if another payment has the same reference.
	Shared bool
}

// Slip identifies a sum of cash by what its till said.
type Slip struct {
	Network, Reference, Code string
	Cents                    int64
}

// Slip returns what the till says of the payment.
func (p *Payment) Slip() Slip { return Slip{p.Ticket.Network, p.Reference, p.Code, p.Cents} }

// SlipOf returns what a deposit that holds cash says of it.
func SlipOf(d retail.Deposit) Slip {
	return Slip{d.Network, d.Reference, d.Code, MinorOn(d.Network, d.Amount.Decimal)}
}

// Cash returns the slips of all the cash that the tills took.
func (b *Books) Cash() map[Slip]bool {
	taken := map[Slip]bool{}
	for _, p := range b.Payments {
		if p.Taken {
			taken[p.Slip()] = true
		}
	}
	return taken
}

func (b *Books) paymentOf(d retail.Deposit) *Payment {
	for _, p := range b.Payments {
		if p.Slip() == SlipOf(d) {
			return p
		}
	}
	return nil
}

func (p *Payment) params() retail.DepositParams {
	return retail.DepositParams{
		Network: p.Ticket.Network, Reference: p.Reference, Code: p.Code, Amount: CashOn(p.Ticket.Network, p.Cents), LocationID: p.Store, TakenAt: p.TakenAt,
	}
}
