package hotwallet

import (
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
)

// Entries returns what the ledger books for the payout: the gas of each of its
// final transactions. The tokens are booked by the purchase that they deliver.
func (p *payout) Entries() []books.Entry {
	var entries []books.Entry
	for i, s := range p.Spent {
		if !s.Gas.IsPositive() {
			continue
		}
		entry := books.Single(s.At, books.Posting{
			ID: p.ID + ".gas" + strconv.Itoa(i+1), Type: books.GasPaid, Asset: p.GasAsset, Amount: onramp.Amount{Decimal: s.Gas},
			Debit: books.NewAccount(books.GasSpent, p.Network), Credit: books.NewAccount(books.Custody, p.Network),
		})
		entry.Memo = s.Hash
		entries = append(entries, entry)
	}
	return entries
}
