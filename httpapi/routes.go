package httpapi

import (
	"net/http"

	"github.com/onramp/onramp/internal/httpx"
)

type handler func(call) (httpx.Reply, error)

type route struct {
	method  string
	pattern string
	// roles may call the route. With none, it is open to all.
	roles   []Role
	handle  handler
	mounted bool
}

// routes is the whole API. A customer's route also has to keep the customer to
// their own resources, through own or call.customer.
func (a *api) routes() []route {
	const get, post, put, patch, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	var (
		backend  = []Role{RoleBackend}
		customer = []Role{RoleBackend, RoleCustomer}
		network  = []Role{RoleBackend, RoleNetwork}

		cashIns, templates, till = a.CashIns != nil, a.Templates != nil, a.Till != nil
		transactions, cards      = a.Transactions != nil, a.CardOrders != nil
	)
	return []route{
		{get, "/v0.9/cash-locations", customer, a.listLocations, till},
		{get, "/cash-locations", customer, a.listLocations, till},

		{post, "/v0.9/cash-ins", backend, a.createCashIn, cashIns},
		{get, "/v0.9/cash-ins", customer, a.listCashIns, cashIns},
		{get, "/v0.9/cash-ins/{id}", customer, show(a.cashIn), cashIns},
		{get, "/v0.9/cash-ins/{id}/barcode.png", customer, drawPNG(a.cashInCode), cashIns},
		{get, "/v0.9/cash-ins/{id}/barcode.svg", customer, drawSVG(a.cashInCode), cashIns},
		{post, "/v0.9/cash-ins/{id}/refresh", backend, a.refreshCashIn, cashIns},

		{get, "/v0.9/transactions", customer, a.listTransactions, transactions},
		{get, "/v0.9/transactions/{id}", customer, show(a.transaction), transactions},
		{post, "/v0.9/transactions/{id}/approve", backend, audited(a.Transactions.Approve), transactions},
		{post, "/v0.9/transactions/{id}/reject", backend, audited(a.Transactions.Reject), transactions},
		{post, "/v0.9/transactions/{id}/complete-refund", backend, audited(a.Transactions.CompleteRefund), transactions},

		{post, "/order-templates", backend, a.createTemplate, templates},
		{post, "/order-templates/refresh", backend, a.refreshTemplate, templates},
		{get, "/order-templates", customer, a.listTemplates, templates},
		{get, "/order-templates/{id}", customer, show(a.template), templates},
		{get, "/order-templates/{id}/barcode.png", customer, drawPNG(a.templateCode), templates},
		{get, "/order-templates/{id}/barcode.svg", customer, drawSVG(a.templateCode), templates},
		{patch, "/order-templates/{id}", backend, a.updateTemplate, templates},
		{del, "/order-templates/{id}", backend, plain(a.Templates.Delete), templates},

		{post, "/retail/{provider}/authorize", network, a.authorize, till},
		{post, "/retail/{provider}/deposit", network, a.reportDeposit, till},
		{post, "/retail/{provider}/void", network, a.void, till},
		{get, "/deposits", customer, a.listDeposits, till},
		{get, "/deposits/{id}", customer, show(a.deposit), till},
		{post, "/deposits/{id}/return", backend, audited(a.Till.Return), till},
		{post, "/deposits/{id}/apply", backend, audited(a.Till.Apply), till},

		{post, "/api/v1/order/create", customer, a.createOrder, cards},
		{get, "/api/v1/order", customer, a.listOrders, cards},
		{get, "/api/v1/order/{id}", customer, show(a.order), cards},
		{patch, "/api/v1/order/{id}", customer, a.onOwnOrder(a.updateOrder), cards},
		{post, "/api/v1/order/{id}/attach-coupon", customer, a.onOwnOrder(a.attachCoupon), cards},
		{put, "/api/v1/order/{id}/attach-transaction", customer, a.onOwnOrder(a.attachTransaction), cards},
		{put, "/api/v1/order/{id}/confirm-payment", customer, a.onOwnOrder(plain(a.CardOrders.ConfirmPayment)), cards},
		{put, "/api/v1/order/{id}/confirm-requirements", customer, a.onOwnOrder(plain(a.CardOrders.ConfirmRequirements)), cards},
		{post, "/api/v1/order/{id}/card", customer, a.onOwnOrder(a.createCard), cards},
		{post, "/api/v1/order/{id}/activate-card", customer, a.onOwnOrder(audited(a.CardOrders.ActivateCard)), cards},
		{post, "/api/v1/order/{id}/cancel", customer, a.onOwnOrder(audited(a.CardOrders.Cancel)), cards},
		{post, "/api/v1/order/{id}/refund", backend, audited(a.CardOrders.Refund), cards},

		{get, "/events", backend, a.listEvents, a.Events != nil},
		{post, "/events/{id}/redeliver", backend, a.redeliver, a.Webhooks != nil},

		{get, "/openapi.json", nil, a.openAPI, true},
	}
}
