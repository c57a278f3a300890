package audit

import (
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
)

// cash: all the cash that a till reported is in exactly one deposit, which has
// bought exactly one thing or is listed as having bought nothing.
func cash(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		if !p.Taken {
			continue
		}
		if n := len(deposits[p.Slip()]); n > 1 || n == 0 && (r.settled || !p.ReportedAt.IsZero()) {
			r.breach("%d deposits hold the cash of %+v", n, *p)
		}
		delete(deposits, p.Slip())
	}
	for slip := range deposits {
		r.breach("no till took the cash of %+v", slip)
	}
	purchases := r.purchases()
	for _, d := range r.deposits {
		r.checkSpending(d, purchases[d.ID])
		delete(purchases, d.ID)
	}
	for id, bought := range purchases {
		r.breach("%+v was bought with %s, which does not exist", bought, id)
	}
	r.checkPaidOnce()
}

// cents is for card money. Cash may be in yen: see minorOf.
func cents(amount decimal.Decimal) int64 { return amount.Shift(2).IntPart() }

func (r *review) cashDeposits() map[world.Slip][]retail.Deposit {
	deposits := map[world.Slip][]retail.Deposit{}
	for _, d := range r.deposits {
		if d.Status == retail.StatusReceived || d.Status == retail.StatusApplied || d.Status == retail.StatusUnapplied || d.Status == retail.StatusReturned {
			s := world.SlipOf(d)
			deposits[s] = append(deposits[s], d)
		}
	}
	return deposits
}

// purchase is a transaction of the library's, or one of the initiator's own.
type purchase struct {
	id, resource string
	cents        int64
}

// purchases returns what each deposit has bought.
func (r *review) purchases() map[string][]purchase {
	purchases := map[string][]purchase{}
	for _, t := range r.transactions {
		purchases[t.DepositID] = append(purchases[t.DepositID], purchase{t.ID, t.CashInID + t.OrderTemplateID, splitOf(t).gross})
	}
	networks := map[string]string{}
	for _, t := range r.templates {
		networks[t.ID] = t.RetailNetwork
	}
	for _, i := range r.books.Initiations {
		if i.Outcome == ordertemplate.Started {
			purchases[i.DepositID] = append(purchases[i.DepositID], purchase{world.HostPurchase(i.Key), i.Key, world.MinorOn(networks[i.Key], i.Gross)})
		}
	}
	return purchases
}

func (r *review) checkSpending(d retail.Deposit, bought []purchase) {
	initiating := d.TransactionID == "" && r.status[d.ResourceID] == string(ordertemplate.StatusConsumed)
	switch {
	case d.Status != retail.StatusApplied:
		if len(bought) > 0 {
			r.breach("%s is %s, yet bought %+v", d.ID, d.Status, bought)
		}
	case initiating && len(bought) <= 1:
	case len(bought) != 1 || bought[0] != purchase{d.TransactionID, d.ResourceID, minorOf(d)}:
		r.breach("%s applied %s to %s in %q, yet bought %+v", d.ID, d.Amount, d.ResourceID, d.TransactionID, bought)
	}
}

// checkPaidOnce leaves out what operators applied, which a resource does not show.
func (r *review) checkPaidOnce() {
	payments := map[string]int{}
	for _, d := range r.deposits {
		payments[r.paidAtTill(d.ID)]++
	}
	for id := range r.status {
		want := 0
		if r.went(id, onramp.EventCashInCompleted) || r.went(id, onramp.EventOrderTemplateConsumed) {
			want = 1
		}
		if payments[id] != want {
			r.breach("%s is %s, and was paid %d times", id, r.status[id], payments[id])
		}
	}
}

func (r *review) appliedAtTill(depositID string) bool { return r.paidAtTill(depositID) != "" }

// paidAtTill returns the resource that a deposit paid at the till, or "". An
// operator may since have applied the cash to another.
func (r *review) paidAtTill(depositID string) string {
	for _, event := range r.history[depositID] {
		switch event.Name {
		case onramp.EventDepositUnapplied:
			return ""
		case onramp.EventDepositApplied:
			d, err := onramp.EventData[retail.Deposit](event.Event)
			r.failed(err)
			return d.ResourceID
		}
	}
	return ""
}
