package world

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ordertemplate"
)

// MetadataKey names the metadata that holds a create's idempotency key.
const MetadataKey = "key"

// shop is a customer's turn with a cash-in or a template.
func (w *World) shop(ctx context.Context) {
	if len(w.Books.Tickets) == 0 || w.chance(65) {
		pick(w.rand, w.createCashIn, w.createTemplate)(ctx, w.someCustomer(), pick(w.rand, w.Rules.Networks...))
		return
	}
	ticket, key := recent(w, w.Books.Tickets), w.newKey()
	id := ticket.Resource
	if len(w.Rules.Networks) > 1 && w.chance(30) {
		w.applyAcrossCurrencies(ctx, ticket)
	}
	if w.chance(20) {
		w.cancelCode(ctx, ticket)
		return
	}
	if !ticket.Template {
		w.askCashIn(ctx, "cashin.Refresh", key, func(ctx context.Context, h *Host) (cashin.CashIn, error) {
			return h.CashIns.Refresh(ctx, id, cashin.RefreshParams{IdempotencyKey: key})
		})
		return
	}
	switch amount := CashOn(ticket.Network, w.usualCents()); w.rand.IntN(3) {
	case 0:
		w.askTemplate(ctx, "ordertemplate.Refresh", key, func(ctx context.Context, h *Host) (ordertemplate.Template, error) {
			return h.Templates.Refresh(ctx, id, ordertemplate.RefreshParams{IdempotencyKey: key})
		})
	case 1:
		w.askTemplate(ctx, "ordertemplate.Update", "", func(ctx context.Context, h *Host) (ordertemplate.Template, error) {
			return h.Templates.Update(ctx, id, ordertemplate.UpdateParams{Amount: &amount})
		})
	default:
		w.askTemplate(ctx, "ordertemplate.Delete", "", func(ctx context.Context, h *Host) (ordertemplate.Template, error) {
			return h.Templates.Delete(ctx, id)
		})
	}
}

// cancelCode is a customer who reports a scam. The scammer may still present the code.
func (w *World) cancelCode(ctx context.Context, ticket Ticket) {
	insist(ctx, w, "Cancel", ticket.Resource, func(ctx context.Context, h *Host) (Ack, error) {
		if ticket.Template {
			t, err := h.Templates.Cancel(ctx, ticket.Resource, operator())
			return Ack{ID: t.ID, Status: string(t.Status), Code: t.Barcode}, err
		}
		c, err := h.CashIns.Cancel(ctx, ticket.Resource, operator())
		return Ack{ID: c.ID, Status: string(c.Status), Code: c.Instructions.Code}, err
	}, func(ack Ack) {
		w.Books.Enter(Entry{Ack: &ack})
		w.mark(CodeCancelled, ticket.Resource)
	})
}

func (w *World) usualCents() int64 { return pick[int64](w.rand, 20_25, 80_00, 100_50, 149_99) }

func destination(customer string) onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{BlockchainAddress: Address(customer)}}
}

func (w *World) cashInParams(customer, network string) cashin.CreateParams {
	key := w.newKey()
	return cashin.CreateParams{
		IdempotencyKey: key, CustomerID: customer, IndicatedAmount: new(CashOn(network, w.usualCents())),
		Destination: destination(customer), Location: cashin.Location{ID: network, Reference: network},
		DeveloperFees: w.payable(developerFees(network)), SponsorGas: w.chance(30), Metadata: map[string]string{MetadataKey: key},
	}
}

func (w *World) createCashIn(ctx context.Context, customer, network string) {
	params := w.cashInParams(customer, network)
	w.askCashIn(ctx, "cashin.Create", params.IdempotencyKey, func(ctx context.Context, h *Host) (cashin.CashIn, error) {
		return h.CashIns.Create(ctx, params)
	})
}

func (w *World) createTemplate(ctx context.Context, customer, network string) {
	key := w.newKey()
	params := ordertemplate.CreateParams{
		IdempotencyKey: key, CustomerID: customer, RetailNetwork: network, Amount: CashOn(network, w.usualCents()),
		Destination:   destination(customer),
		DeveloperFees: w.payable(developerFees(network)), SponsorGas: w.chance(30), Metadata: map[string]string{MetadataKey: key},
	}
	w.askTemplate(ctx, "ordertemplate.Create", key, func(ctx context.Context, h *Host) (ordertemplate.Template, error) {
		return h.Templates.Create(ctx, params)
	})
}

func (w *World) askCashIn(ctx context.Context, name, key string, do func(context.Context, *Host) (cashin.CashIn, error)) {
	insist(ctx, w, name, key, do, func(c cashin.CashIn) {
		w.pocket(key, string(c.Status), Ticket{
			Resource: c.ID, Customer: c.CustomerID, Network: c.RetailNetwork, Code: c.Instructions.Code,
			Cents: MinorOn(c.RetailNetwork, c.Source.IndicatedAmount.Decimal), ExpiresAt: c.Instructions.ExpiresAt,
		})
	})
}

func (w *World) askTemplate(ctx context.Context, name, key string, do func(context.Context, *Host) (ordertemplate.Template, error)) {
	insist(ctx, w, name, key, do, func(t ordertemplate.Template) {
		w.pocket(key, string(t.Status), Ticket{
			Resource: t.ID, Customer: t.CustomerID, Network: t.RetailNetwork, Code: t.Barcode, Template: true,
			Cents: MinorOn(t.RetailNetwork, t.Source.IndicatedAmount.Decimal), ExpiresAt: t.ExpiresAt,
		})
	})
}

func (w *World) pocket(key, status string, ticket Ticket) {
	w.Books.Enter(Entry{Ack: &Ack{ID: ticket.Resource, Status: status, Code: ticket.Code, Key: key}})
	w.Books.Enter(Entry{Ticket: &ticket})
}

// insist makes a call up to three times: again if the host was unavailable, and
// now and then for no reason. It hands each success to note.
func insist[T any](ctx context.Context, w *World, name, subject string, do func(context.Context, *Host) (T, error), note func(T)) {
	for range 3 {
		result, err := call(ctx, w, name, subject, do)
		if err == nil {
			note(result)
		}
		if !errors.Is(err, onramp.ErrUnavailable) && !w.chance(10) {
			return
		}
	}
}
