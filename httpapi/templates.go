package httpapi

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/ordertemplate"
)

func (a *api) templateRoutes() []route {
	return mount(a.Templates != nil,
		endpoint("POST /order-templates", PermissionSell, a.createTemplate),
		endpoint("POST /order-templates/refresh", PermissionSell, a.refreshTemplate),
		endpoint("GET /order-templates", PermissionRead, list(a.listTemplates)),
		endpoint("GET /order-templates/{id}", PermissionRead, show(a.template)),
		endpoint("GET /order-templates/{id}/barcode.png", PermissionReadCodes, drawPNG(a.templateCode)),
		endpoint("GET /order-templates/{id}/barcode.svg", PermissionReadCodes, drawSVG(a.templateCode)),
		endpoint("PATCH /order-templates/{id}", PermissionSell, a.updateTemplate),
		action(staff.DeleteTemplate(), taking(a.deleteTemplate)),
	)
}

type templateBody struct {
	purchaseBody
	Provider string `json:"provider"`
	Source   struct {
		Asset  string           `json:"asset"`
		Amount *decimal.Decimal `json:"amount"`
	} `json:"source"`
}

func (a *api) createTemplate(c call) (httpx.Reply, error) {
	body, bodyErr := httpx.Body[templateBody](c.Request)
	key, keyErr := c.idempotencyKey()
	customerID, customerErr := c.customer(body.customerRef)
	amount, amountErr := required("source.amount", body.Source.Amount)
	rules, feeErr := body.rules()
	if err := cmp.Or(bodyErr, keyErr, customerErr, check.Required("customerId", customerID),
		amountErr, check.Required("source.asset", body.Source.Asset), feeErr,
	); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.Created(a.Templates.Create(c.Context(), ordertemplate.CreateParams{
		IdempotencyKey: key,
		CustomerID:     customerID,
		RetailNetwork:  body.Provider,
		SourceAsset:    body.Source.Asset,
		Amount:         amount,
		Destination:    body.Destination,
		DeveloperFees:  rules,
		SponsorGas:     body.SponsorGas,
		Metadata:       body.Metadata,
	}))
}

func (a *api) refreshTemplate(c call) (httpx.Reply, error) {
	body, bodyErr := httpx.Body[struct {
		ID  string `json:"orderTemplateId"`
		Ref string `json:"transactionSystemRef"`
	}](c.Request)
	key, keyErr := c.idempotencyKey()
	id, idErr := either("orderTemplateId", body.ID, "transactionSystemRef", body.Ref)
	if err := cmp.Or(bodyErr, keyErr, idErr, check.Required("orderTemplateId", id)); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.Created(a.Templates.Refresh(c.Context(), id, ordertemplate.RefreshParams{IdempotencyKey: key}))
}

func (a *api) updateTemplate(c call) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Source struct {
			Amount *decimal.Decimal `json:"amount"`
		} `json:"source"`
		Destination *onramp.Destination `json:"destination"`
		Metadata    map[string]string   `json:"metadata"`
	}](c.Request)
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.Templates.Update(c.Context(), c.Param("id"), ordertemplate.UpdateParams{
		Amount: body.Source.Amount, Destination: body.Destination, Metadata: body.Metadata,
	}))
}

// deleteTemplate takes a backend's call without a note for its customer's own wish.
func (a *api) deleteTemplate(c call, body auditBody) (ordertemplate.Template, error) {
	if c.caller.Role == RoleBackend && body.Note == "" {
		return a.Templates.Delete(c.Context(), c.Param("id"))
	}
	return a.Templates.Cancel(c.Context(), c.Param("id"), body.audit(c))
}

func (a *api) listTemplates(c call) (page onramp.Page[ordertemplate.Template], err error) {
	query, customerID, err := filter[listQuery](c)
	if err != nil {
		return page, err
	}
	return a.Templates.List(c.Context(), ordertemplate.ListParams{
		CustomerID: customerID, Status: ordertemplate.Status(query.Status), Paging: query.paging(),
	})
}

func (a *api) template(c call) (ordertemplate.Template, error) {
	return own(c, a.Templates.Get, func(t ordertemplate.Template) string { return t.CustomerID })
}

func (a *api) templateCode(c call) (string, error) {
	template, err := a.template(c)
	return template.Barcode, err
}
