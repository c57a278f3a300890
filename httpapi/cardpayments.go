package httpapi

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/staff"
)

func (a *api) cardPaymentRoutes() []route {
	return mount(a.CardOrders != nil,
		endpoint("GET /card-payments", PermissionRead, list(a.listCardPayments)),
		endpoint("GET /card-payments/{id}", PermissionRead, show(a.cardPayment)),
		action(staff.ReturnCardPayment(), taking(a.returnCardPayment)),
		action(staff.RecordCardRefund(), taking(a.recordCardRefund)),
		action(staff.ApplyCardPayment(), taking(a.applyCardPayment)),
		action(staff.FreezeCardPayment(), audited(a.CardOrders.FreezePayment)),
		action(staff.UnfreezeCardPayment(), audited(a.CardOrders.UnfreezePayment)),
	)
}

func (a *api) listCardPayments(c call) (page onramp.Page[cardorder.CardPayment], err error) {
	query, customerID, err := filter[struct {
		listQuery
		Order string `json:"order"`
		Hash  string `json:"transactionHash"`
	}](c)
	if err != nil {
		return page, err
	}
	return a.CardOrders.ListPayments(c.Context(), cardorder.PaymentListParams{
		CustomerID: customerID, OrderID: query.Order, TransactionHash: query.Hash,
		Status: cardorder.PaymentStatus(query.Status), Paging: query.paging(),
	})
}

func (a *api) cardPayment(c call) (cardorder.CardPayment, error) {
	return own(c, a.CardOrders.GetPayment, func(p cardorder.CardPayment) string { return p.CustomerID })
}

type returnPaymentBody struct {
	Send bool   `json:"send"`
	Hash string `json:"refundTransactionHash"`
	auditBody
}

func (a *api) returnCardPayment(c call, body returnPaymentBody) (cardorder.CardPayment, error) {
	return a.CardOrders.ReturnPayment(c.Context(), c.Param("id"), cardorder.ReturnPaymentParams{Send: body.Send, RefundTransactionHash: body.Hash, Audit: body.audit(c)})
}

type recordRefundBody struct {
	Hash string `json:"refundTransactionHash"`
	auditBody
}

func (a *api) recordCardRefund(c call, body recordRefundBody) (cardorder.CardPayment, error) {
	return a.CardOrders.RecordRefund(c.Context(), c.Param("id"), cardorder.RecordRefundParams{RefundTransactionHash: body.Hash, Audit: body.audit(c)})
}

type applyPaymentBody struct {
	Order string `json:"order"`
	auditBody
}

func (a *api) applyCardPayment(c call, body applyPaymentBody) (cardorder.CardPayment, error) {
	return a.CardOrders.ApplyPayment(c.Context(), c.Param("id"), cardorder.ApplyPaymentParams{OrderID: body.Order, Audit: body.audit(c)})
}
