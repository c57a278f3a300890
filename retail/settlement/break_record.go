package settlement

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/kernel"
)

// breakRecord is a break as stored.
type breakRecord struct {
	ID           string         `json:"id"`
	Kind         BreakKind      `json:"kind"`
	Status       BreakStatus    `json:"status"`
	SettlementID string         `json:"settlementId"`
	Network      string         `json:"network"`
	Reference    string         `json:"reference"`
	Line         int            `json:"line,omitempty"`
	Date         time.Time      `json:"date,omitzero"`
	FileAmount   *onramp.Amount `json:"fileAmount,omitempty"`
	DepositID    string         `json:"depositId,omitempty"`
	BooksAmount  *onramp.Amount `json:"booksAmount,omitempty"`
	// CheckAt is when the worker next looks for a deposit that came late.
	CheckAt    time.Time  `json:"checkAt,omitzero"`
	Resolution Resolution `json:"resolution,omitempty"`
	ResolvedAt time.Time  `json:"resolvedAt,omitzero"`
	CreatedAt  time.Time  `json:"createdAt"`
}

func (b *breakRecord) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindBreak, ID: b.ID, Owner: b.SettlementID, Status: string(b.Status), Due: b.CheckAt}
}

// concern names the deposit that the break is about.
func (b *breakRecord) concern(c books.Cash) { b.DepositID, b.BooksAmount = c.DepositID, &c.Amount }

func (b *breakRecord) view() Break {
	return Break{
		ID: b.ID, Kind: b.Kind, Status: b.Status, SettlementID: b.SettlementID, Network: b.Network, Reference: b.Reference,
		Line: b.Line, Date: b.Date, FileAmount: b.FileAmount, DepositID: b.DepositID, BooksAmount: b.BooksAmount,
		Resolution: b.Resolution, ResolvedAt: b.ResolvedAt, CreatedAt: b.CreatedAt,
	}
}
