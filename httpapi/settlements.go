package httpapi

import (
	"cmp"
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
		action(staff.RecordRemittance(), taking(a.recordRemittance)),
		endpoint("GET /breaks", PermissionReadOperations, list(a.listBreaks)),
		endpoint("GET /breaks/{id}", PermissionReadOperations, byID(a.Settlements.GetBreak)),
		action(staff.ResolveBreak(), audited(a.Settlements.ResolveBreak)),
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

func (a *api) recordRemittance(c call, body remittanceBody) (settlement.Settlement, error) {
	amount, err := required("amount", body.Amount)
	if err != nil {
		return settlement.Settlement{}, err
	}
	return a.Settlements.RecordPayment(c.Context(), c.Param("id"), settlement.RecordPaymentParams{Amount: amount, Audit: body.audit(c)})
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
