package hotwallet

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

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
	promised, count, err := w.promised(ctx)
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
	if obstacle := w.shortfall(r, promised, count, proposal.Crypto); obstacle != "" {
		if r, err = w.refresh(ctx, false); err != nil { // the key may just have been funded
			return obstacle.describe(), nil
		}
		if obstacle = w.shortfall(r, promised, count, proposal.Crypto); obstacle != "" {
			return obstacle.describe(), nil
		}
	}
	if blocked, _ := w.node.blocked(ctx, "latest", to); blocked {
		return "The token's issuer has blocked the recipient", nil
	}
	return "", nil
}

// shortfall says what keeps the wallet from paying an amount on top of its promises.
func (w *Wallet) shortfall(r *record, promised decimal.Decimal, count int, amount decimal.Decimal) AlertReason {
	for _, s := range r.Slots { // the budget has counted these already
		if !s.Payout && s.Amount.IsPositive() {
			promised, count = promised.Sub(s.Amount), count-1
		}
	}
	amount = amount.Add(decimal.Max(promised, decimal.Zero))
	return cmp.Or(w.budget(r, w.core.Now()).obstacles(amount, uint64(max(count, 0)+1)*typicalGas)...)
}

func (w *Wallet) promised(ctx context.Context) (total decimal.Decimal, count int, err error) {
	asset := w.config.Asset
	if till, _ := port.NeedTill(w.core); till != nil {
		if total, count, err = till.Authorized(ctx, asset.Code, asset.Network); err != nil {
			return total, count, err
		}
	}
	if transactions, _ := port.NeedTransactions(w.core); transactions != nil {
		processing, more, err := transactions.Promised(ctx, asset.Code, asset.Network)
		return total.Add(processing), count + more, err
	}
	return total, count, nil
}
