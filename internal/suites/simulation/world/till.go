package world

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
)

// AloneCents is the most that one operator may apply or return: twice a network's maximum.
const AloneCents = 400_00

// message waits in the network's outbox, which is sent in any order.
type message struct {
	send    func(context.Context, *Payment) error
	payment *Payment
}

// staffTill serves a customer, or sends one of the messages that are waiting.
func (w *World) staffTill(ctx context.Context) {
	switch {
	case len(w.outbox) > 0 && w.chance(50):
		i := w.rand.IntN(len(w.outbox))
		m := w.outbox[i]
		w.outbox = slices.Delete(w.outbox, i, i+1)
		w.post(ctx, m)
	case len(w.Books.Tickets) == 0:
		w.shop(ctx)
	default:
		if ticket := recent(w, w.Books.Tickets); w.presented[ticket] && w.chance(55) {
			w.shop(ctx) // or most cash would be for codes that are spent
		} else {
			w.presented[ticket] = true
			w.serveCustomer(ctx, w.nextCustomer(ticket))
		}
	}
}

// nextCustomer usually brings a code and its amount, but not always.
func (w *World) nextCustomer(ticket Ticket) *Payment {
	p := &Payment{
		Serial: len(w.Books.Payments), Ticket: ticket, Code: ticket.Code, Reference: w.newKey(),
		Store: ticket.Network, Cents: ticket.Cents, BeganAt: w.stage.Now(),
	}
	switch w.weighted(68, 12, 4, 8, 6, 2) {
	case 1:
		p.Cents = pick[int64](w.rand, 50, 1_01, DeclinedCents, 200_01, AloneCents+1)
	case 2:
		p.Store = "elsewhere"
	case 3:
		w.mistype(p)
	case 4:
		w.reuseReference(p)
	case 5: // cash for the code's previous owner, which the network is slow to report
		p.TakenAt = p.BeganAt.Add(-72 * time.Hour)
	}
	w.Books.Enter(Entry{Payment: p})
	return p
}

// reuseReference gives p an earlier payment's reference. Its amount is one that
// no other payment has, or no host could tell it from a repeated message.
func (w *World) reuseReference(p *Payment) {
	if len(w.Books.Payments) == 0 {
		return
	}
	earlier := recent(w, w.Books.Payments)
	earlier.Shared = true
	w.Books.Enter(Entry{Payment: earlier})
	p.Reference, p.Shared, p.Cents = earlier.Reference, true, 150_00+int64(p.Serial)
}

func (w *World) serveCustomer(ctx context.Context, p *Payment) {
	if w.chance(55) {
		w.post(ctx, message{w.authorize, p})
		if !p.Promised && w.chance(70) || w.chance(15) {
			if w.chance(70) { // or else the customer just walks away
				w.dispatch(ctx, message{w.void, p})
			}
			return
		}
	}
	p.Taken = true
	w.Books.Enter(Entry{Payment: p})
	if w.chance(10) {
		w.outbox = append(w.outbox, message{w.void, p})
	}
	w.dispatch(ctx, message{w.report, p})
	if w.chance(15) { // the clerk has second thoughts
		p.HandedBack = true
		w.dispatch(ctx, message{w.void, p})
	}
}

// dispatch sends a message now, or leaves it for later.
func (w *World) dispatch(ctx context.Context, m message) {
	if w.chance(35) {
		w.outbox = append(w.outbox, m)
		return
	}
	w.post(ctx, m)
}

// post sends a message, and queues it again if it got no answer, and sometimes
// even if it did. Another till may then send the copy while this one is in flight.
func (w *World) post(ctx context.Context, m message) {
	if w.chance(20) {
		w.outbox = append(w.outbox, m)
	}
	if err := m.send(ctx, m.payment); errors.Is(err, onramp.ErrUnavailable) {
		w.outbox = append(w.outbox, m)
	}
}

func (w *World) requeueUnanswered() {
	for _, p := range w.Books.Payments {
		if p.Taken && p.ReportedAt.IsZero() {
			w.outbox = append(w.outbox, message{w.report, p})
		}
	}
}

func (w *World) authorize(ctx context.Context, p *Payment) error {
	params := retail.AuthorizeParams(p.params())
	deposit, err := w.askTill(ctx, "retail.Authorize", p.Reference, func(ctx context.Context, h *Host) (retail.Deposit, error) {
		return h.Till.Authorize(ctx, params)
	})
	if deposit.Status == retail.StatusAuthorized {
		p.Promised = true
		w.mark(Authorized, p.Reference)
		w.Books.Enter(Entry{Payment: p})
	}
	return err
}

func (w *World) void(ctx context.Context, p *Payment) error {
	p.Voided = true
	w.Books.Enter(Entry{Payment: p})
	params := retail.VoidParams{Network: p.Ticket.Network, Reference: p.Reference}
	deposit, err := w.askTill(ctx, "retail.Void", p.Reference, func(ctx context.Context, h *Host) (retail.Deposit, error) {
		return h.Till.Void(ctx, params)
	})
	if errors.Is(err, onramp.ErrInvalidTransition) || deposit.VoidRefused {
		w.mark(VoidRefused, p.Reference)
	}
	return err
}

func (w *World) report(ctx context.Context, p *Payment) error {
	params, promised := p.params(), p.Promised
	_, err := w.askTill(ctx, "retail.Deposit", p.Reference, func(ctx context.Context, h *Host) (retail.Deposit, error) {
		deposit, err := h.Till.Deposit(ctx, params)
		if h.Lean && !promised && errors.Is(err, onramp.ErrInvalidArgument) {
			err = onramp.ErrUnavailable // it may know neither the network nor the code
		}
		return deposit, err
	})
	switch {
	case err == nil && p.ReportedAt.IsZero():
		p.ReportedAt = w.stage.Now()
		w.Books.Enter(Entry{Payment: p})
	case errors.Is(err, errNoAnswer) && p.KeptAt.IsZero():
		p.KeptAt = w.stage.Now()
		w.Books.Enter(Entry{Payment: p})
	case err != nil && !errors.Is(err, onramp.ErrUnavailable):
		w.breach("cash under %s was refused for good: %v", p.Reference, err)
	}
	return err
}

func (w *World) askTill(ctx context.Context, name, subject string, do func(context.Context, *Host) (retail.Deposit, error)) (retail.Deposit, error) {
	deposit, err := call(ctx, w, name, subject, do)
	if err == nil {
		w.Books.Enter(Entry{Ack: &Ack{ID: deposit.ID, Status: string(deposit.Status)}})
	}
	return deposit, err
}
