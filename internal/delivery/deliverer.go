// Package delivery is the one way that crypto leaves: screen it, commit the intent,
// call a deliverer under a key that never changes, and commit the answer. Purchases
// and payouts each embed a [State] in their record, and hand it to a [Sender].
package delivery

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Instruction converts to transaction.Delivery.
type Instruction struct {
	Key           string
	TransactionID string
	PayoutID      string
	CustomerID    string
	Destination   onramp.Destination
	Amount        decimal.Decimal
	BaseUnits     *big.Int
	Metadata      map[string]string
}

// Outcome has the values of transaction.Outcome.
type Outcome string

// The outcomes. Unknown is a look-up's answer for a key that it has never seen.
const (
	Unknown     Outcome = ""
	Delivered   Outcome = "delivered"
	Pending     Outcome = "pending"
	Failed      Outcome = "failed"
	NeedsReview Outcome = "needs_review"
)

// Answer is a deliverer's result, checked and fit to be stored.
type Answer struct {
	Outcome           Outcome
	Reference, TxHash string
	// Sent is nil unless the deliverer stated it.
	Sent          *Sent
	Arrival       time.Time
	Code, Message string
	// Cancelled means that the key may have failed because somebody cancelled it.
	Cancelled bool
}

// Sent is what really went out under a key.
type Sent struct {
	Asset   string        `json:"asset"`
	Network string        `json:"network"`
	Amount  onramp.Amount `json:"amount"`
}

// Final reports whether the outcome can no longer change.
func (a Answer) Final() bool { return a.Outcome == Delivered || a.Outcome == Failed }

// CheckUnsent refuses to let money be handed back, unless the answer rules out a delivery.
func (a Answer) CheckUnsent() error {
	switch a.Outcome {
	case Unknown, Failed:
		return nil
	case Delivered:
		return check.Refuse(onramp.ErrAlreadyDelivered, "", "the deliverer says that the crypto was sent")
	}
	return check.Refuse(onramp.ErrOutcomeUnknown, "", "the deliverer may yet send the crypto")
}

// merge returns whichever of two deliverers' answers comes closer to a delivery.
func (a Answer) merge(b Answer) Answer {
	order := []Outcome{Unknown, Failed, NeedsReview, Pending, Delivered}
	if slices.Index(order, b.Outcome) > slices.Index(order, a.Outcome) {
		a, b = b, a
	}
	a.Cancelled = a.Cancelled || b.Cancelled
	return a
}

// Deliverer is one of the host's deliverers, and what it is there for.
type Deliverer struct {
	Name string
	// Network and Assets each stand for all when empty.
	Network string
	Assets  []string
	// Retired keeps new deliveries away.
	Retired bool
	// Provider is the host's own value.
	Provider any

	Deliver func(context.Context, Instruction) (Answer, error)
	// Find and Cancel are nil if the deliverer lacks them.
	Find, Cancel func(ctx context.Context, key string) (Answer, error)
}

func (d *Deliverer) covers(asset, network string) bool {
	return (d.Network == "" || d.Network == network) && (len(d.Assets) == 0 || slices.Contains(d.Assets, asset))
}

func (d *Deliverer) find(u *write.Unit, key string) (Answer, error) {
	if d.Find == nil {
		return Answer{}, nil
	}
	answer, err := write.LookUp(u, "Finder.FindDelivery", d.Name+" "+key, func(ctx context.Context) (Answer, error) { return d.Find(ctx, key) })
	return *cmp.Or(answer, &Answer{}), err
}

// cancel may use Ask: a cancel is safe to repeat, and a final answer never changes.
func (d *Deliverer) cancel(u *write.Unit, key string) (Answer, error) {
	if d.Cancel == nil {
		return d.find(u, key)
	}
	answer, err := write.Ask(u, "Canceller.CancelDelivery", d.Name+" "+key, func(ctx context.Context) (Answer, error) { return d.Cancel(ctx, key) })
	if err != nil {
		return answer, Unconfirmed(err)
	}
	return answer, nil
}

// Unconfirmed is the refusal for a look-up or a cancel that got no answer.
func Unconfirmed(err error) error {
	return &onramp.Error{Code: onramp.ErrOutcomeUnknown, Message: "the deliverer has not confirmed that nothing was sent", Err: errors.Unwrap(err)}
}

// Deliverers are a process's deliverers, in the order that they are chosen.
type Deliverers []*Deliverer

// For returns the deliverer that gets new deliveries of an asset, or nil.
func (ds Deliverers) For(asset, network string) *Deliverer {
	return ds.first(func(d *Deliverer) bool { return !d.Retired && d.covers(asset, network) })
}

// Serving returns the deliverer that gets new deliveries of an asset, and the retired
// ones that used to.
func (ds Deliverers) Serving(asset, network string) Deliverers {
	current := ds.For(asset, network)
	return slices.DeleteFunc(slices.Clone(ds), func(d *Deliverer) bool { return d != current && (!d.Retired || !d.covers(asset, network)) })
}

// Named returns the deliverer with this name, or nil.
func (ds Deliverers) Named(name string) *Deliverer {
	return ds.first(func(d *Deliverer) bool { return d.Name == name })
}

func (ds Deliverers) first(match func(*Deliverer) bool) *Deliverer {
	if i := slices.IndexFunc(ds, match); i >= 0 {
		return ds[i]
	}
	return nil
}

// Retired returns the retired deliverers of an asset. One that knows a new delivery's key gets that delivery.
func (ds Deliverers) Retired(asset, network string) Deliverers {
	return slices.DeleteFunc(slices.Clone(ds), func(d *Deliverer) bool { return !d.Retired || !d.covers(asset, network) })
}

// Except returns all the deliverers but some.
func (ds Deliverers) Except(some ...*Deliverer) Deliverers {
	return slices.DeleteFunc(slices.Clone(ds), func(d *Deliverer) bool { return slices.Contains(some, d) })
}

// CanCancel reports whether every one of them can cancel.
func (ds Deliverers) CanCancel() bool {
	return ds.first(func(d *Deliverer) bool { return d.Cancel == nil }) == nil
}

// Find looks a key up at each deliverer.
func (ds Deliverers) Find(u *write.Unit, key string) (Answer, error) {
	return ds.ask(u, key, (*Deliverer).find)
}

// Cancel cancels a key at each deliverer, and looks it up at any that cannot cancel.
func (ds Deliverers) Cancel(u *write.Unit, key string) (Answer, error) {
	if u.Joined() && ds.first(func(d *Deliverer) bool { return d.Cancel != nil }) != nil {
		return Answer{}, check.Invalid("ctx", "must not carry the host's transaction, as cancelling a delivery cannot be rolled back")
	}
	return ds.ask(u, key, (*Deliverer).cancel)
}

// ask goes on after an error, since another deliverer may know of a delivery.
func (ds Deliverers) ask(u *write.Unit, key string, question func(*Deliverer, *write.Unit, string) (Answer, error)) (merged Answer, failure error) {
	for _, d := range ds {
		answer, err := question(d, u, key)
		if merged, failure = merged.merge(answer), cmp.Or(failure, err); merged.Outcome == Delivered {
			return merged, nil
		}
	}
	return merged, failure
}
