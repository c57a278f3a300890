package ledger

import (
	"context"
	"encoding/json"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// Statement is one page of an account's postings over a period, oldest first.
type Statement struct {
	Account Account `json:"account"`
	// Opening and Closing have a balance for each asset, at the start and the end
	// of the whole period. They are the same on every page of a past period that
	// was complete on its first page.
	Opening []Balance       `json:"opening"`
	Lines   []StatementLine `json:"lines"`
	Closing []Balance       `json:"closing"`

	// HasMore, NextCursor and Complete are as in [PostingPage].
	HasMore    bool   `json:"hasMore"`
	NextCursor string `json:"nextCursor"`
	Complete   bool   `json:"complete"`
}

// StatementLine is a posting with its effect on the account, debits positive.
type StatementLine struct {
	Posting Posting       `json:"posting"`
	Change  onramp.Amount `json:"change"`
	// Balance is the account's balance in the posting's asset, after the posting.
	Balance onramp.Amount `json:"balance"`
}

// MarshalJSON writes nextCursor as null on the last page.
func (s Statement) MarshalJSON() ([]byte, error) {
	type plain Statement
	return json.Marshal(struct {
		plain
		NextCursor *string `json:"nextCursor"`
	}{plain(s), null.IfZero(s.NextCursor)})
}

// Statement returns a page of an account's statement. The account is required.
// With no ID, all the accounts of its type count as one.
func (s *Service) Statement(ctx context.Context, params ListParams) (Statement, error) {
	if params.Account.Type == "" {
		return Statement{}, check.Invalid("account", "is required")
	}
	w, err := s.window(ctx, params)
	if err != nil {
		return Statement{}, err
	}
	statement, steady, err := steadily(ctx, s, func(u *write.Unit) (Statement, bool, error) {
		statement, err := s.statement(u, w)
		// Only a catch-up books anything in a closed period.
		return statement, w.closed, err
	})
	statement.Complete = statement.Complete && steady
	return statement, err
}

func (s *Service) statement(u *write.Unit, w window) (_ Statement, err error) {
	var opening, running, closing sums
	for _, each := range []struct {
		into *sums
		at   position
	}{{&opening, w.start}, {&running, w.resume}, {&closing, w.end}} {
		if *each.into, err = s.sumsAsOne(u, w.account, each.at); err != nil {
			return Statement{}, err
		}
	}
	for h := range closing {
		opening.add(h, sides{})
	}
	page, err := s.page(u, w)
	if err != nil {
		return Statement{}, err
	}
	lines, balance := make([]StatementLine, len(page.Data)), startBalance(w.account, running)
	for i, p := range page.Data {
		lines[i] = balance.line(p)
	}
	return Statement{
		Account: w.account, Opening: opening.balances(), Lines: lines, Closing: closing.balances(),
		HasMore: page.HasMore, NextCursor: page.NextCursor, Complete: page.Complete,
	}, nil
}

// sumsAsOne is sumsBefore with all the selected accounts added together.
func (s *Service) sumsAsOne(u *write.Unit, account Account, end position) (sums, error) {
	read := s.sumsBefore
	if account.ID == "" {
		read = s.sharedSums // no wallet is shown by itself
	}
	apart, err := read(u, account, end)
	together := sums{}
	for h, each := range apart {
		together.add(holding{account, h.asset}, each)
	}
	return together, err
}

// runningBalance is an account's balance in each asset.
type runningBalance struct {
	account Account
	assets  map[string]decimal.Decimal
}

func startBalance(account Account, before sums) runningBalance {
	r := runningBalance{account, map[string]decimal.Decimal{}}
	for _, b := range before.balances() {
		r.assets[b.Asset] = b.Balance.Decimal
	}
	return r
}

func (r runningBalance) line(p Posting) StatementLine {
	var change decimal.Decimal
	if selects(r.account, p.Debit) {
		change = p.Amount.Decimal
	}
	if selects(r.account, p.Credit) {
		change = change.Sub(p.Amount.Decimal)
	}
	r.assets[p.Asset] = r.assets[p.Asset].Add(change)
	return StatementLine{Posting: p, Change: amountOf(p.Asset, change), Balance: amountOf(p.Asset, r.assets[p.Asset])}
}
