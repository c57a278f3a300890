package world

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/onramp/onramp/cardorder"
)

// CardRules are the part of the [Rules] that is about card orders.
type CardRules struct {
	WideCancel bool
	CouponCap  int
}

func drawCardRules(r *rand.Rand) CardRules {
	return CardRules{WideCancel: pick(r, true, false), CouponCap: pick(r, 1, 1, 2)}
}

const (
	token     = "0x00000000000000000000000000000000000000e1"
	twinToken = "0x00000000000000000000000000000000000000e2"
	recipient = "0x00000000000000000000000000000000000000aa"
)

func cardTerms() cardorder.Terms {
	price := Cents(CardPriceCents)
	return cardorder.Terms{
		PhysicalPrice: &price, VirtualPrice: &price, ChainID: 100, Countries: []string{"DE"},
		Tokens: []cardorder.Token{{Address: token, Decimals: 18}, {Address: twinToken, Decimals: 18}}, Recipient: recipient,
	}
}

func (w *World) cardConfig() cardorder.Config {
	p := providers{w}
	return cardorder.Config{
		Terms: cardTerms(), Chain: p, Issuer: p, Activator: p, Coupons: p,
		AbandonAfter: 4 * time.Hour, WideCancel: w.Rules.WideCancel,
	}
}

// settleCards is the card customers' and operators' part of each day of [World.Settle].
func (w *World) settleCards(ctx context.Context) {
	for _, p := range w.cardPayments(ctx, 100) {
		if p.Frozen {
			w.unfreezePayment(ctx, p)
		}
		if w.Rules.Payouts && p.Status == cardorder.PaymentApplied && len(p.Returns) > 0 { // for a second return
			w.refund(ctx, Ack{ID: p.OrderID})
		}
	}
	if w.Rules.Payouts && w.chance(60) { // a sender's returns then queue behind each other
		w.sendCardMoney(ctx, 100)
	}
}

// reuseCardPayments has each customer, after a restore, try to get another card with
// each transfer that they ever made.
func (w *World) reuseCardPayments(ctx context.Context) {
	for _, transfer := range w.Books.Transfers {
		o, err := call(ctx, w, "cardorder.Create", "", func(ctx context.Context, h *Host) (cardorder.Order, error) {
			return h.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: transfer.Customer, Virtual: true, EmbossedName: "AGAIN"})
		})
		if err != nil || w.chance(30) {
			continue
		}
		order := Ack{ID: o.ID}
		w.attach(ctx, order, transfer.Hash)
		w.confirm(ctx, order)
		w.createCard(ctx, order)
		w.createCard(ctx, order) // past a refusal that the store has forgotten
	}
}
