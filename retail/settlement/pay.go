package settlement

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// RecordPaymentParams is a network's payment of one settlement.
type RecordPaymentParams struct {
	// Amount is what reached the bank. It may be negative only if the
	// settlement's Expected is, when the host has paid the network.
	Amount decimal.Decimal
	// Audit needs an actor.
	Audit onramp.Audit
}

// RecordPayment books a network's remittance and the file's commission. It can
// be done once for a settlement, even one with open breaks. If the amount is not
// the expected one, the difference stays on the network's account in the ledger.
func (s *Service) RecordPayment(ctx context.Context, id string, params RecordPaymentParams) (Settlement, error) {
	if err := cmp.Or(check.Number("amount", params.Amount), check.Operator(params.Audit)); err != nil {
		return Settlement{}, err
	}
	if err := check.Cents("amount", params.Amount.Abs()); err != nil {
		return Settlement{}, err
	}
	return write.Update(ctx, s.core, "settlement.RecordPayment", func(u *write.Unit) (Settlement, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Settlement{}, err
		}
		if err := cmp.Or(
			s.machine.Apply(r.ID, &r.Status, actionPay),
			check.That(!params.Amount.IsNegative() || r.view().Expected.IsNegative(), "amount", "must not be negative"),
		); err != nil {
			return Settlement{}, err
		}
		r.Paid, r.PaidAt = &onramp.Amount{Decimal: params.Amount}, u.Now
		u.Emit(r, write.Change{Name: onramp.EventSettlementPaid, Audit: params.Audit, Data: r.view()})
		return r.view(), nil
	})
}

// Entries takes the remittance and the commission off what the network holds.
func (r *record) Entries() []books.Entry {
	if r.Paid == nil {
		return nil
	}
	entry := books.Entry{Date: r.PaidAt}
	for _, p := range []books.Posting{
		{Type: books.Remittance, Amount: *r.Paid, Debit: books.Bank},
		{Type: books.Commissioned, Amount: r.Commission, Debit: books.NewAccount(books.Commission, r.Network)},
	} {
		p.ID, p.Asset, p.Credit = r.ID+"."+p.Type, pricing.Currency, books.NewAccount(books.RetailNetwork, r.Network)
		if p.Amount.IsNegative() {
			p = p.Reversed(p.ID, p.Type)
			p.Amount.Decimal = p.Amount.Neg()
		}
		if !p.Amount.IsZero() {
			entry.Postings = append(entry.Postings, p)
		}
	}
	if len(entry.Postings) == 0 {
		return nil
	}
	return []books.Entry{entry}
}
