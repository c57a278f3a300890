package httpapi

import (
	"net/http"

	"github.com/onramp/onramp/internal/httpx"
)

type handler func(call) (httpx.Reply, error)

// openToAll marks a route that needs no caller.
const openToAll Permission = ""

type route struct {
	method  string
	pattern string
	needs   Permission
	handle  handler
	mounted bool
}

// routes is the whole API. A customer's route also has to keep the customer to
// their own resources, through own or call.customer.
func (a *api) routes() []route {
	const get, post, put, patch, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	var (
		cashIns, templates, till = a.CashIns != nil, a.Templates != nil, a.Till != nil
		transactions, cards      = a.Transactions != nil, a.CardOrders != nil
		office, wallet           = a.BackOffice != nil, a.Wallet != nil
		books, settlements       = a.Ledger != nil, a.Settlements != nil
	)
	return []route{
		{get, "/v0.9/cash-locations", PermissionRead, a.listLocations, till},
		{get, "/cash-locations", PermissionRead, a.listLocations, till},

		{post, "/v0.9/cash-ins", PermissionSell, a.createCashIn, cashIns},
		{get, "/v0.9/cash-ins", PermissionRead, list(a.listCashIns), cashIns},
		{get, "/v0.9/cash-ins/{id}", PermissionRead, show(a.cashIn), cashIns},
		{get, "/v0.9/cash-ins/{id}/barcode.png", PermissionReadCodes, drawPNG(a.cashInCode), cashIns},
		{get, "/v0.9/cash-ins/{id}/barcode.svg", PermissionReadCodes, drawSVG(a.cashInCode), cashIns},
		{post, "/v0.9/cash-ins/{id}/refresh", PermissionSell, a.refreshCashIn, cashIns},

		{get, "/v0.9/transactions", PermissionRead, list(a.listTransactions), transactions},
		{get, "/v0.9/transactions/{id}", PermissionRead, show(a.transaction), transactions},
		{post, "/v0.9/transactions/{id}/hold", PermissionReview, audited(a.Transactions.Hold), transactions},
		{post, "/v0.9/transactions/{id}/approve", PermissionReview, audited(a.Transactions.Approve), transactions},
		{post, "/v0.9/transactions/{id}/reject", PermissionReview, audited(a.Transactions.Reject), transactions},
		{post, "/v0.9/transactions/{id}/complete-refund", PermissionSettle, overridable(a.Transactions.CompleteRefund), transactions},
		{post, "/v0.9/transactions/{id}/retry", PermissionRetry, audited(a.Transactions.Retry), transactions},
		{post, "/v0.9/transactions/{id}/freeze", PermissionFreeze, audited(a.Transactions.Freeze), transactions},
		{post, "/v0.9/transactions/{id}/unfreeze", PermissionFreeze, audited(a.Transactions.Unfreeze), transactions},

		{post, "/order-templates", PermissionSell, a.createTemplate, templates},
		{post, "/order-templates/refresh", PermissionSell, a.refreshTemplate, templates},
		{get, "/order-templates", PermissionRead, list(a.listTemplates), templates},
		{get, "/order-templates/{id}", PermissionRead, show(a.template), templates},
		{get, "/order-templates/{id}/barcode.png", PermissionReadCodes, drawPNG(a.templateCode), templates},
		{get, "/order-templates/{id}/barcode.svg", PermissionReadCodes, drawSVG(a.templateCode), templates},
		{patch, "/order-templates/{id}", PermissionSell, a.updateTemplate, templates},
		{del, "/order-templates/{id}", PermissionSell, plain(a.Templates.Delete), templates},

		{post, "/retail/{provider}/authorize", PermissionUseTill, taking(a.authorize), till},
		{post, "/retail/{provider}/deposit", PermissionUseTill, taking(a.reportDeposit), till},
		{post, "/retail/{provider}/void", PermissionUseTill, taking(a.void), till},
		{get, "/deposits", PermissionRead, list(a.listDeposits), till},
		{get, "/deposits/{id}", PermissionRead, show(a.deposit), till},
		{post, "/deposits/{id}/return", PermissionSettle, overridable(a.Till.Return), till},
		{post, "/deposits/{id}/apply", PermissionSettle, taking(a.applyDeposit), till},
		{post, "/deposits/{id}/freeze", PermissionFreeze, audited(a.Till.Freeze), till},
		{post, "/deposits/{id}/unfreeze", PermissionFreeze, audited(a.Till.Unfreeze), till},
		{get, "/customers/{id}/headroom", PermissionReadOperations, show(a.headroom), till},

		{post, "/api/v1/order/create", PermissionOrderCards, a.createOrder, cards},
		{get, "/api/v1/order", PermissionRead, list(a.listOrders), cards},
		{get, "/api/v1/order/{id}", PermissionRead, show(a.order), cards},
		{patch, "/api/v1/order/{id}", PermissionOrderCards, a.onOwnOrder(taking(a.updateOrder)), cards},
		{post, "/api/v1/order/{id}/attach-coupon", PermissionOrderCards, a.onOwnOrder(taking(a.attachCoupon)), cards},
		{put, "/api/v1/order/{id}/attach-transaction", PermissionOrderCards, a.onOwnOrder(taking(a.attachTransaction)), cards},
		{put, "/api/v1/order/{id}/confirm-payment", PermissionOrderCards, a.onOwnOrder(plain(a.CardOrders.ConfirmPayment)), cards},
		{put, "/api/v1/order/{id}/confirm-requirements", PermissionOrderCards, a.onOwnOrder(plain(a.CardOrders.ConfirmRequirements)), cards},
		{post, "/api/v1/order/{id}/card", PermissionOrderCards, a.onOwnOrder(taking(a.createCard)), cards},
		{post, "/api/v1/order/{id}/activate-card", PermissionOrderCards, a.onOwnOrder(audited(a.CardOrders.ActivateCard)), cards},
		{post, "/api/v1/order/{id}/cancel", PermissionOrderCards, a.onOwnOrder(audited(a.CardOrders.Cancel)), cards},
		{post, "/api/v1/order/{id}/refund", PermissionSettle, overridable(a.CardOrders.Refund), cards},

		{get, "/card-payments", PermissionRead, list(a.listCardPayments), cards},
		{get, "/card-payments/{id}", PermissionRead, show(a.cardPayment), cards},
		{post, "/card-payments/{id}/return", PermissionSettle, taking(a.returnCardPayment), cards},
		{post, "/card-payments/{id}/apply", PermissionSettle, taking(a.applyCardPayment), cards},
		{post, "/card-payments/{id}/freeze", PermissionFreeze, audited(a.CardOrders.FreezePayment), cards},
		{post, "/card-payments/{id}/unfreeze", PermissionFreeze, audited(a.CardOrders.UnfreezePayment), cards},

		{get, "/events", PermissionReadOperations, list(a.listEvents), a.Events != nil},
		{post, "/events/{id}/redeliver", PermissionRedeliver, a.redeliver, a.Webhooks != nil},
		{get, "/webhooks", PermissionReadReviews, list(a.listWebhooks), a.Webhooks != nil}, // each names its event

		{get, "/search", PermissionReadOperations, a.search, office},
		{get, "/backlog", PermissionReadOperations, a.backlog, office},
		{get, "/backlog/{queue}", PermissionReadOperations, a.waiting, office},
		{get, "/pauses", PermissionReadOperations, a.listPauses, office},
		{post, "/pauses", PermissionPause, onTarget(a.BackOffice.Pause), office},
		{post, "/pauses/resume", PermissionPause, onTarget(a.BackOffice.Resume), office},
		{get, "/customers/{id}/erasure", PermissionErase, show(a.erasureStatus), office},
		{post, "/customers/{id}/erase", PermissionErase, taking(a.erase), office},

		{get, "/wallet", PermissionReadOperations, report(a.Wallet.Status), wallet},
		{post, "/wallet/resume", PermissionPause, taking(a.resumeWallet), wallet},
		{post, "/wallet/dismiss", PermissionPause, taking(a.dismiss), wallet},

		{get, "/ledger", PermissionReadLedger, report(a.Ledger.Status), books},
		{get, "/ledger/balances", PermissionReadLedger, show(a.balances), books},
		{get, "/ledger/trial-balance", PermissionReadLedger, show(a.trialBalance), books},
		{get, "/ledger/postings", PermissionReadLedger, overPeriod(a.Ledger.Postings), books},
		{get, "/ledger/statement", PermissionReadLedger, overPeriod(a.Ledger.Statement), books},
		{get, "/ledger/export", PermissionReadLedger, a.export, books},
		{get, "/ledger/verify", PermissionReadLedger, report(a.Ledger.Verify), books},
		{post, "/ledger/entries", PermissionKeepBooks, a.addEntry, books},
		{post, "/ledger/catch-up", PermissionKeepBooks, taking(a.catchUp), books},

		{post, "/settlements", PermissionKeepBooks, a.importSettlement, settlements},
		{get, "/settlements", PermissionReadOperations, list(a.listSettlements), settlements},
		{get, "/settlements/{id}", PermissionReadOperations, byID(a.Settlements.Get), settlements},
		{post, "/settlements/{id}/paid", PermissionKeepBooks, taking(a.recordRemittance), settlements},
		{get, "/breaks", PermissionReadOperations, list(a.listBreaks), settlements},
		{get, "/breaks/{id}", PermissionReadOperations, byID(a.Settlements.GetBreak), settlements},
		{post, "/breaks/{id}/resolve", PermissionKeepBooks, audited(a.Settlements.ResolveBreak), settlements},

		{get, "/openapi.json", openToAll, a.openAPI, true},
	}
}
