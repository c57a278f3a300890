package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// cards: the issuer made at most one card for an order, which the order shows,
// and none for an order that is unpaid or refunded.
func cards(r *review) {
	made, stray := map[string][]string{}, map[string]bool{}
	for _, card := range r.books.Cards {
		if card.Outcome == cardorder.Issued {
			made[card.OrderID] = append(made[card.OrderID], card.ID)
			stray[card.OrderID] = card.Stray
		}
	}
	for _, o := range r.orders {
		cards := made[o.ID]
		switch resolving := o.Status == cardorder.StatusReady && !r.settled; {
		case len(cards) > 1:
			r.breach("%s made the cards %v", o.ID, cards)
		case o.Card != nil && (len(cards) == 0 || cards[0] != o.Card.ID):
			r.breach("%s shows %s, but the issuer made %v", o.ID, o.Card.ID, cards)
		case len(cards) == 1 && o.Card == nil && !resolving && !stray[o.ID]:
			r.breach("%s is %s, but the issuer made %v", o.ID, o.Status, cards)
		case (o.Contradiction != "") != (o.Card != nil && stray[o.ID]), o.Card != nil && o.Status == cardorder.StatusCancelled && !stray[o.ID]:
			r.breach("%s is %s with the cards %v, and the contradiction %q", o.ID, o.Status, cards, o.Contradiction)
		}
	}
}

// hashes: one hash pays one order, in one transfer and for good.
func hashes(r *review) {
	spent := map[string]string{}
	for _, o := range r.orders {
		transfer, _ := r.books.Transfer(o.TransactionHash)
		if o.Status == cardorder.StatusFailedTransaction && !transfer.Reverted {
			r.breach("%s has failed, but %+v did not revert", o.ID, transfer)
		}
		if o.AmountPaid == nil {
			if o.Status != cardorder.StatusPendingTransaction && o.Status != cardorder.StatusCancelled && o.Status != cardorder.StatusFailedTransaction {
				r.breach("%s is %s, but unpaid", o.ID, o.Status)
			}
			continue
		}
		paid, due := cents(o.AmountPaid.Decimal), world.CardPriceCents-world.Discount(o.CouponCode)
		if paid != transfer.Cents && paid != transfer.Bundled || due > 0 && (transfer.Received() == nil || paid < due) {
			r.breach("%s of %s owed %d cents, and took %+v as %s", o.ID, o.CustomerID, due, transfer, o.AmountPaid)
		}
		if other, twice := spent[o.TransactionHash]; twice && o.TransactionHash != "" {
			r.breach("%s paid both %s and %s", o.TransactionHash, other, o.ID)
		}
		spent[o.TransactionHash] = o.ID
	}
}

// oneCardForAPayment: whatever orders a payment has paid in these pasts, they all
// show one card, which the issuer made under that payment's key.
func (r *review) oneCardForAPayment(pasts ...*Snapshot) {
	keys, bought := map[string]string{}, map[string]string{} // by card, and by payment's key
	for _, card := range r.books.Cards {
		keys[card.ID] = card.Key
	}
	for _, past := range pasts {
		for _, p := range past.cardPayments {
			i := slices.IndexFunc(past.orders, func(o cardorder.Order) bool { return o.ID == p.OrderID })
			if p.Status != cardorder.PaymentApplied || i < 0 || past.orders[i].Card == nil {
				continue
			}
			card, key := past.orders[i].Card.ID, world.CardKey(p.TransactionHash, p.Sender)
			if bought[key] = cmp.Or(bought[key], card); bought[key] != card {
				r.breach("the payment of %s in %s bought both %s and %s", p.Sender, p.TransactionHash, bought[key], card)
			} else if !strings.HasPrefix(keys[card], key) {
				r.breach("%s was made under the key %s, and not under its payment's", card, keys[card])
			}
		}
	}
}

// noCardForReturnedMoney: a card that is made after a restore is paid for with money
// that no lost payout sent back. That takes a custodian that can look a key up.
func (r *review) noCardForReturnedMoney(lost, now *Snapshot) {
	for _, p := range now.cardPayments {
		i := slices.IndexFunc(now.orders, func(o cardorder.Order) bool { return o.ID == p.OrderID && o.Card != nil })
		j := slices.IndexFunc(lost.cardPayments, func(old cardorder.CardPayment) bool {
			return old.TransactionHash == p.TransactionHash && old.Sender == p.Sender
		})
		if p.Status != cardorder.PaymentApplied || i < 0 || j < 0 || slices.ContainsFunc(lost.orders, func(o cardorder.Order) bool {
			return o.Card != nil && o.Card.ID == now.orders[i].Card.ID
		}) {
			continue
		}
		left := p.Amount.Sub(p.Applied.Decimal)
		for _, back := range lost.cardPayments[j].Returns {
			if back.PayoutID != "" && back.Status == cardorder.ReturnSent {
				left = left.Sub(back.Amount.Decimal)
			}
		}
		if left.IsNegative() {
			r.breach("%s bought a card with %s that a payout had sent back", p.ID, left.Neg())
		}
	}
}
