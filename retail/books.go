package retail

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// keepBooks offers the deposits to the ledger and to settlements.
func (s *Service) keepBooks() {
	books.Keep[record](s.core)
	names := books.Names{Networks: s.Networks()}
	for _, network := range s.networks {
		names.Assets = append(names.Assets, network.Currency.String())
	}
	for _, asset := range s.pricer.Assets() {
		names.Assets, names.Chains = append(names.Assets, asset.Code), append(names.Chains, asset.Network)
	}
	books.Declare(s.core, names)
	kernel.Provide[books.Tills](s.core, tills{s})
}

// Entries returns what the ledger books for the deposit. Cash that starts a
// transaction at once has no entry here, since the transaction posts it.
func (r *record) Entries() []books.Entry {
	if !r.Waited {
		return nil
	}
	unapplied := books.NewAccount(books.Unapplied, r.Network)
	cash := books.Posting{
		ID: r.ID + ".cash", Type: books.CashReceived, Asset: r.Currency.String(), Amount: *r.Amount,
		Debit: books.NewAccount(books.RetailNetwork, r.Network), Credit: unapplied,
	}
	entries := append([]books.Entry{books.Single(r.ReceivedAt, cash)},
		books.Freezes(r.ID, r.Freeze, *r.Amount, r.Currency, func(string) books.Account { return unapplied })...)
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

// tills is the port through which a settlement reads the deposits, and reverses them.
type tills struct{ *Service }

func (t tills) Network(name string) (string, error) {
	network, err := t.network(name)
	return network.Name, err
}

func (tills) CashUnder(u *write.Unit, network, reference string) ([]books.Cash, error) {
	claim, err := write.Find[referenceClaim](u, referenceID(network, reference))
	if claim == nil {
		return nil, err
	}
	var cash []books.Cash
	for _, id := range append([]string{claim.DepositID}, claim.Reuses...) {
		r, err := write.Follow[record](u, id)
		if err != nil {
			return nil, err
		}
		if r.Status.cashTaken() {
			cash = append(cash, r.cash())
		}
	}
	return cash, nil
}

// lateCash is how long after its authorization has lapsed a report of cash is
// still expected in a file. A deposit's id dates from its first message, so the
// search for a period's cash starts that much, and a hold's lifetime, earlier.
const lateCash = 7 * 24 * time.Hour

func (t tills) CashBetween(u *write.Unit, name string, from, to time.Time, cursor string) ([]books.Cash, string, error) {
	network, err := t.network(name)
	if err != nil {
		return nil, "", err
	}
	if cursor == "" {
		cursor = ids.Deposit.Floor(to)
	}
	records, next, err := write.ScanAll[record](u, store.Query{
		Statuses: lifecycle.Strings(StatusReceived, StatusApplied, StatusUnapplied, StatusReturned),
		After:    ids.Deposit.Floor(from.Add(-network.HoldLifetime - lateCash)), Before: cursor, Limit: 100,
	})
	if err != nil {
		return nil, "", err
	}
	var cash []books.Cash
	for _, r := range records {
		if r.Network == network.Name && !r.ReceivedAt.Before(from) && r.ReceivedAt.Before(to) {
			cash = append(cash, r.cash())
		}
	}
	return cash, next, nil
}

func (r *record) cash() books.Cash {
	return books.Cash{DepositID: r.ID, Reference: r.Reference, Amount: *r.Amount, ReceivedAt: r.ReceivedAt}
}

func (t tills) Spent(u *write.Unit, depositID string) (bool, error) {
	r, err := write.Follow[record](u, depositID)
	if err != nil || r.TransactionID == "" {
		return false, err
	}
	refunded, err := t.transactions.Refunded(u, r.TransactionID)
	return !refunded, err
}

func (t tills) Reverse(u *write.Unit, depositID string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil || r.Reversed {
		return err
	}
	r.Reversed = true
	return t.stopPurchase(u, r, onramp.EventDepositReversed)
}

func (t tills) Reinstate(u *write.Unit, depositID string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil || !r.Reversed {
		return err
	}
	r.Reversed = false
	r.VoidedPurchase = r.VoidedPurchase && r.voided()
	r.flag(u, onramp.EventDepositReinstated, onramp.Audit{})
	if r.voided() || r.TransactionID == "" || r.StartedByHost {
		return nil
	}
	return t.transactions.ClearVoid(u, r.TransactionID)
}
