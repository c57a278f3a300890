package world

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

// issuerGrace is how late the issuer's contract lets a request take effect.
const issuerGrace = time.Minute

func (p providers) IssueCard(ctx context.Context, request cardorder.CardRequest) (cardorder.CardResult, error) {
	return serve(ctx, p, "IssueCard", request.Key, func(trip Trip) (cardorder.CardResult, error) {
		if trip.Late >= issuerGrace {
			return cardorder.CardResult{}, errNoAnswer
		}
		card, known := p.Books.Cards[request.Key]
		if !known {
			card = Card{Key: request.Key, OrderID: request.OrderID, Outcome: cardorder.Refused}
			if p.chance(70) {
				card.Outcome, card.ID = cardorder.Issued, "card-"+p.newKey()
			}
			p.Books.Enter(Entry{CardEntry: CardEntry{Card: &card}})
		}
		return cardorder.CardResult{Outcome: card.Outcome, CardID: card.ID}, nil
	})
}

func (p providers) FindCard(ctx context.Context, key string) (cardorder.CardResult, error) {
	return serve(ctx, p, "FindCard", key, func(Trip) (cardorder.CardResult, error) {
		if card, known := p.Books.Cards[key]; card.ID != "" || known && p.chance(50) {
			return cardorder.CardResult{Outcome: card.Outcome, CardID: card.ID}, nil
		}
		return cardorder.CardResult{}, onramp.ErrNotFound
	})
}

func (p providers) ActivateCard(ctx context.Context, activation cardorder.Activation) error {
	_, err := serve(ctx, p, "ActivateCard", activation.CardID, func(Trip) (bool, error) { return true, nil })
	return err
}

// The coupons, both capped at [Rules.CouponCap].
const (
	CouponFree = "FREE"
	CouponTen  = "TEN"
)

// Discount returns what a coupon takes off a card, in cents.
func Discount(code string) int64 {
	return map[string]int64{CouponFree: CardPriceCents, CouponTen: 10_00}[code]
}

func (p providers) Coupon(ctx context.Context, request cardorder.CouponRequest) (cardorder.Coupon, error) {
	return serve(ctx, p, "Coupon", request.Code, func(Trip) (cardorder.Coupon, error) {
		return cardorder.Coupon{Amount: Cents(Discount(request.Code)), MaxUses: p.Rules.CouponCap}, nil
	})
}
