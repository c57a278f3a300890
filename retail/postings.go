package retail

import (
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/pricing"
)

// keepBooks offers the deposits to the ledger and to settlements.
func (s *Service) keepBooks() {
	books.Keep[record](s.core)
	s.core.Provide(books.PortTills, tills{s})
}

// Entries returns what the ledger books for the deposit. Cash that starts a
// transaction at once has no entry here, since the transaction posts it.
func (r *record) Entries() []books.Entry {
	if !r.status().cashTaken() || !r.Waited && !r.ReceivedAt.IsZero() {
		return nil
	}
	unapplied := books.NewAccount(books.Unapplied, r.Network)
	cash := books.Posting{
		ID: r.ID + ".cash", Type: books.CashReceived, Asset: pricing.Currency, Amount: *r.Amount,
		Debit: books.NewAccount(books.RetailNetwork, r.Network), Credit: unapplied,
	}
	entries := append([]books.Entry{books.Single(r.ReceivedAt, cash)},
		books.Freezes(r.ID, r.Freeze, *r.Amount, func(string) books.Account { return unapplied })...)
	switch {
	case r.Status == StatusReturned:
		entries = append(entries, books.Single(r.ReturnedAt, cash.Reversed(r.ID+".returned", books.CashReturned)))
	case r.StartedByHost:
		started := cash.Reversed(r.ID+".started", books.Initiated)
		started.Credit = books.Initiator
		entries = append(entries, books.Single(r.StartedAt, started))
	case r.TransactionID != "":
		// The transaction posts the same cash as received, so this takes it back out.
		entries = append(entries, books.Single(r.StartedAt, cash.Reversed(r.ID+".started", books.CashApplied)))
	}
	return entries
}
