package httpapi

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/payout"
)

// payoutRoutes show a payout only to those who may read reviews, as it says whether it is under one.
func (a *api) payoutRoutes() []route {
	return mount(a.Payouts != nil,
		endpoint("GET /payouts", PermissionReadReviews, list(a.listPayouts)),
		endpoint("GET /payouts/{id}", PermissionReadReviews, show(func(c call) (payout.Payout, error) { return a.Payouts.Get(c.Context(), c.Param("id")) })),
		action(staff.SendToTreasury(), a.sendToTreasury),
		action(staff.HoldPayout(), audited(a.Payouts.Hold)),
		action(staff.ApprovePayout(), audited(a.Payouts.Approve)),
		action(staff.RejectPayout(), audited(a.Payouts.Reject)),
		action(staff.RetryPayout(), audited(a.Payouts.Retry)),
		action(staff.ReassignPayout(), audited(a.Payouts.Reassign)),
		action(staff.DismissPayout(), audited(a.Payouts.Dismiss)),
		endpoint("GET /fee-accounts", PermissionReadOperations, list(a.listFeeAccounts)),
		endpoint("GET /fee-accounts/{id}", PermissionReadOperations, show(func(c call) (payout.FeeAccount, error) { return a.Payouts.FeeAccount(c.Context(), c.Param("id")) })),
		action(staff.PayOpeningFees(), audited(a.Payouts.PayOpening)),
		action(staff.ClearOpeningFees(), audited(a.Payouts.ClearOpening)),
	)
}

func (a *api) listPayouts(c call) (page onramp.Page[payout.Payout], err error) {
	query, err := httpx.Query[struct {
		Payee  string        `json:"payee,omitempty"`
		Status payout.Status `json:"status,omitempty"`
		datedQuery
	}](c.Request)
	if err != nil {
		return page, err
	}
	return a.Payouts.List(c.Context(), payout.ListParams{Payee: query.Payee, Status: query.Status, Paging: query.paging()})
}

func (a *api) listFeeAccounts(c call) (page onramp.Page[payout.FeeAccount], err error) {
	query, err := httpx.Query[pageQuery](c.Request)
	if err != nil {
		return page, err
	}
	return a.Payouts.FeeAccounts(c.Context(), onramp.Paging{Limit: query.limit(), Cursor: query.Cursor})
}

func (a *api) sendToTreasury(c call) (httpx.Reply, error) {
	body, bodyErr := bodyOf[struct {
		Payee   string           `json:"payee"`
		Asset   string           `json:"asset"`
		Network string           `json:"network"`
		Amount  *decimal.Decimal `json:"amount"`
		auditBody
	}](c)
	key, keyErr := c.idempotencyKey()
	amount, amountErr := required("amount", body.Amount)
	if err := cmp.Or(bodyErr, keyErr, amountErr); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.Created(a.Payouts.SendToTreasury(c.Context(), payout.TreasuryParams{
		IdempotencyKey: key, Payee: body.Payee, Asset: body.Asset, Network: body.Network, Amount: amount, Audit: body.audit(c),
	}))
}
