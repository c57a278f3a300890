package transaction

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// inner is the port through which other services reach transactions.
type inner struct{ *Service }

var _ port.Transactions = inner{}

func (s inner) Screens() bool { return s.sender.Screens }

func (s inner) Delivers(asset, network string) bool {
	return s.sender.Deliverers.For(asset, network) != nil
}

func (s inner) Providers(asset, network string) []any {
	if d := s.sender.Deliverers.For(asset, network); d != nil {
		return []any{d.Provider, s.screener}
	}
	return []any{s.screener}
}

func (s inner) Start(u *write.Unit, funding port.Funding) (string, error) {
	if funding.Payment.Reference == "" { // every such transaction would share one key
		return "", check.Unavailable(errors.New("the cash has no payment to derive a delivery key from"))
	}
	r := &record{ID: u.NewID(ids.Transaction), Order: funding.Order, Price: funding.Price, Origin: funding.Origin, DepositID: funding.DepositID}
	r.State = delivery.State{Key: paymentKey(funding.Payment), CreatedAt: u.Now, NeedsScreener: funding.Screen || s.Screens(), CheckCustomer: funding.CheckCustomer}
	r.VoidOverridden = funding.VoidOverridden
	r.Order.DeveloperFees, r.Order.OMSFees = nil, nil // the price has their lines
	if err := s.machine.Apply(r.ID, &r.Stage, ActionStart); err != nil {
		return "", err
	}
	r.emit(u, onramp.EventTransactionProcessing, onramp.Audit{})
	if funding.VoidRefused {
		return r.ID, s.NoteVoid(u, r.ID)
	}
	s.sender.Start(u, r)
	return r.ID, nil
}

// paymentKey is 30 characters long, as custodians may allow no more than 36.
// Deliverers remember keys for good, so it must never change.
func paymentKey(p port.Payment) string {
	return ids.Prefix("pay_").Derive(p.Network, p.Reference, p.Code, number.Format(p.Amount, 2))
}

func (s inner) NoteVoid(u *write.Unit, id string) error {
	r, err := write.Find[record](u, id)
	if r == nil {
		return err
	}
	r.VoidRefused, r.VoidApproved = true, false
	if u.Put(r); !r.Sending() {
		return nil
	}
	return s.hold(u, r, delivery.Review{Cause: string(ReviewByVoid)}, onramp.Audit{Note: voidNote})
}

func (s inner) ClearVoid(u *write.Unit, id string) error {
	r, err := write.Find[record](u, id)
	if r != nil {
		r.VoidRefused, r.VoidApproved, r.VoidOverridden = false, false, false
		u.Put(r)
	}
	return err
}

func (s inner) Delivered(u *write.Unit, id string) (bool, error) {
	r, err := write.Find[record](u, id)
	return r != nil && r.Stage == StateCompleted, err
}

func (s inner) Refunded(u *write.Unit, id string) (bool, error) {
	r, err := write.Find[record](u, id)
	return r != nil && r.failed(), err
}

func (s inner) NoteContradiction(u *write.Unit, id, outcome string) error {
	r, err := write.Find[record](u, id)
	if r == nil || r.Contradiction != nil {
		return err
	}
	if r.contradict(u, ProviderInitiator, outcome, ""); !r.Sending() {
		return nil
	}
	reason := fmt.Sprintf("The initiator approved this purchase, and then answered %q.", outcome)
	return s.hold(u, r, delivery.Review{Cause: string(ReviewByInitiator), Reason: reason}, onramp.Audit{Note: reason})
}

func (s inner) CanCancel() bool { return s.sender.Deliverers.CanCancel() }

func (s inner) CancelPayment(u *write.Unit, payment port.Payment) error {
	return checkUnsent(s.sender.Deliverers.Cancel(u, paymentKey(payment)))
}

func (s inner) CheckElsewhere(u *write.Unit, payment port.Payment, asset, network string) error {
	all := s.sender.Deliverers
	return checkUnsent(all.Except(all.For(asset, network)).Except(all.Retired(asset, network)...).Find(u, paymentKey(payment)))
}

func (s inner) KeyFailed(u *write.Unit, payment port.Payment) (bool, error) {
	answer, err := s.sender.Deliverers.Find(u, paymentKey(payment))
	if err != nil {
		return false, delivery.Unconfirmed(err)
	}
	return answer.Outcome == delivery.Failed, nil
}

func checkUnsent(answer delivery.Answer, err error) error { return cmp.Or(err, answer.CheckUnsent()) }

func (s inner) Wake(u *write.Unit, id string) error { return delivery.Wake(s.core, u, id, false) }

func (s inner) Reopen(u *write.Unit, id string) error { return delivery.Wake(s.core, u, id, true) }

func (s inner) Settings() delivery.Settings { return s.sender.Settings }

func (s inner) ScreenPayout(u *write.Unit, payout delivery.Record) (delivery.Review, error) {
	instruction := payout.Instruction()
	amount := onramp.Amount{Decimal: instruction.Amount}
	return s.askScreener(u, Transaction{
		ID: instruction.PayoutID, Status: StatusProcessing, CreatedAt: payout.Delivery().CreatedAt,
		Destination: Destination{Destination: instruction.Destination, Leg: pricing.Leg{AmountGross: amount, AmountNet: amount}},
	}, payout.Delivery())
}
