package settlement

import (
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
)

// record is a settlement as stored.
type record struct {
	ID         string            `json:"id"`
	Status     Status            `json:"status"`
	Network    string            `json:"network"`
	Currency   onramp.Currency   `json:"currency,omitzero"`
	From       time.Time         `json:"from"`
	To         time.Time         `json:"to"`
	Lines      int               `json:"lines"`
	Total      onramp.Amount     `json:"total"`
	Commission onramp.Amount     `json:"commission"`
	Matched    int               `json:"matched"`
	Breaks     map[BreakKind]int `json:"breaks"`
	// ReversalsOnly is set for a file that is not expected to list the deposits.
	ReversalsOnly bool `json:"reversalsOnly,omitempty"`

	// LinesGone is set if its lines were not kept, and Restored once they are stored again.
	LinesGone bool `json:"linesGone,omitempty"`
	Restored  bool `json:"restored,omitempty"`

	// Chunks counts the chunks of lines that are stored, and Done those that are
	// matched. Cursor is then how far the period's deposits have been checked. A
	// withdrawal goes over the chunks again, Line by line, and then over the breaks.
	Chunks int    `json:"chunks"`
	Done   int    `json:"done"`
	Line   int    `json:"line,omitempty"`
	Cursor string `json:"cursor,omitempty"`
	// ResumeAt is when the worker takes over an import that stands still, and Actor
	// is who began it. It is zero once the worker has found that lines are missing,
	// and once a withdrawal is complete.
	ResumeAt time.Time `json:"resumeAt,omitzero"`
	Actor    string    `json:"actor,omitempty"`

	Paid        *onramp.Amount `json:"paid,omitempty"`
	PaidAt      time.Time      `json:"paidAt,omitzero"`
	Corrections []correction   `json:"corrections,omitempty"`
	// Payment has the break of a payment that differs.
	Payment     finding   `json:"payment,omitzero"`
	WithdrawnAt time.Time `json:"withdrawnAt,omitzero"`
	CreatedAt   time.Time `json:"createdAt"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindSettlement, ID: r.ID, Owner: r.Network, Status: string(r.Status)}
	if r.Status == StatusStoring || r.Status == StatusMatching || r.Status == StatusWithdrawn {
		place.Due = r.ResumeAt
	}
	return place
}

func (r *record) Queues() []onramp.Queue {
	if r.Status == StatusStoring && r.ResumeAt.IsZero() {
		return []onramp.Queue{onramp.QueueStalledImports}
	}
	return nil
}

func (r *record) view() Settlement {
	s := Settlement{
		ID: r.ID, Status: r.Status, Network: r.Network, Currency: onramp.Currency(r.Currency.String()), From: r.From, To: r.To,
		Lines: r.Lines, Total: r.Total, Commission: r.Commission, Expected: r.Currency.Amount(r.Total.Sub(r.Commission.Decimal)),
		Matched: r.Matched, Breaks: map[BreakKind]int{}, Paid: r.Paid, PaidAt: r.PaidAt, WithdrawnAt: r.WithdrawnAt, CreatedAt: r.CreatedAt,
	}
	for kind, count := range r.Breaks {
		if count > 0 {
			s.Breaks[kind] = count
		}
	}
	return s
}

// fileClaim ties a file, or its lines, to one settlement.
type fileClaim struct {
	ID           string `json:"id"`
	SettlementID string `json:"settlementId"`
}

func (c *fileClaim) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindSettlementFile, ID: c.ID}
}

// chunk holds some of a settlement's lines, until it is withdrawn.
type chunk struct {
	ID    string `json:"id"`
	Lines []line `json:"lines"`
}

func (c *chunk) Place() kernel.Place { return kernel.Place{Kind: kernel.KindSettlementLines, ID: c.ID} }

func chunkID(settlementID string, number int) string {
	return settlementID + "." + strconv.Itoa(number)
}
