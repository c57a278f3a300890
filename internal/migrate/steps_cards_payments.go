package migrate

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/number"
)

// Release af3d30b kept only orders and the claims on their hashes. This file makes
// payments of what it did, before 3ab37d4 was deployed or beside it.

// cardMove is an element of a payment's moves.
type cardMove struct {
	At     time.Time       `json:"at"`
	From   string          `json:"from"`
	To     string          `json:"to"`
	Amount json.RawMessage `json:"amount"`
}

// inheritPayment gives a paid order its payment, and makes that owed if the order
// was refunded. The worker adds the sender, which af3d30b did not keep.
func inheritPayment(tx *Tx, guard, order *Record) {
	due := Field[decimal.Decimal](order, "terms.price").Sub(Field[decimal.Decimal](order, "discount"))
	if !guard.Has("spentBy") {
		p := recordedPayer(tx, guard, order)
		if p == nil {
			p = newCardPayment(tx, guard, order)
		}
		guard.Set("spentBy", p.ID)
		p.Owner = order.Owner
		p.Set("customerId", order.Owner)
		p.Set("orderId", order.ID)
		p.Unset("reason")
		tx.AddTerms(p, p.Text("hash"), "order:"+order.ID)
		moveCardMoney(tx, p, owedBucket(p), "applied", due)
		changeCardPayment(tx, p, "applied")
	}
	if p := tx.Edit("card_payment", guard.Text("spentBy")); p != nil && p.Status == "applied" && order.Status == "CANCELLED" {
		p.Set("reason", "order_closed")
		moveCardMoney(tx, p, "applied", owedBucket(p), Field[decimal.Decimal](p, "applied"))
		changeCardPayment(tx, p, "unapplied")
	}
}

// markInherited makes the unused payments of a hash need the override.
func markInherited(tx *Tx, guard *Record) {
	for _, ref := range Field[[]paymentRef](guard, "payments") {
		if p := tx.Edit("card_payment", ref.ID); p != nil && p.Status == "unapplied" {
			p.Set("inherited", true)
		}
	}
}

// recordedPayer returns the payment that 3ab37d4 had recorded as unused, and that
// af3d30b then accepted for the order, or nil. Of several it takes the customer's,
// or else the closest to the amount.
func recordedPayer(tx *Tx, guard, order *Record) (payer *Record) {
	largest := func(p *Record) decimal.Decimal { return Field[decimal.Decimal](p, "largest") }
	for _, ref := range Field[[]paymentRef](guard, "payments") {
		switch p := tx.Edit("card_payment", ref.ID); {
		case p == nil, p.Status != "unapplied", !strings.EqualFold(ref.Recipient, order.Text("terms.recipient")):
		case largest(p).LessThan(Field[decimal.Decimal](order, "paid")):
		case p.Owner == order.Owner:
			return p
		case payer == nil || largest(p).LessThan(largest(payer)):
			payer = p
		}
	}
	return payer
}

func newCardPayment(tx *Tx, guard, order *Record) *Record {
	p, _ := tx.Ensure("card_payment", tx.NewID(ids.CardPayment, tx.Now))
	recipient, paid := strings.ToLower(order.Text("terms.recipient")), Field[decimal.Decimal](order, "paid")
	p.Set("", map[string]any{
		"id": p.ID, "hash": guard.ID, "chainId": order.Raw("terms.chainId"), "recipient": recipient,
		"currency": cardCurrency, "asset": cardAsset, "largest": order.Raw("paid"), "createdAt": tx.Now,
	})
	moveCardMoney(tx, p, "chain", "owed", paid)
	guard.Set("payments", append(Field[[]paymentRef](guard, "payments"), paymentRef{ID: p.ID, Recipient: recipient, Asset: cardAsset}))
	return p
}

func owedBucket(p *Record) string {
	if periods := Field[[]struct{ Until time.Time }](p, "freeze"); len(periods) > 0 && periods[len(periods)-1].Until.IsZero() {
		return "frozen"
	}
	return "owed"
}

// moveCardMoney adds a move, and works the payment's sums out again.
func moveCardMoney(tx *Tx, p *Record, from, to string, amount decimal.Decimal) {
	moves := Field[[]cardMove](p, "moves")
	if amount.IsPositive() {
		moves = append(moves, cardMove{At: tx.Now, From: from, To: to, Amount: number.Quote(amount, 2)})
	}
	in, out := map[string]decimal.Decimal{}, map[string]decimal.Decimal{}
	for _, m := range moves {
		var moved decimal.Decimal
		if moved.UnmarshalJSON(m.Amount) != nil {
			return // the flow reports the damage when it reads the payment
		}
		in[m.To], out[m.From] = in[m.To].Add(moved), out[m.From].Add(moved)
	}
	applied := in["applied"].Sub(out["applied"])
	for name, sum := range map[string]decimal.Decimal{
		"amount": out["chain"], "applied": applied, "returned": in["chain"], "owed": out["chain"].Sub(applied).Sub(in["chain"]),
	} {
		p.Set(name, number.Format(sum, 2))
	}
	p.Set("moves", moves)
}

// changeCardPayment gives a payment its new status, and does what the write path
// would: the queue, the event and the ledger.
func changeCardPayment(tx *Tx, p *Record, status string) {
	p.Status = status
	p.Set("status", status)
	p.Set("inherited", true)
	if Field[decimal.Decimal](p, "owed").IsPositive() {
		tx.Enqueue(p, "card_money_owed", tx.Now)
	} else {
		tx.Take("waiting", kernel.MarkID("card_money_owed", p.ID))
	}
	addCardPaymentEvent(tx, p, "card_payment."+status)
	// In the history stage, the ledger may have walked the payments already.
	if walk := tx.Edit("backfill", "ledger of card_payment"); walk != nil {
		walk.Set("", map[string]any{"name": walk.ID, "startedAt": tx.Now})
		walk.Due = tx.Now
	}
}

// addCardPaymentEvent adds to the payment's history. It sends no webhook.
func addCardPaymentEvent(tx *Tx, p *Record, name string) {
	view := map[string]any{
		"transactionHash": p.Raw("hash"), "order": p.Raw("orderId"), "refundTransactionHash": p.Raw("refundHash"), "returns": []any{},
	}
	for _, field := range strings.Fields("id status reason chainId token sender recipient customerId currency asset createdAt") {
		view[field] = p.Raw(field)
	}
	for _, field := range strings.Fields("amount applied owed returned") {
		view[field], view[field+"EUR"] = p.Raw(field), p.Raw(field)
	}
	p.header.Events++
	p.header.LastEvent = tx.ids.After(ids.Event, tx.Now, p.header.LastEvent)
	event, _ := tx.Ensure("event", p.header.LastEvent)
	event.Owner = p.ID
	event.Set("", map[string]any{
		"id": event.ID, "name": name, "resource": p.ID, "version": p.header.Events, "createdAt": tx.Now, "dispatched": true, "customerData": view,
	})
	view["frozen"], view["needsOverride"], view["updatedAt"] = owedBucket(p) == "frozen", true, tx.Now
	event.Set("data", view)
}
