package port

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Payouts is the port of package payout, which provides it through kernel.Provide.
type Payouts interface {
	// CheckCardReturn refuses what ReturnCardMoney would, and changes nothing.
	CheckCardReturn(u *write.Unit, r CardReturn) error
	// ReturnCardMoney adds a payout, and returns its id.
	ReturnCardMoney(u *write.Unit, r CardReturn, audit onramp.Audit) (string, error)
	// FindCardReturn asks the asset's deliverers what became of the return's key.
	FindCardReturn(u *write.Unit, r CardReturn) (delivery.Answer, error)
}

// CardReturn is money of a card payment that goes back to its sender.
type CardReturn struct {
	// Key is the same for this return after a restore, and differs from any other's.
	Key       string
	PaymentID string
	// Payee is an address that can receive.
	Payee          string
	Asset, Network string
	Decimals       int32
	Amount         decimal.Decimal
}

// CardReturns is the port of package cardorder, which provides it through kernel.Provide.
type CardReturns interface {
	// PayoutEnded says what a payout really sent: zero if it failed. It is called
	// again if a failed payout turns out to have been delivered.
	PayoutEnded(u *write.Unit, paymentID, payoutID string, sent decimal.Decimal, hash string) error
}

// Earning is what one completed purchase owes to fee wallets. It waits as a record
// of its own until package payout adds it up, so that purchases share no record.
type Earning struct {
	// ID is the transaction's.
	ID       string          `json:"id"`
	Currency onramp.Currency `json:"currency,omitzero"`
	// Lines are the fees that have a wallet.
	Lines []purchase.Line `json:"lines"`
	At    time.Time       `json:"at"`
}

// Place makes an earning due at once.
func (e *Earning) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindEarning, ID: e.ID, Due: e.At}
}

type feeStart struct{}

// PaysFees reports whether any process has begun to pay fees out of this store. The
// answer is at most a poll old.
func PaysFees(u *write.Unit, core *kernel.Core) (bool, error) {
	cache, _ := kernel.Shared[kernel.Cache[bool]](core, feeStart{})
	return cache.Get(u.Context(), core, func(ctx context.Context) (bool, error) {
		found, err := core.Store(ctx).List(ctx, store.Query{Kind: kernel.KindFeeStart, Limit: 1})
		if err != nil {
			return false, check.Unavailable(err)
		}
		return len(found) > 0, nil
	})
}
