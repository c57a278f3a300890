package httpapi

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/transaction"
)

func (a *api) listTransactions(c call) (httpx.Reply, error) {
	query, customerID, err := filter[listQuery](c)
	if err != nil {
		return httpx.Reply{}, err
	}
	params := transaction.ListParams{CustomerID: customerID, Paging: query.paging()}
	if strings.Contains(query.Status, ".") {
		params.SubStatus = transaction.SubStatus(query.Status)
	} else {
		params.Status = transaction.Status(query.Status)
	}
	if c.caller.Role == RoleCustomer {
		params.View = onramp.CustomerView
	}
	return httpx.OK(a.Transactions.List(c.Context(), params))
}

func (a *api) transaction(c call) (transaction.Transaction, error) {
	t, err := own(c, a.Transactions.Get, func(t transaction.Transaction) string { return t.CustomerID })
	if c.caller.Role == RoleCustomer {
		t = t.CustomerView()
	}
	return t, err
}
