package settlement

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// RecordPaymentParams is a network's payment of one settlement.
type RecordPaymentParams struct {
	// Amount is all that has reached the bank for it. It may be negative only if
	// the settlement's Expected is, when the host has paid the network.
	Amount decimal.Decimal
	// Audit needs an actor.
	Audit onramp.Audit
}

// RecordPayment books a network's remittance and the file's commission. It can
// be done once for a settlement, even one with open breaks. An amount other than
// the expected one opens a [BreakPaymentDiffers].
func (s *Service) RecordPayment(ctx context.Context, id string, params RecordPaymentParams) (Settlement, error) {
	return s.pay(ctx, "settlement.RecordPayment", id, actionPay, onramp.EventSettlementPaid, params)
}

// CorrectPayment replaces the amount of a recorded payment, after a slip of the
// hand or a top-up. The books reverse the one amount and take the other, both today.
func (s *Service) CorrectPayment(ctx context.Context, id string, params RecordPaymentParams) (Settlement, error) {
	return s.pay(ctx, "settlement.CorrectPayment", id, actionCorrect, onramp.EventSettlementCorrected, params)
}

func (s *Service) pay(ctx context.Context, operation, id string, a action, event onramp.EventName, params RecordPaymentParams) (Settlement, error) {
	if err := check.Number("amount", params.Amount); err != nil {
		return Settlement{}, err
	}
	return s.settlements.Operate(ctx, operation, id, a, params.Audit, func(u *write.Unit, r *record) error {
		expected, paid := r.view().Expected, r.Currency.Amount(params.Amount)
		if err := cmp.Or(
			check.SumIn("amount", params.Amount.Abs(), r.Currency),
			check.That(!paid.IsNegative() || expected.IsNegative(), "amount", "must not be negative"),
			s.machine.Apply(r.ID, &r.Status, a),
		); err != nil {
			return err
		}
		switch {
		case r.Paid == nil:
			r.PaidAt = u.Now
		case r.Paid.Equal(paid.Decimal):
			u.Pin(r) // a repeat
			return nil
		default:
			r.Corrections = append(r.Corrections, correction{Was: *r.Paid, At: u.Now})
		}
		r.Paid = &paid
		u.Emit(r, write.Change{Name: event, Audit: params.Audit, Data: r.view()})

		// Each amount that differs has a break of its own.
		m := &matcher{Service: s, u: u, network: r.Network, currency: r.Currency}
		if err := m.settle(&r.Payment, "", ResolvedByCorrection, func(*breakRecord) {}); err != nil {
			return err
		}
		if r.Payment = (finding{}); paid.Equal(expected.Decimal) {
			return nil
		}
		r.Payment.Settlement = r.ID
		return m.settle(&r.Payment, BreakPaymentDiffers, "", func(b *breakRecord) { b.FileAmount, b.BooksAmount = &expected, &paid })
	})
}

// correction is an amount that was recorded as paid, and the time until which it stood.
type correction struct {
	Was onramp.Amount `json:"was"`
	At  time.Time     `json:"at"`
}

// Entries takes the remittance and the commission off what the network holds.
func (r *record) Entries() (entries []books.Entry) {
	if r.Paid == nil {
		return nil
	}
	post := func(id, postingType string, amount decimal.Decimal, to books.Account) books.Posting {
		p := books.Posting{
			ID: r.ID + "." + id, Type: postingType, Asset: r.Currency.String(), Amount: r.Currency.Amount(amount.Abs()),
			Debit: to, Credit: books.NewAccount(books.RetailNetwork, r.Network),
		}
		if amount.IsNegative() {
			return p.Reversed(p.ID, p.Type)
		}
		return p
	}
	enter := func(date time.Time, postings ...books.Posting) {
		if postings = slices.DeleteFunc(postings, func(p books.Posting) bool { return p.Amount.IsZero() }); len(postings) > 0 {
			entries = append(entries, books.Entry{Date: date, Postings: postings})
		}
	}
	amounts, kept := append(slices.Clone(r.Corrections), correction{Was: *r.Paid}), books.NewAccount(books.Commission, r.Network)
	enter(r.PaidAt, post("remittance", books.Remittance, amounts[0].Was.Decimal, books.Bank), post("commission", books.Commissioned, r.Commission.Decimal, kept))
	for i, c := range r.Corrections {
		id := "remittance" + strconv.Itoa(i+2)
		enter(c.At, post(id+".correction", books.Correction, c.Was.Neg(), books.Bank), post(id, books.Remittance, amounts[i+1].Was.Decimal, books.Bank))
	}
	if r.Status == StatusWithdrawn {
		enter(r.WithdrawnAt, post("withdrawn.remittance", books.Correction, r.Paid.Neg(), books.Bank),
			post("withdrawn.commission", books.Correction, r.Commission.Neg(), kept))
	}
	return entries
}
