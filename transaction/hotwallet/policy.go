package hotwallet

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/retail"
)

// nodeTimeout bounds the requests that a till could do without.
const nodeTimeout = time.Second

// Decide makes the wallet a [retail.Policy]. It declines a purchase of the
// wallet's asset that the wallet could not deliver on top of all that it has
// promised: the processing transactions and the standing authorizations. It
// accepts purchases of other assets.
func (w *Wallet) Decide(ctx context.Context, proposal retail.Proposal) (retail.Decision, error) {
	if err := w.usable(ctx); err != nil || w.retired() || !w.delivers(proposal.Destination) {
		return retail.Decision{}, err
	}
	reason, err := w.objection(ctx, proposal)
	return retail.Decision{Decline: reason != "", Reason: reason}, err
}

func (w *Wallet) objection(ctx context.Context, proposal retail.Proposal) (string, error) {
	if err := check.NotNegative("Crypto", proposal.Crypto); err != nil {
		return "", err
	}
	to, fault, err := w.recipient(ctx, proposal.CustomerID, proposal.Destination)
	if err != nil || fault != "" {
		return fault, err
	}
	// Money moves from authorizations to transactions to the wallet. Read in that
	// order, a purchase that moves meanwhile is counted twice, and never missed.
	promised, err := w.promised(ctx)
	if err != nil {
		return "", err
	}
	r, err := w.current(ctx, false) // the caller may be inside a host's transaction
	switch {
	case err != nil:
		return "", err
	case r.Halted != "":
		return errHalted.Error(), nil
	case r.alerted(AlertSignerDown):
		return AlertSignerDown.describe(), nil
	case w.budget(r, w.core.Now()).room <= 0 && r.stuck(w.core.Now()):
		return AlertStuck.describe(), nil
	}
	// A slow node does not hold the till up: the stored view stands, and a blocked
	// recipient goes to review.
	ctx, cancel := context.WithTimeout(ctx, nodeTimeout)
	defer cancel()
	if obstacle := w.shortfall(r, promised, proposal.Crypto); obstacle != "" {
		if r, err = w.refresh(ctx, false); err != nil { // the key may just have been funded
			return obstacle.describe(), nil
		}
		if obstacle = w.shortfall(r, promised, proposal.Crypto); obstacle != "" {
			return obstacle.describe(), nil
		}
	}
	if blocked, _ := w.node.blocked(ctx, "latest", to); blocked {
		return "The token's issuer has blocked the recipient", nil
	}
	return "", nil
}

// yieldToPurchases keeps a payout from taking what customers have paid for.
func (w *Wallet) yieldToPurchases(ctx context.Context, amount decimal.Decimal) error {
	promised, err := w.promised(ctx)
	if err != nil {
		return err
	}
	r, err := w.current(ctx, true)
	if err == nil && w.shortfall(r, promised, amount) != "" {
		return onramp.SafeError("the hot wallet keeps its funds, and its daily cap, for the purchases that are under way")
	}
	return err
}

// shortfall says what keeps the wallet from paying an amount on top of its promises.
func (w *Wallet) shortfall(r *record, promised port.Promised, amount decimal.Decimal) AlertReason {
	for _, s := range r.Slots { // the budget has counted these already
		if !s.Payout && s.Amount.IsPositive() {
			promised.Total, promised.Count = promised.Total.Sub(s.Amount), promised.Count-1
		}
	}
	b, waiting := w.budget(r, w.core.Now()), decimal.Max(promised.Total, decimal.Zero)
	// A review can last for days, so it keeps its tokens but not a part of each day's cap.
	b.today = b.today.Add(decimal.Min(promised.UnderReview, waiting))
	return cmp.Or(b.obstacles(amount.Add(waiting), uint64(max(promised.Count, 0)+1)*typicalGas)...)
}

func (w *Wallet) promised(ctx context.Context) (promised port.Promised, err error) {
	asset, authorized, count := w.config.Asset, decimal.Zero, 0
	if till, _ := port.NeedTill(w.core); till != nil {
		if authorized, count, err = till.Authorized(ctx, asset.Code, asset.Network); err != nil {
			return promised, err
		}
	}
	if transactions, _ := port.NeedTransactions(w.core); transactions != nil {
		promised, err = transactions.Promised(ctx, asset.Code, asset.Network)
	}
	promised.Total, promised.Count = promised.Total.Add(authorized), promised.Count+count
	return promised, err
}
