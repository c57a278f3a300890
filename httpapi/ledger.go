package httpapi

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/ledger"
)

func (a *api) ledgerRoutes() []route {
	return mount(a.Ledger != nil,
		endpoint("GET /ledger", PermissionReadLedger, report(a.Ledger.Status)),
		endpoint("GET /ledger/balances", PermissionReadLedger, show(a.balances)),
		endpoint("GET /ledger/trial-balance", PermissionReadLedger, show(a.trialBalance)),
		endpoint("GET /ledger/income", PermissionReadLedger, show(a.income)),
		endpoint("GET /ledger/owed", PermissionReadLedger, show(a.owed)),
		endpoint("GET /ledger/postings", PermissionReadLedger, overPeriod(a.Ledger.Postings)),
		endpoint("GET /ledger/statement", PermissionReadLedger, overPeriod(a.Ledger.Statement)),
		endpoint("GET /ledger/export", PermissionReadLedger, a.export),
		endpoint("GET /ledger/verify", PermissionReadLedger, report(a.Ledger.Verify)),
		action(staff.AddLedgerEntry(), a.addEntry),
		action(staff.CatchUp(), taking(a.catchUp)),
	)
}

func (a *api) balances(c call) (ledger.Balances, error) {
	query, queryErr := httpx.Query[struct {
		At      time.Time `json:"at"`
		Account string    `json:"account"`
	}](c.Request)
	account, accountErr := ledger.ParseAccount(query.Account)
	if err := cmp.Or(queryErr, accountErr); err != nil {
		return ledger.Balances{}, err
	}
	return a.Ledger.Balances(c.Context(), ledger.BalancesParams{At: query.At, Account: account})
}

type instantQuery struct {
	At time.Time `json:"at"`
}

func (a *api) owed(c call) (ledger.Debts, error) {
	query, err := httpx.Query[instantQuery](c.Request)
	if err != nil {
		return ledger.Debts{}, err
	}
	return a.Ledger.Owed(c.Context(), ledger.OwedParams{At: query.At})
}

func (a *api) income(c call) (ledger.IncomeStatement, error) {
	query, err := httpx.Query[struct {
		From time.Time `json:"from"`
		To   time.Time `json:"to"`
	}](c.Request)
	if err != nil {
		return ledger.IncomeStatement{}, err
	}
	return a.Ledger.Income(c.Context(), ledger.IncomeParams{From: query.From, To: query.To})
}

func (a *api) trialBalance(c call) (ledger.TrialBalance, error) {
	query, err := httpx.Query[instantQuery](c.Request)
	if err != nil {
		return ledger.TrialBalance{}, err
	}
	return a.Ledger.TrialBalance(c.Context(), ledger.TrialBalanceParams{At: query.At})
}

// periodQuery selects postings.
type periodQuery struct {
	From    time.Time `json:"from"`
	To      time.Time `json:"to"`
	Account string    `json:"account"`
	Zone    string    `json:"zone"`
}

func (q periodQuery) params() (ledger.ListParams, error) {
	account, accountErr := ledger.ParseAccount(q.Account)
	zone, zoneErr := ledger.ParseZone(q.Zone)
	return ledger.ListParams{From: q.From, To: q.To, Account: account, Zone: zone}, cmp.Or(accountErr, zoneErr)
}

// overPeriod serves a page of postings, or of a statement.
func overPeriod[T any](read func(context.Context, ledger.ListParams) (T, error)) handler {
	return func(c call) (httpx.Reply, error) {
		query, queryErr := httpx.Query[struct {
			periodQuery
			pageQuery
		}](c.Request)
		params, paramsErr := query.params()
		if err := cmp.Or(queryErr, paramsErr); err != nil {
			return httpx.Reply{}, err
		}
		params.Limit, params.Cursor = query.limit(), query.Cursor
		return httpx.OK(read(c.Context(), params))
	}
}

func (a *api) export(c call) (httpx.Reply, error) {
	query, queryErr := httpx.Query[struct {
		periodQuery
		Format string `json:"format"`
	}](c.Request)
	period, periodErr := query.params()
	params := ledger.ExportParams{
		Format: cmp.Or(ledger.Format(check.Fold(query.Format)), ledger.FormatCSV), From: period.From, To: period.To, Account: period.Account, Zone: period.Zone,
	}
	reply := httpx.Reply{Status: http.StatusOK, ContentType: "text/csv; charset=utf-8", Filename: "postings.csv"}
	if params.Format == ledger.FormatHledger {
		reply.ContentType, reply.Filename = "text/plain; charset=utf-8", "postings.journal"
	}
	reply.Stream = func(w io.Writer) error { return a.Ledger.Export(c.Context(), w, params) }
	return reply, cmp.Or(queryErr, periodErr)
}

func (a *api) addEntry(c call) (httpx.Reply, error) {
	body, bodyErr := bodyOf[struct {
		Debit  ledger.Account   `json:"debit"`
		Credit ledger.Account   `json:"credit"`
		Asset  string           `json:"asset"`
		Amount *decimal.Decimal `json:"amount"`
		DryRun bool             `json:"dryRun"`
		auditBody
	}](c)
	key, keyErr := c.idempotencyKey()
	amount, amountErr := required("amount", body.Amount)
	if err := cmp.Or(bodyErr, keyErr, amountErr); err != nil {
		return httpx.Reply{}, err
	}
	entry, err := a.Ledger.AddEntry(c.Context(), ledger.EntryParams{
		IdempotencyKey: key, Debit: body.Debit, Credit: body.Credit, Asset: body.Asset, Amount: amount, Audit: body.audit(c), DryRun: body.DryRun,
	})
	if body.DryRun {
		return httpx.OK(entry, err)
	}
	return httpx.Created(entry, err)
}

func (a *api) catchUp(c call, _ auditBody) (ledger.Status, error) {
	if err := a.BackOffice.CatchUp(c.Context()); err != nil {
		return ledger.Status{}, err
	}
	return a.Ledger.Status(c.Context())
}
