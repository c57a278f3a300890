package httpapi

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/retail/settlement"
)

func (a *api) settlementRoutes() []route {
	return mount(a.Settlements != nil,
		endpoint("POST /settlements", PermissionKeepBooks, a.importSettlement),
		endpoint("GET /settlements", PermissionReadOperations, list(a.listSettlements)),
		endpoint("GET /settlements/{id}", PermissionReadOperations, byID(a.Settlements.Get)),
		action(staff.RecordRemittance(), remittance(a.Settlements.RecordPayment)),
		action(staff.CorrectRemittance(), remittance(a.Settlements.CorrectPayment)),
		action(staff.WithdrawSettlement(), audited(a.Settlements.Withdraw)),
		endpoint("GET /breaks", PermissionReadOperations, list(a.listBreaks)),
		endpoint("GET /breaks/{id}", PermissionReadOperations, byID(a.Settlements.GetBreak)),
		endpoint("GET /breaks/{id}/entry", PermissionReadLedger, show(a.breakEntry)),
		action(staff.ResolveBreak(), taking(a.resolveBreak)),
		action(staff.ResolveBreaks(), taking(a.resolveBreaks)),
	)
}

// importSettlement streams the body to the service, which enforces its own limits.
func (a *api) importSettlement(c call) (httpx.Reply, error) {
	query, queryErr := httpx.Query[struct {
		Provider string    `json:"provider"`
		From     time.Time `json:"from"`
		To       time.Time `json:"to"`
		Layout   string    `json:"layout"`
		DryRun   bool      `json:"dryRun"`
		Note     string    `json:"note"`
	}](c.Request)
	isForm := strings.HasPrefix(check.Fold(c.Header.Get("Content-Type")), "multipart/")
	if err := cmp.Or(queryErr, check.That(!isForm, "file", "must be the whole body, not part of a form: with curl, use --data-binary")); err != nil {
		return httpx.Reply{}, err
	}
	file := httpx.Upload(c.Request)
	result, err := a.Settlements.Import(c.Context(), settlement.ImportParams{
		Network: query.Provider, From: query.From, To: query.To, File: file, Layout: query.Layout, DryRun: query.DryRun, Audit: onramp.Audit{Actor: c.caller.ID, Note: query.Note},
	})
	if result.Created {
		return httpx.Created(result, err)
	}
	return httpx.OK(result, cmp.Or(file.Err(), err))
}

func (a *api) listSettlements(c call) (page onramp.Page[settlement.Settlement], err error) {
	query, err := httpx.Query[struct {
		Provider string            `json:"provider"`
		Status   settlement.Status `json:"status,omitempty"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Settlements.List(c.Context(), settlement.ListParams{Network: query.Provider, Status: query.Status, Paging: query.paging()})
}

type remittanceBody struct {
	Amount *decimal.Decimal `json:"amount"`
	auditBody
}

func remittance(record func(context.Context, string, settlement.RecordPaymentParams) (settlement.Settlement, error)) handler {
	return taking(func(c call, body remittanceBody) (settlement.Settlement, error) {
		amount, err := required("amount", body.Amount)
		if err != nil {
			return settlement.Settlement{}, err
		}
		return record(c.Context(), c.Param("id"), settlement.RecordPaymentParams{Amount: amount, Audit: body.audit(c)})
	})
}

type offeredEntry struct {
	Entry *settlement.Entry `json:"entry"`
}

func (a *api) breakEntry(c call) (offered offeredEntry, err error) {
	if _, err = httpx.Query[struct{}](c.Request); err == nil {
		offered.Entry, err = a.Settlements.EntryFor(c.Context(), c.Param("id"))
	}
	return offered, err
}

type resolveBody struct {
	BookEntry bool `json:"bookEntry"`
	auditBody
}

func (a *api) resolveBreak(c call, body resolveBody) (settlement.Break, error) {
	if body.BookEntry {
		return a.Settlements.ResolveWithEntry(c.Context(), c.Param("id"), body.audit(c))
	}
	return a.Settlements.ResolveBreak(c.Context(), c.Param("id"), body.audit(c))
}

type resolveManyBody struct {
	IDs         []string             `json:"ids"`
	Settlement  string               `json:"settlement"`
	Kind        settlement.BreakKind `json:"kind,omitempty"`
	BookEntries bool                 `json:"bookEntries"`
	auditBody
}

type resolvedBreaks struct {
	Resolved int `json:"resolved"`
}

func (a *api) resolveBreaks(c call, body resolveManyBody) (reply resolvedBreaks, err error) {
	reply.Resolved, err = a.Settlements.ResolveBreaks(c.Context(), settlement.ResolveBreaksParams{
		IDs: body.IDs, SettlementID: body.Settlement, Kind: body.Kind, BookEntries: body.BookEntries, Audit: body.audit(c),
	})
	return reply, err
}

func (a *api) listBreaks(c call) (page onramp.Page[settlement.Break], err error) {
	query, err := httpx.Query[struct {
		Settlement string                 `json:"settlement"`
		Status     settlement.BreakStatus `json:"status,omitempty"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Settlements.ListBreaks(c.Context(), settlement.BreakListParams{SettlementID: query.Settlement, Status: query.Status, Paging: query.paging()})
}
