package httpapi

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/retail"
)

// payment reads the message that authorize and deposit share.
func (c call) payment() (retail.DepositParams, error) {
	body, bodyErr := httpx.Body[struct {
		Reference  string           `json:"reference"`
		Code       string           `json:"code"`
		Amount     *decimal.Decimal `json:"amount"`
		LocationID string           `json:"locationId"`
		TakenAt    time.Time        `json:"takenAt"`
	}](c.Request)
	amount, amountErr := required("amount", body.Amount)
	return retail.DepositParams{
		Network: c.Param("provider"), Reference: body.Reference, Code: body.Code, Amount: amount,
		LocationID: body.LocationID, TakenAt: body.TakenAt,
	}, cmp.Or(bodyErr, amountErr)
}

func (a *api) authorize(c call) (httpx.Reply, error) {
	payment, err := c.payment()
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.Till.Authorize(c.Context(), retail.AuthorizeParams(payment)))
}

func (a *api) reportDeposit(c call) (httpx.Reply, error) {
	payment, err := c.payment()
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.Till.Deposit(c.Context(), payment))
}

func (a *api) void(c call) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Reference string `json:"reference"`
	}](c.Request)
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.Till.Void(c.Context(), retail.VoidParams{Network: c.Param("provider"), Reference: body.Reference}))
}

func (a *api) listDeposits(c call) (page onramp.Page[retail.Deposit], err error) {
	query, customerID, err := filter[struct {
		listQuery
		Provider  string `json:"provider"`
		Reference string `json:"reference"`
	}](c)
	if err != nil {
		return page, err
	}
	return a.Till.List(c.Context(), retail.ListParams{
		CustomerID: customerID, Status: retail.Status(query.Status),
		Network: query.Provider, Reference: query.Reference, Paging: query.paging(),
	})
}

func (a *api) deposit(c call) (retail.Deposit, error) {
	return own(c, a.Till.Get, func(d retail.Deposit) string { return d.CustomerID })
}
