package httpapi

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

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
