package httpapi

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/transaction"
)

func (a *api) transactionRoutes() []route {
	return mount(a.Transactions != nil,
		endpoint("GET /v0.9/transactions", PermissionRead, list(a.listTransactions)),
		endpoint("GET /v0.9/transactions/{id}", PermissionRead, show(a.transaction)),
		action(staff.HoldTransaction(), audited(a.Transactions.Hold)),
		action(staff.ApproveTransaction(), audited(a.Transactions.Approve)),
		action(staff.RejectTransaction(), audited(a.Transactions.Reject)),
		action(staff.CompleteRefund(), audited(a.Transactions.CompleteRefund)),
		action(staff.RetryTransaction(), audited(a.Transactions.Retry)),
		action(staff.FreezeTransaction(), audited(a.Transactions.Freeze)),
		action(staff.UnfreezeTransaction(), audited(a.Transactions.Unfreeze)),
		action(staff.ReassignTransaction(), audited(a.Transactions.Reassign)),
		action(staff.ResolveContradiction(), taking(a.resolveContradiction)),
	)
}

type resolutionBody struct {
	RefundPaid *bool `json:"refundPaid"`
	auditBody
}

func (a *api) resolveContradiction(c call, body resolutionBody) (transaction.Transaction, error) {
	paid, err := required("refundPaid", body.RefundPaid)
	if err != nil {
		return transaction.Transaction{}, err
	}
	return a.Transactions.ResolveContradiction(c.Context(), c.Param("id"), transaction.Resolution{RefundPaid: paid}, body.audit(c))
}

func (a *api) listTransactions(c call) (page onramp.Page[transaction.Transaction], err error) {
	query, customerID, err := filter[listQuery](c)
	if err != nil {
		return page, err
	}
	params := transaction.ListParams{CustomerID: customerID, View: c.caller.Role.View(), Paging: query.paging()}
	if strings.Contains(query.Status, ".") {
		params.SubStatus = transaction.SubStatus(query.Status)
	} else {
		params.Status = transaction.Status(query.Status)
	}
	return a.Transactions.List(c.Context(), params)
}

func (a *api) transaction(c call) (transaction.Transaction, error) {
	return own(c, a.Transactions.Get, func(t transaction.Transaction) string { return t.CustomerID })
}
