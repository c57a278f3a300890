package transaction

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// inner is the port through which other services reach transactions.
type inner struct{ *Service }

var _ port.Transactions = inner{}

func (s inner) Screens() bool { return s.config.Screener != nil }

func (s inner) Providers(string, string) []any { return []any{s.config.Deliverer, s.config.Screener} }

func (s inner) Start(u *write.Unit, funding port.Funding) (string, error) {
	r := &record{
		ID:               u.NewID(ids.Transaction),
		Order:            funding.Order,
		Price:            funding.Price,
		Origin:           funding.Origin,
		DepositID:        funding.DepositID,
		NeedsScreener:    funding.Screen || s.Screens(),
		CheckCustomer:    funding.CheckCustomer,
		ScreenAgainAfter: s.config.ScreenAgainAfter,
		Retry:            write.Retry{At: u.Now},
		CreatedAt:        u.Now,
	}
	r.Order.DeveloperFees, r.Order.OMSFees = nil, nil // the price has their lines
	if s.config.KeyByPayment {
		if funding.Payment.Reference == "" { // every such transaction would share one key
			return "", check.Unavailable(errors.New("the cash has no payment to derive a delivery key from"))
		}
		r.Key = paymentKey(funding.Payment)
	}
	if err := s.machine.Apply(r.ID, &r.State, actionStart); err != nil {
		return "", err
	}
	r.emit(u, onramp.EventTransactionProcessing, onramp.Audit{})
	switch {
	case funding.VoidRefused:
		return r.ID, s.NoteVoid(u, r.ID)
	case r.NeedsScreener, r.CheckCustomer:
		u.Put(r.screening())
	case s.core.Running(): // the worker would clear it next; this saves that commit
		r.clear(u.Now)
	}
	return r.ID, nil
}

// paymentKey is 30 characters long, as custodians may allow no more than 36.
// Deliverers remember keys across releases, so it must never change.
func paymentKey(p port.Payment) string {
	return ids.Prefix("pay_").Derive(p.Network, p.Reference, p.Code, p.Amount.StringFixed(2))
}

func (s inner) NoteVoid(u *write.Unit, id string) error {
	const note = "The till tried to void this payment, so the store may have handed the cash back."
	r, err := write.Find[record](u, id)
	switch {
	case r == nil:
		return err
	case r.State == fundsPulled:
		r.VoidRefused = true
		return s.hold(u, r, review{Cause: ReviewByVoid}, onramp.Audit{Note: note})
	}
	r.VoidRefused = true // whoever ends a review or pays a refund has to know
	u.Put(r)
	return nil
}

func (s inner) Delivered(u *write.Unit, id string) (bool, error) {
	r, err := write.Find[record](u, id)
	return r != nil && r.State == completed, err
}

func (s inner) ClearVoid(u *write.Unit, id string) error {
	r, err := write.Find[record](u, id)
	if r != nil {
		r.VoidRefused = false
		u.Put(r)
	}
	return err
}

func (s inner) CanCancel() bool {
	_, cancels := s.config.Deliverer.(Canceller)
	return cancels
}

func (s inner) CheckElsewhere(*write.Unit, port.Payment, string, string) error { return nil }

func (s inner) CancelPayment(u *write.Unit, payment port.Payment) error {
	canceller, cancels := s.config.Deliverer.(Canceller)
	if !cancels {
		return s.CheckUndelivered(u, payment)
	}
	key := paymentKey(payment)
	result, err := write.Ask(u, "Canceller.CancelDelivery", key, func(ctx context.Context) (DeliveryResult, error) {
		return known(canceller.CancelDelivery(ctx, key))
	})
	if err != nil {
		return &onramp.Error{Code: onramp.ErrOutcomeUnknown, Message: "the deliverer has not confirmed the cancel", Err: errors.Unwrap(err)}
	}
	return result.forbidsRefund()
}

func (s inner) NoteContradiction(u *write.Unit, id, outcome string) error {
	r, err := write.Find[record](u, id)
	if r == nil || r.Contradiction != nil {
		return err
	}
	r.contradict(u, contradiction{Provider: ProviderInitiator, Outcome: Outcome(outcome)})
	if r.State != fundsPulled {
		return nil
	}
	reason := fmt.Sprintf("The initiator approved this purchase, and then answered %q.", outcome)
	return s.hold(u, r, review{ReviewByInitiator, reason}, onramp.Audit{Note: reason})
}

func (s inner) CheckUndelivered(u *write.Unit, payment port.Payment) error {
	result, err := s.lookUp(u, paymentKey(payment))
	return cmp.Or(err, result.forbidsRefund())
}

func (s inner) Wake(u *write.Unit, id string) error {
	r, err := write.Find[record](u, id)
	if r == nil || r.State != fundsPulled || !r.Cleared {
		return err
	}
	return s.wake(u, r)
}

func (s inner) Reopen(u *write.Unit, id string) error {
	r, err := write.Find[record](u, id)
	if r == nil || r.State != fundsPulled && r.State != underReview {
		return err
	}
	r.Accepted, r.Wakes = false, r.Wakes+1
	u.Put(r)
	return s.Wake(u, id)
}

func (s inner) Promised(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error) {
	const batch, most = 500, 5000
	_, err = write.Read(ctx, s.core, func(u *write.Unit) (struct{}, error) {
		query := store.Query{Statuses: lifecycle.Strings(fundsPulled, underReview), Limit: batch}
		for range most / batch {
			rows, last, err := write.Scan[record](u, query)
			for _, r := range rows {
				if to := r.Order.Destination; to.Asset == asset && to.Network == network && !r.Cancelled {
					total, count = total.Add(r.Price.Crypto.Decimal), count+1
				}
			}
			if query.Before = last; last == "" {
				return struct{}{}, err
			}
		}
		return struct{}{}, check.Unavailable(fmt.Errorf("%d or more transactions are processing", most))
	})
	return total, count, err
}
