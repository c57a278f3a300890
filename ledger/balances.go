package ledger

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// BalancesParams selects balances. Each field is optional.
type BalancesParams struct {
	// At is inclusive, and is now by default.
	At      time.Time
	Account Account
}

// Balances is the state of some accounts at an instant.
type Balances struct {
	At time.Time `json:"at"`
	// Complete says that every change up to At has been taken in. If At is in the
	// past, only a catch-up can change this answer from then on.
	Complete bool      `json:"complete"`
	Data     []Balance `json:"data"`
}

// Balance is one asset in one account.
type Balance struct {
	Account Account `json:"account"`
	Asset   string  `json:"asset"`
	// Debits and Credits are the sums of each side since the books began.
	Debits  onramp.Amount `json:"debits"`
	Credits onramp.Amount `json:"credits"`
	// Balance is Debits minus Credits, so what the host owes or has earned is negative.
	Balance onramp.Amount `json:"balance"`
}

// Balances returns the balance of each selected account that has had a posting.
// Customers' accounts are summed by type, unless the params name one.
//
// Its cost does not grow with the history.
func (s *Service) Balances(ctx context.Context, params BalancesParams) (Balances, error) {
	if err := cmp.Or(check.Time("at", params.At), checkAccount("account", params.Account)); err != nil {
		return Balances{}, err
	}
	cut, err := s.cutAt(ctx, params.At)
	if err != nil {
		return Balances{}, err
	}
	balances, steady, err := steadily(ctx, s, func(u *write.Unit) ([]Balance, bool, error) {
		sums, err := s.sumsBefore(u, normalize(params.Account), endOf(cut.at))
		balances := sums.balances()
		// Fee wallets are read one by one, after the other accounts.
		return balances, cut.closed || !slices.ContainsFunc(balances, func(b Balance) bool { return isWallet(b.Account) }), err
	})
	if err != nil {
		return Balances{}, err
	}
	return Balances{At: cut.at, Complete: cut.complete && steady, Data: balances}, nil
}

// TrialBalance lists every balance that is not zero, in a debit or a credit column.
type TrialBalance struct {
	At time.Time `json:"at"`
	// Complete is as in [Balances].
	Complete bool `json:"complete"`
	// Assets has a table for each asset, since assets cannot be added together.
	Assets []TrialAsset `json:"assets"`
}

// TrialAsset is the trial balance of one asset. Debit and Credit are the totals
// of the two columns, and are equal.
type TrialAsset struct {
	Asset  string        `json:"asset"`
	Rows   []TrialRow    `json:"rows"`
	Debit  onramp.Amount `json:"debit"`
	Credit onramp.Amount `json:"credit"`
}

// TrialRow is one account's balance. One of Debit and Credit is zero.
type TrialRow struct {
	Account Account       `json:"account"`
	Debit   onramp.Amount `json:"debit"`
	Credit  onramp.Amount `json:"credit"`
}

// TrialBalanceParams selects the instant of a trial balance.
type TrialBalanceParams struct {
	// At is inclusive, and is now by default.
	At time.Time
}

// TrialBalance returns the trial balance at an instant.
func (s *Service) TrialBalance(ctx context.Context, params TrialBalanceParams) (TrialBalance, error) {
	balances, err := s.Balances(ctx, BalancesParams{At: params.At})
	if err != nil {
		return TrialBalance{}, err
	}
	trial := TrialBalance{At: balances.At, Complete: balances.Complete, Assets: []TrialAsset{}}
	slices.SortStableFunc(balances.Data, func(a, b Balance) int { return cmp.Compare(a.Asset, b.Asset) })
	for _, b := range balances.Data {
		if b.Balance.IsZero() {
			continue
		}
		zero := amountOf(b.Asset, decimal.Zero)
		if n := len(trial.Assets); n == 0 || trial.Assets[n-1].Asset != b.Asset {
			trial.Assets = append(trial.Assets, TrialAsset{Asset: b.Asset, Debit: zero, Credit: zero})
		}
		row, table := TrialRow{b.Account, zero, zero}, &trial.Assets[len(trial.Assets)-1]
		row.Debit.Decimal, row.Credit.Decimal = decimal.Max(b.Balance.Decimal, decimal.Zero), decimal.Max(b.Balance.Neg(), decimal.Zero)
		table.Rows = append(table.Rows, row)
		table.Debit.Decimal, table.Credit.Decimal = table.Debit.Add(row.Debit.Decimal), table.Credit.Add(row.Credit.Decimal)
	}
	return trial, nil
}
