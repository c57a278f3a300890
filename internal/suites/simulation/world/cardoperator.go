package world

import (
	"context"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

type paymentCall func(context.Context, *cardorder.Service) (cardorder.CardPayment, error)

func (w *World) cardPayments(ctx context.Context, limit int) []cardorder.CardPayment {
	page, _ := call(ctx, w, "cardorder.ListPayments", "", func(ctx context.Context, h *Host) (onramp.Page[cardorder.CardPayment], error) {
		return h.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{Paging: onramp.Paging{Limit: limit}})
	})
	return page.Data
}

// settlePayment acts on a recent payment, which its customer may be using at this moment.
func (w *World) settlePayment(ctx context.Context) {
	payments := slices.DeleteFunc(w.cardPayments(ctx, 5), func(p cardorder.CardPayment) bool { return p.Owed.IsZero() && w.chance(90) })
	if len(payments) == 0 {
		return
	}
	p := pick(w.rand, payments...)
	if p.Frozen && w.chance(40) {
		w.unfreezePayment(ctx, p)
		return
	}
	pick(w.rand, w.returnPayment, w.returnPayment, w.applyPayment, w.applyPayment, w.freezePayment)(ctx, p)
	if w.chance(50) {
		w.offerAgain(ctx, p)
	}
}

// offerAgain has a payment's sender offer it for an open order, whatever has become of it.
func (w *World) offerAgain(ctx context.Context, p cardorder.CardPayment) {
	for _, order := range slices.Backward(w.Books.CardOrders) {
		if Address(order.Customer) == p.Sender && w.lastHeardOf(order.ID).Status == string(cardorder.StatusPendingTransaction) {
			w.attach(ctx, order, p.TransactionHash)
			return
		}
	}
}

func (w *World) askPayment(ctx context.Context, name string, p cardorder.CardPayment, do paymentCall) (cardorder.CardPayment, bool) {
	p, err := call(ctx, w, "cardorder."+name, p.ID, func(ctx context.Context, h *Host) (cardorder.CardPayment, error) {
		return do(ctx, h.CardOrders)
	})
	if err == nil {
		w.Books.Enter(Entry{Ack: &Ack{ID: p.ID, Status: string(p.Status), Customer: p.CustomerID}})
	}
	return p, err == nil
}

func (w *World) returnPayment(ctx context.Context, p cardorder.CardPayment) {
	stray := p.Reason == cardorder.PaymentReasonOrderClosed && w.chance(25) && w.makeStrayCard(ctx, p)
	params := cardorder.ReturnPaymentParams{Audit: operator()}
	params.Audit.Override = p.NeedsOverride
	returned, ok := w.askPayment(ctx, "ReturnPayment", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
		return s.ReturnPayment(ctx, p.ID, params)
	})
	if !ok {
		return
	}
	w.Books.Enter(Entry{CardEntry: CardEntry{CardReturn: &CardReturn{PaymentID: p.ID, Cents: returned.LastReturn().Amount.Shift(2).IntPart()}}})
	if stray && !params.Audit.Override && returned.OrderID == p.OrderID {
		w.Books.Enter(Entry{Breach: p.ID + " was returned beside a live card, with no override"})
	}
	w.recordRefund(ctx, p)
}

// recordRefund is safe to repeat, and is sometimes forgotten.
func (w *World) recordRefund(ctx context.Context, p cardorder.CardPayment) {
	params := cardorder.RecordRefundParams{RefundTransactionHash: fmt.Sprintf("0x%064x", w.rand.Uint64()), Audit: operator()}
	for range pick(w.rand, 0, 1, 1, 2) {
		w.askPayment(ctx, "RecordRefund", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
			return s.RecordRefund(ctx, p.ID, params)
		})
	}
}

// makeStrayCard has the issuer break its contract for a refunded order, if it can.
func (w *World) makeStrayCard(ctx context.Context, p cardorder.CardPayment) bool {
	o, _ := call(ctx, w, "cardorder.Get", p.OrderID, func(ctx context.Context, h *Host) (cardorder.Order, error) {
		return h.CardOrders.Get(ctx, p.OrderID)
	})
	key := CardKey(p.TransactionHash, p.Sender) + "1"
	_, known := w.Books.Cards[key]
	transfer, _ := w.Books.Transfer(p.TransactionHash) // with a bundle, another payment may have paid the order
	if known || o.RefundDue == nil || o.TransactionHash != p.TransactionHash || transfer.Bundled > 0 {
		return false
	}
	w.Books.Enter(Entry{CardEntry: CardEntry{Card: &Card{Key: key, OrderID: o.ID, ID: "card-" + w.newKey(), Outcome: cardorder.Issued, Stray: true}}})
	return true
}

func (w *World) applyPayment(ctx context.Context, p cardorder.CardPayment) {
	params := cardorder.ApplyPaymentParams{OrderID: recent(w, w.Books.CardOrders).ID, Audit: operator()}
	w.Books.Enter(Entry{CardEntry: CardEntry{Application: &Application{Hash: p.TransactionHash, OrderID: params.OrderID}}})
	w.askPayment(ctx, "ApplyPayment", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
		return s.ApplyPayment(ctx, p.ID, params)
	})
}

func (w *World) freezePayment(ctx context.Context, p cardorder.CardPayment) {
	w.askPayment(ctx, "FreezePayment", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
		return s.FreezePayment(ctx, p.ID, operator())
	})
}

func (w *World) unfreezePayment(ctx context.Context, p cardorder.CardPayment) {
	w.askPayment(ctx, "UnfreezePayment", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
		return s.UnfreezePayment(ctx, p.ID, operator())
	})
}
