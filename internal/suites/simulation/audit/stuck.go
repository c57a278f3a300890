package audit

import (
	"slices"
	"time"

	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// stuck: once the faults have stopped, nothing waits for the library.
func stuck(r *review) {
	if !r.settled {
		return
	}
	waiting := []string{
		string(cashin.StatusPending), string(retail.StatusAuthorized), string(retail.StatusReceived),
		string(transaction.SubStatusFundsPulled),
		string(ordertemplate.StatusCreated), string(ordertemplate.StatusUpdated), string(ordertemplate.StatusConsumed),
	}
	for id, status := range r.status {
		if slices.Contains(waiting, status) {
			r.breach("%s is still %s", id, status)
		}
	}
	overdue, err := r.host.Core.Overdue(r.ctx)
	r.failed(err)
	for _, work := range overdue {
		if work.Late >= time.Hour {
			r.breach("%+v is overdue", work)
		}
	}
}
