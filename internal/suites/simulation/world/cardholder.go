package world

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

type orderCall func(context.Context, *Host) (cardorder.Order, error)

// orderCard is a turn with a card order.
func (w *World) orderCard(ctx context.Context) {
	if w.chance(6) {
		w.reviewCustomer(ctx)
	}
	if len(w.Books.Transfers) > 0 && w.chance(25) {
		w.settlePayment(ctx)
		return
	}
	if len(w.Books.CardOrders) == 0 || w.chance(7) {
		w.createOrder(ctx)
		return
	}
	id := recent(w, w.Books.CardOrders).ID
	for range pick(w.rand, 1, 2, 3) {
		if done := w.advance(ctx, w.lastHeardOf(id)); done {
			return
		}
	}
}

// advance takes a step that suits the last thing that anyone was told of an
// order, which may well be out of date. It reports whether the order was done with.
func (w *World) advance(ctx context.Context, order Ack) (done bool) {
	var steps []func(context.Context, Ack)
	switch cardorder.Status(order.Status) {
	case cardorder.StatusPendingTransaction:
		steps = append(steps, w.pay, w.pay, w.pay, w.confirm, w.confirm, w.borrowHash, w.borrowHash, w.attachCoupon, w.cancel)
	case cardorder.StatusConfirmationRequired:
		steps = append(steps, w.confirmRequirements, w.confirmRequirements, w.reviewOwner, w.cancel, w.refund)
	case cardorder.StatusReady:
		steps = append(steps, w.createCard, w.createCard, w.createCard, w.refund)
	case cardorder.StatusCardCreated:
		steps, done = append(steps, w.activate, w.startOver, w.startOver), true
	default:
		steps, done = append(steps, w.cancel, w.startOver, w.startOver, w.startOver), true
	}
	pick(w.rand, steps...)(ctx, order)
	return done
}

func (w *World) lastHeardOf(id string) Ack {
	for i := len(w.Books.Acks) - 1; ; i-- {
		if w.Books.Acks[i].ID == id {
			return w.Books.Acks[i]
		}
	}
}

func (w *World) startOver(ctx context.Context, _ Ack) { w.createOrder(ctx) }

func (w *World) reviewOwner(_ context.Context, order Ack) { delete(w.lapses, order.Customer) }

func (w *World) createOrder(ctx context.Context) {
	key := w.newKey()
	params := cardorder.CreateParams{
		IdempotencyKey: key, CustomerID: w.someCustomer(), Virtual: w.chance(50), EmbossedName: key,
		CouponCode: pick(w.rand, "", "", "", CouponFree, CouponTen),
	}
	insist(ctx, w, "cardorder.Create", key,
		func(ctx context.Context, h *Host) (cardorder.Order, error) { return h.CardOrders.Create(ctx, params) },
		func(o cardorder.Order) {
			ack := Ack{ID: o.ID, Status: string(o.Status), Customer: o.CustomerID, Key: key}
			w.Books.Enter(Entry{Ack: &ack})
			w.Books.Enter(Entry{CardEntry: CardEntry{CardOrder: &ack}})
		})
}

func (w *World) askOrder(ctx context.Context, name string, order Ack, do orderCall) {
	o, err := call(ctx, w, "cardorder."+name, order.ID, do)
	if errors.Is(err, onramp.ErrInvalidTransition) { // it has moved on, so look again
		o, err = call(ctx, w, "cardorder.Get", order.ID, func(ctx context.Context, h *Host) (cardorder.Order, error) {
			return h.CardOrders.Get(ctx, order.ID)
		})
	}
	if err == nil {
		w.Books.Enter(Entry{Ack: &Ack{ID: o.ID, Status: string(o.Status), Customer: o.CustomerID}})
	}
}

func (w *World) pay(ctx context.Context, order Ack) {
	transfer := Transfer{
		Hash: fmt.Sprintf("0x%064x", w.rand.Uint64()), Customer: order.Customer,
		Cents: pick[int64](w.rand, CardPriceCents, CardPriceCents, CardPriceCents, 40_00, 20_23),
		Tip:   pick[int64](w.rand, 0, 0, 0, 10_00), Bundled: pick[int64](w.rand, 0, 0, 0, 0, CardPriceCents), LoggedTwice: w.chance(50),
		Reverted: w.chance(12), Lost: w.chance(6), Overlooked: w.chance(25),
		FinalAt: w.stage.Now().Add(pick(w.rand, 0, 0, 3*time.Second, 10*time.Minute)),
	}
	w.Books.Enter(Entry{CardEntry: CardEntry{Transfer: &transfer}})
	if w.chance(90) { // or the customer closes the app
		w.attach(ctx, order, transfer.Hash)
	}
}

// borrowHash tries to pay with a transaction that was made for another order.
func (w *World) borrowHash(ctx context.Context, order Ack) {
	if len(w.Books.Transfers) > 0 {
		w.attach(ctx, order, "0x"+strings.ToUpper(recent(w, w.Books.Transfers).Hash[2:]))
	}
}

func (w *World) attach(ctx context.Context, order Ack, hash string) {
	w.askOrder(ctx, "AttachTransaction", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash})
	})
	if w.chance(75) {
		w.confirm(ctx, order)
	}
}

func (w *World) attachCoupon(ctx context.Context, order Ack) {
	params := cardorder.AttachCouponParams{Code: pick(w.rand, CouponFree, CouponTen)}
	w.askOrder(ctx, "AttachCoupon", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.AttachCoupon(ctx, order.ID, params)
	})
}

func (w *World) confirm(ctx context.Context, order Ack) {
	w.askOrder(ctx, "ConfirmPayment", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.ConfirmPayment(ctx, order.ID)
	})
}

func (w *World) confirmRequirements(ctx context.Context, order Ack) {
	w.askOrder(ctx, "ConfirmRequirements", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.ConfirmRequirements(ctx, order.ID)
	})
}

func (w *World) createCard(ctx context.Context, order Ack) {
	params := cardorder.CreateCardParams{PIN: cardorder.EncryptedPIN{Key: "a2V5", PIN: "cGlu", IV: "aXY="}}
	w.askOrder(ctx, "CreateCard", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.CreateCard(ctx, order.ID, params)
	})
}

func (w *World) activate(ctx context.Context, order Ack) {
	w.askOrder(ctx, "ActivateCard", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.ActivateCard(ctx, order.ID, onramp.Audit{})
	})
}

func (w *World) cancel(ctx context.Context, order Ack) {
	w.askOrder(ctx, "Cancel", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.Cancel(ctx, order.ID, onramp.Audit{})
	})
}

func (w *World) refund(ctx context.Context, order Ack) {
	w.askOrder(ctx, "Refund", order, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.Refund(ctx, order.ID, operator())
	})
}
