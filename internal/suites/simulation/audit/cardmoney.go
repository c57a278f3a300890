package audit

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

func (s *Snapshot) cardPayment(hash, sender string) (cardorder.CardPayment, bool) {
	for _, p := range s.cardPayments {
		if p.TransactionHash == hash && p.Sender == sender {
			return p, true
		}
	}
	return cardorder.CardPayment{}, false
}

// cardMoney: each sender's money in each transaction has one payment, of the right
// amount, and all of that is applied, owed or returned.
func cardMoney(r *review) {
	returned, owed, unsent := map[string]int64{}, 0, 0
	for _, p := range r.cardPayments {
		transfer, _ := r.books.Transfer(p.TransactionHash)
		if first, _ := r.cardPayment(p.TransactionHash, p.Sender); first.ID != p.ID {
			r.breach("%s and %s are the same money", first.ID, p.ID)
		}
		parts := cents(p.Applied.Decimal) + cents(p.Owed.Decimal) + cents(p.Returned.Decimal)
		if received := transfer.Received()[p.Sender]; cents(p.Amount.Decimal) != received || parts != received || p.Owed.IsNegative() {
			r.breach("%d cents arrived, but the payment is %+v", received, p)
		}
		if returned[p.ID] = cents(p.Returned.Decimal); p.Owed.IsPositive() {
			owed++
		}
		if slices.ContainsFunc(p.Returns, func(back cardorder.Return) bool { return back.Status == cardorder.ReturnUnsent }) {
			unsent++
		}
		var listed int64
		for _, back := range p.Returns {
			if back.Status != cardorder.ReturnFailed {
				listed += cents(back.Amount.Decimal)
			}
		}
		if listed != returned[p.ID] {
			r.breach("the returns of %+v do not add up", p)
		}
	}
	for _, told := range r.books.Returns {
		if returned[told.PaymentID] -= told.Cents; returned[told.PaymentID] < 0 {
			r.breach("operators sent %d cents more than %s has returned", -returned[told.PaymentID], told.PaymentID)
		}
	}
	if !r.settled {
		return
	}
	for _, transfer := range r.books.Transfers {
		for sender, received := range transfer.Received() {
			if _, recorded := r.cardPayment(transfer.Hash, sender); !recorded {
				r.breach("%d cents from %s in %s have no payment", received, sender, transfer.Hash)
			}
		}
	}
	for name, want := range map[onramp.Queue]int{onramp.QueueCardMoneyOwed: owed, onramp.QueueCardReturnsUnsent: unsent} {
		if queue, err := r.host.Core.Waiting(r.ctx, name, 100); !r.failed(err) && len(queue) != min(want, 100) {
			r.breach("%d payments belong in %s, which has %d", want, name, len(queue))
		}
	}
}

// paymentsInUse: a live order holds its price of one payment, nothing else is
// applied, and a refund owes what was not returned before it.
func paymentsInUse(r *review) {
	applied := map[string]int64{} // by payment
	for _, o := range r.orders {
		if o.AmountPaid == nil || o.AmountPaid.IsZero() {
			continue
		}
		used := slices.IndexFunc(r.cardPayments, func(p cardorder.CardPayment) bool {
			return p.TransactionHash == o.TransactionHash && p.OrderID == o.ID && r.went(p.ID, onramp.EventCardPaymentApplied)
		})
		if used < 0 {
			r.breach("%s is paid, but with no payment", o.ID)
			continue
		}
		p, due := r.cardPayments[used], world.CardPriceCents-world.Discount(o.CouponCode)
		if p.Sender != world.Address(o.CustomerID) && !r.books.Applications[world.Application{Hash: p.TransactionHash, OrderID: o.ID}] {
			r.breach("%s took %s, which %s sent", o.ID, p.ID, p.Sender)
		}
		refund := cents(p.Amount.Decimal)
		if slices.ContainsFunc(r.history[p.ID], func(e Event) bool { return e.Name == onramp.EventCardPaymentReturned && e.Status == "applied" }) {
			refund = due
		}
		failed := slices.ContainsFunc(p.Returns, func(each cardorder.Return) bool { return each.Status == cardorder.ReturnFailed })
		if failed && o.RefundDue != nil && o.RefundDue.Equal(p.Amount.Decimal) { // the excess was owed again by then
			refund = cents(p.Amount.Decimal)
		}
		if o.Status != cardorder.StatusCancelled {
			applied[p.ID] = due
		} else if o.RefundDue == nil || cents(o.RefundDue.Decimal) != refund {
			r.breach("%s was refunded %d cents, but owes %v", o.ID, refund, o.RefundDue)
		}
	}
	for _, p := range r.cardPayments {
		if cents(p.Applied.Decimal) != applied[p.ID] {
			r.breach("orders hold %d cents of %+v", applied[p.ID], p)
		}
	}
}

// frozenPayments: nothing of a payment is returned or applied while it is frozen.
func frozenPayments(r *review) {
	for _, p := range r.cardPayments {
		frozen := false
		for _, event := range r.history[p.ID] {
			if frozen && (event.Name == onramp.EventCardPaymentReturned || event.Name == onramp.EventCardPaymentApplied) {
				r.breach("%s has %s while it is frozen", p.ID, event.Name)
			}
			frozen = event.Name == onramp.EventCardPaymentFrozen || frozen && event.Name != onramp.EventCardPaymentUnfrozen
		}
		if frozen != p.Frozen {
			r.breach("%s shows frozen=%t, against its history", p.ID, p.Frozen)
		}
	}
}
