package httpapi

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/retail"
)

func (a *api) tillRoutes() []route {
	return mount(a.Till != nil,
		endpoint("GET /v0.9/cash-locations", PermissionRead, a.listLocations),
		endpoint("GET /cash-locations", PermissionRead, a.listLocations),
		endpoint("POST /retail/{provider}/authorize", PermissionUseTill, taking(a.authorize)),
		endpoint("POST /retail/{provider}/deposit", PermissionUseTill, taking(a.reportDeposit)),
		endpoint("POST /retail/{provider}/void", PermissionUseTill, taking(a.void)),
		endpoint("GET /deposits", PermissionRead, list(a.listDeposits)),
		endpoint("GET /deposits/{id}", PermissionRead, show(a.deposit)),
		endpoint("GET /deposits/{id}/preview", PermissionSettle, show(a.previewDeposit)),
		action(staff.ReturnDeposit(), audited(a.Till.Return)),
		action(staff.ApplyDeposit(), taking(a.applyDeposit)),
		action(staff.ResolveVoid(), audited(a.Till.ResolveVoid)),
		action(staff.FreezeDeposit(), audited(a.Till.Freeze)),
		action(staff.UnfreezeDeposit(), audited(a.Till.Unfreeze)),
		endpoint("GET /customers/{id}/headroom", PermissionReadOperations, show(a.headroom)),
	)
}

// paymentBody is the message that authorize and deposit share.
type paymentBody struct {
	Reference  string           `json:"reference"`
	Code       string           `json:"code"`
	Amount     *decimal.Decimal `json:"amount"`
	LocationID string           `json:"locationId"`
	TakenAt    time.Time        `json:"takenAt"`
}

func (b paymentBody) params(c call) (retail.DepositParams, error) {
	amount, err := required("amount", b.Amount)
	return retail.DepositParams{
		Network: c.Param("provider"), Reference: b.Reference, Code: b.Code, Amount: amount, LocationID: b.LocationID, TakenAt: b.TakenAt,
	}, err
}

func (a *api) authorize(c call, body paymentBody) (retail.Deposit, error) {
	params, err := body.params(c)
	if err != nil {
		return retail.Deposit{}, err
	}
	return a.Till.Authorize(c.Context(), retail.AuthorizeParams(params))
}

func (a *api) reportDeposit(c call, body paymentBody) (retail.Deposit, error) {
	params, err := body.params(c)
	if err != nil {
		return retail.Deposit{}, err
	}
	return a.Till.Deposit(c.Context(), params)
}

type voidBody struct {
	Reference string `json:"reference"`
}

func (a *api) void(c call, body voidBody) (retail.Deposit, error) {
	return a.Till.Void(c.Context(), retail.VoidParams{Network: c.Param("provider"), Reference: body.Reference})
}

type depositPreview struct {
	Resource       string       `json:"resource"`
	Terms          retail.Terms `json:"terms"`
	OverrideReason string       `json:"overrideReason,omitempty"`
	TakesTwo       bool         `json:"takesTwo"`
}

func (a *api) previewDeposit(c call) (depositPreview, error) {
	query, err := httpx.Query[struct {
		Resource string `json:"resource"`
	}](c.Request)
	if err != nil {
		return depositPreview{}, err
	}
	p, err := a.Till.Preview(c.Context(), c.Param("id"), retail.PreviewParams{ResourceID: query.Resource})
	return depositPreview{p.ResourceID, p.Terms, p.OverrideReason, p.TakesTwo}, err
}

type applyDepositBody struct {
	Resource  string `json:"resource"`
	Confirmed *struct {
		CustomerID  string             `json:"customerId"`
		Destination onramp.Destination `json:"destination"`
		Crypto      decimal.Decimal    `json:"crypto"`
	} `json:"confirmed"`
	auditBody
}

func (a *api) applyDeposit(c call, body applyDepositBody) (retail.Deposit, error) {
	params := retail.ApplyToParams{ResourceID: body.Resource, Audit: body.audit(c)}
	if seen := body.Confirmed; seen != nil {
		params.Confirmed = &retail.Terms{CustomerID: seen.CustomerID, Destination: seen.Destination, Crypto: onramp.Amount{Decimal: seen.Crypto}}
	}
	return a.Till.ApplyTo(c.Context(), c.Param("id"), params)
}

func (a *api) headroom(c call) (retail.Headroom, error) {
	query, err := httpx.Query[struct {
		Provider string `json:"provider"`
		Currency string `json:"currency"`
	}](c.Request)
	if err != nil {
		return retail.Headroom{}, err
	}
	return a.Till.Headroom(c.Context(), c.Param("id"), retail.HeadroomParams{Network: query.Provider, Currency: onramp.Currency(query.Currency)})
}

func (a *api) listDeposits(c call) (page onramp.Page[retail.Deposit], err error) {
	query, customerID, err := filter[struct {
		listQuery
		Provider  string `json:"provider"`
		Reference string `json:"reference"`
		Resource  string `json:"resource"`
	}](c)
	if err != nil {
		return page, err
	}
	return a.Till.List(c.Context(), retail.ListParams{
		CustomerID: customerID, Status: retail.Status(query.Status),
		Network: query.Provider, Reference: query.Reference, ResourceID: query.Resource, Paging: query.paging(),
	})
}

func (a *api) deposit(c call) (retail.Deposit, error) {
	return own(c, a.Till.Get, func(d retail.Deposit) string { return d.CustomerID })
}
