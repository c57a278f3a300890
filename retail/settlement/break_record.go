package settlement

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/kernel"
)

// breakRecord is a break as stored.
type breakRecord struct {
	ID              string          `json:"id"`
	Kind            BreakKind       `json:"kind"`
	Status          BreakStatus     `json:"status"`
	SettlementID    string          `json:"settlementId"`
	Network         string          `json:"network"`
	Currency        onramp.Currency `json:"currency,omitzero"`
	Reference       string          `json:"reference"`
	Line            int             `json:"line,omitempty"`
	Date            time.Time       `json:"date,omitzero"`
	FileAmount      *onramp.Amount  `json:"fileAmount,omitempty"`
	DepositID       string          `json:"depositId,omitempty"`
	BooksAmount     *onramp.Amount  `json:"booksAmount,omitempty"`
	DuplicateOf     string          `json:"duplicateOf,omitempty"`
	DuplicateOfLine int             `json:"duplicateOfLine,omitempty"`
	// CheckAt is when the worker next looks for a deposit that came late.
	CheckAt     time.Time    `json:"checkAt,omitzero"`
	Resolution  Resolution   `json:"resolution,omitempty"`
	ResolvedAt  time.Time    `json:"resolvedAt,omitzero"`
	CreatedAt   time.Time    `json:"createdAt"`
	Adjustments []adjustment `json:"adjustments,omitempty"`
}

// adjustment is an entry that resolved a break.
type adjustment struct {
	books.Posting
	At         time.Time `json:"at"`
	ReversedAt time.Time `json:"reversedAt,omitzero"`
}

// adjustment returns the one that stands, or nil.
func (b *breakRecord) adjustment() *adjustment {
	if n := len(b.Adjustments); n > 0 && b.Adjustments[n-1].ReversedAt.IsZero() {
		return &b.Adjustments[n-1]
	}
	return nil
}

func (b *breakRecord) Entries() (entries []books.Entry) {
	for _, a := range b.Adjustments {
		if entries = append(entries, books.Single(a.At, a.Posting)); !a.ReversedAt.IsZero() {
			entries = append(entries, books.Single(a.ReversedAt, a.Reversed(a.ID+".reversed", books.Correction)))
		}
	}
	return entries
}

// Terms lets the erasure of the deposit's customer find an operator's note.
func (b *breakRecord) Terms() []string {
	if b.Resolution != ResolvedByOperator || b.DepositID == "" {
		return nil
	}
	return []string{kernel.About(b.DepositID)}
}

func (b *breakRecord) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindBreak, ID: b.ID, Owner: b.SettlementID, Status: string(b.Status), Due: b.CheckAt}
}

// surplus is what the network remits beyond what the books say that it holds.
func (b *breakRecord) surplus() decimal.Decimal {
	switch b.Kind {
	case BreakAmountDiffers:
		return b.FileAmount.Sub(b.BooksAmount.Decimal)
	case BreakPaymentDiffers:
		return b.BooksAmount.Sub(b.FileAmount.Decimal)
	case BreakNotInFile:
		return b.BooksAmount.Neg()
	}
	return b.FileAmount.Decimal
}

func (b *breakRecord) stake() kernel.Stake {
	return kernel.Stake{Amount: b.surplus().Abs(), Asset: b.Currency.String(), Voided: b.Kind == BreakReversal}
}

// concern names the deposit that the break is about.
func (b *breakRecord) concern(c books.Cash) { b.DepositID, b.BooksAmount = c.DepositID, &c.Amount }

func (b *breakRecord) view() Break {
	shown := Break{
		ID: b.ID, Kind: b.Kind, Status: b.Status, SettlementID: b.SettlementID, Network: b.Network, Reference: b.Reference,
		Line: b.Line, Date: b.Date, FileAmount: b.FileAmount, DepositID: b.DepositID, BooksAmount: b.BooksAmount,
		Resolution: b.Resolution, ResolvedAt: b.ResolvedAt, CreatedAt: b.CreatedAt,
		Currency: onramp.Currency(b.Currency.String()), DuplicateOf: b.DuplicateOf, DuplicateOfLine: b.DuplicateOfLine,
	}
	if a := b.adjustment(); a != nil {
		shown.Entry = entryOf(a.Posting)
	}
	return shown
}
