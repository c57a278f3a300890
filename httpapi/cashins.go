package httpapi

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
)

func (a *api) cashInRoutes() []route {
	return mount(a.CashIns != nil,
		endpoint("POST /v0.9/cash-ins", PermissionSell, a.createCashIn),
		endpoint("GET /v0.9/cash-ins", PermissionRead, list(a.listCashIns)),
		endpoint("GET /v0.9/cash-ins/{id}", PermissionRead, show(a.cashIn)),
		endpoint("GET /v0.9/cash-ins/{id}/barcode.png", PermissionReadCodes, drawPNG(a.cashInCode)),
		endpoint("GET /v0.9/cash-ins/{id}/barcode.svg", PermissionReadCodes, drawSVG(a.cashInCode)),
		endpoint("POST /v0.9/cash-ins/{id}/refresh", PermissionSell, a.refreshCashIn),
		action(staff.CancelCashIn(), audited(a.CashIns.Cancel)),
	)
}

type cashInBody struct {
	purchaseBody
	Source struct {
		Asset           string           `json:"asset"`
		IndicatedAmount *decimal.Decimal `json:"indicatedAmount"`
	} `json:"source"`
	Cash cashin.Location `json:"cash"`
}

func (a *api) createCashIn(c call) (httpx.Reply, error) {
	body, bodyErr := httpx.Body[cashInBody](c.Request)
	key, keyErr := c.idempotencyKey()
	customerID, customerErr := c.customer(body.customerRef)
	rules, feeErr := body.rules()
	if err := cmp.Or(bodyErr, keyErr, customerErr, check.Required("customerId", customerID),
		check.Required("source.asset", body.Source.Asset), feeErr,
	); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.Created(a.CashIns.Create(c.Context(), cashin.CreateParams{
		IdempotencyKey:  key,
		CustomerID:      customerID,
		SourceAsset:     body.Source.Asset,
		IndicatedAmount: body.Source.IndicatedAmount,
		Destination:     body.Destination,
		Location:        body.Cash,
		DeveloperFees:   rules,
		SponsorGas:      body.SponsorGas,
		Metadata:        body.Metadata,
	}))
}

func (a *api) refreshCashIn(c call) (httpx.Reply, error) {
	key, keyErr := c.idempotencyKey()
	if err := cmp.Or(httpx.NoBody(c.Request), keyErr); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.CashIns.Refresh(c.Context(), c.Param("id"), cashin.RefreshParams{IdempotencyKey: key}))
}

func (a *api) listCashIns(c call) (page onramp.Page[cashin.CashIn], err error) {
	query, customerID, err := filter[listQuery](c)
	if err != nil {
		return page, err
	}
	return a.CashIns.List(c.Context(), cashin.ListParams{
		CustomerID: customerID, Status: cashin.Status(query.Status), Paging: query.paging(),
	})
}

func (a *api) cashIn(c call) (cashin.CashIn, error) {
	return own(c, a.CashIns.Get, func(ci cashin.CashIn) string { return ci.CustomerID })
}

func (a *api) cashInCode(c call) (string, error) {
	ci, err := a.cashIn(c)
	return ci.Instructions.Code, err
}
