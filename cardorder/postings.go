package cardorder

import (
	"fmt"

	"github.com/onramp/onramp/internal/books"
)

// ledgerAsset is what the ledger calls card money, whichever accepted token carried it.
const ledgerAsset = "eure"

// Entries returns what the ledger books for the payment: an entry for each move.
// The accounts name no customer, since a payment may find its owner later.
func (p *paymentRecord) Entries() []books.Entry {
	entries := make([]books.Entry, len(p.Moves))
	for i, m := range p.Moves {
		entries[i] = books.Single(m.At, books.Posting{
			ID: fmt.Sprintf("%s.move%02d", p.ID, i+1), Type: m.postingType(), Asset: ledgerAsset, Amount: m.Amount,
			Debit: m.From.account(), Credit: m.To.account(),
		})
	}
	return entries
}

func (p pot) account() books.Account {
	switch p {
	case potOwed:
		return books.CardOwed
	case potFrozen:
		return books.Frozen
	case potApplied:
		return books.CardSales
	}
	return books.CardTreasury
}

func (m move) postingType() string {
	switch {
	case m.From == potChain:
		return books.CardReceived
	case m.To == potChain:
		return books.CardReturned
	case m.To == potApplied:
		return books.CardApplied
	case m.From == potApplied:
		return books.CardRefunded
	case m.To == potFrozen:
		return books.Freeze
	}
	return books.Unfreeze
}
