package payout

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// FeeAccount is what one fee wallet is owed in one currency.
type FeeAccount struct {
	ID       string          `json:"id"`
	Payee    string          `json:"payee"`
	Currency onramp.Currency `json:"currency"`
	// Owed is paid out by itself, and includes a payout in flight. It is negative if,
	// after a restore, a payout turns out to have paid fees that the store has lost.
	Owed onramp.Amount `json:"owed"`
	// Opening waits for [Service.PayOpening] or [Service.ClearOpening]. It is what the
	// wallet earned before fees were first paid out, and all that a wallet earns to
	// which the asset cannot be sent.
	Opening onramp.Amount `json:"opening"`
	// Cleared is what [Service.ClearOpening] has dropped.
	Cleared onramp.Amount `json:"cleared"`
	// PayoutID names the payout in flight, if any.
	PayoutID string `json:"payout,omitempty"`
	// NextPayoutAt is when the worker next compares Owed with [Fees.Minimum].
	NextPayoutAt time.Time `json:"nextPayoutAt,omitzero"`
	// LastError says why there was no rate at the last such time.
	LastError string `json:"lastError,omitempty"`
}

// ResourceType returns [onramp.ResourceFeeAccount].
func (FeeAccount) ResourceType() onramp.ResourceType { return onramp.ResourceFeeAccount }

// MarshalJSON adds the object's type.
func (a FeeAccount) MarshalJSON() ([]byte, error) {
	type plain FeeAccount
	return json.Marshal(struct {
		plain
		Object onramp.ResourceType `json:"object"`
	}{plain(a), a.ResourceType()})
}

// FeeAccount returns a fee account.
func (s *Service) FeeAccount(ctx context.Context, id string) (FeeAccount, error) {
	return write.Show(ctx, s.core, id, (*feeAccount).view)
}

// FeeAccounts returns a page of fee accounts, in no useful order. Their ids tell no
// time, so only the paging's Limit and Cursor count.
func (s *Service) FeeAccounts(ctx context.Context, paging onramp.Paging) (onramp.Page[FeeAccount], error) {
	listing := write.Listing{Prefix: ids.FeeAccount, Paging: onramp.Paging{Limit: paging.Limit, Cursor: paging.Cursor}}
	return write.List(ctx, s.core, listing, (*feeAccount).view)
}

// feeAccount is a [FeeAccount] as stored.
type feeAccount struct {
	ID       string          `json:"id"`
	Payee    string          `json:"payee"`
	Currency onramp.Currency `json:"currency,omitzero"`
	Owed     debts           `json:"owed,omitempty"`
	Opening  debts           `json:"opening,omitempty"`
	Cleared  debts           `json:"cleared,omitempty"`
	// Payouts is the running number in the key of the latest payout. After a restore
	// the numbers are used again in order, so each lost payout is met and booked.
	Payouts   int       `json:"payouts,omitempty"`
	PayoutID  string    `json:"payout,omitempty"`
	Next      time.Time `json:"next,omitzero"`
	LastError string    `json:"lastError,omitempty"`
}

func (a *feeAccount) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindFeeAccount, ID: a.ID}
	if a.PayoutID == "" && a.Owed.total().IsPositive() {
		place.Due = a.Next
	}
	return place
}

func (a *feeAccount) Queues() (queues []onramp.Queue) {
	if len(a.Opening) > 0 {
		queues = append(queues, onramp.QueueOpeningFees)
	}
	if a.LastError != "" {
		queues = append(queues, onramp.QueueFailingProviders)
	}
	return queues
}

func (a *feeAccount) view(time.Time) FeeAccount {
	return FeeAccount{
		ID: a.ID, Payee: a.Payee, Currency: onramp.Currency(a.Currency.String()),
		Owed: a.Currency.Amount(a.Owed.total()), Opening: a.Currency.Amount(a.Opening.total()), Cleared: a.Currency.Amount(a.Cleared.total()),
		PayoutID: a.PayoutID, NextPayoutAt: a.Place().Due, LastError: a.LastError,
	}
}

// debts are fees by the ledger account that their payment debits. One wallet can
// have several: as a developer and as the OMS, or in two spellings of its address.
type debts []debt

type debt struct {
	Account books.Account   `json:"account"`
	Amount  decimal.Decimal `json:"amount"`
}

func (d *debts) add(account books.Account, amount decimal.Decimal) {
	i := slices.IndexFunc(*d, func(owed debt) bool { return owed.Account == account })
	if i < 0 {
		i, *d = len(*d), append(*d, debt{Account: account})
	}
	if (*d)[i].Amount = (*d)[i].Amount.Add(amount); (*d)[i].Amount.IsZero() {
		*d = slices.Delete(*d, i, i+1)
	}
}

// take moves all of other to d.
func (d *debts) take(other *debts) {
	for _, owed := range *other {
		d.add(owed.Account, owed.Amount)
	}
	*other = nil
}

func (d debts) total() (sum decimal.Decimal) {
	for _, owed := range d {
		sum = sum.Add(owed.Amount)
	}
	return sum
}

// paidBy returns the debts that a sum pays off, in order. The last takes any excess.
func (d debts) paidBy(sum decimal.Decimal) (paid debts) {
	for _, owed := range d {
		part := decimal.Min(sum, decimal.Max(owed.Amount, decimal.Zero))
		paid.add(owed.Account, part)
		sum = sum.Sub(part)
	}
	paid.add(d[len(d)-1].Account, sum)
	return paid
}
