package hotwallet

import (
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/transaction"
)

const (
	// maxReverts is how many of a payout's transfers may revert, although each
	// passed its simulation, before a person is asked.
	maxReverts = 3
	// firstTimeGas covers a recipient whose balance is zero by the time of the transfer.
	firstTimeGas = 25_000
	mostGas      = 10_000_000
)

// plan is what to do with a payout that holds no nonce: send it with this gas
// limit, have it reviewed for this reason, or fail it.
type plan struct {
	to      jsonrpc.Address
	gas     uint64
	review  string
	failure transaction.FailureCode
	message string
}

// simulate tries the transfer before a nonce is taken.
func (w *Wallet) simulate(ctx context.Context, v *view, p *payout) (plan, error) {
	estimate, err := ask[jsonrpc.Quantity](ctx, w.node, "eth_estimateGas", w.node.message(w.intent(p, false)))
	switch {
	case refused(err):
		return w.diagnose(ctx, v, p, err)
	case err != nil:
		return plan{}, err
	case estimate < 21_000 || estimate > mostGas:
		return plan{}, fmt.Errorf("the node estimates %d gas for a transfer", estimate)
	case p.Reverts >= maxReverts:
		return plan{review: fmt.Sprintf("The transfer passes its simulation, but has reverted %d times on the chain", p.Reverts)}, nil
	}
	return plan{to: p.To, gas: uint64(estimate+estimate/4) + firstTimeGas}, nil
}

// diagnose finds out why a simulation failed. The token's error is the same for
// several causes, so it asks for each, and all at one block: a pause that ended
// between two questions would leave the revert looking unexplained.
func (w *Wallet) diagnose(ctx context.Context, stored *view, p *payout, cause error) (plan, error) {
	v, err := w.look(ctx)
	if err != nil || v.Height < stored.Height {
		return plan{}, errors.Join(cause, err)
	}
	_, err = ask[jsonrpc.Data](ctx, w.node, "eth_call", w.node.message(w.intent(p, false)), at(v.Height))
	if refusal(err) != jsonrpc.Reverted {
		return plan{}, cause
	}
	blocked, err := w.node.blocked(ctx, v.Height, p.To)
	switch {
	case err != nil:
		return plan{}, err
	case blocked:
		return plan{review: "The token's issuer has blocked the recipient " + p.To.String()}, nil
	case v.Blocked:
		return plan{}, errors.New(AlertSenderBlocked.describe())
	case v.Paused:
		return plan{}, errors.New(AlertTokenPaused.describe())
	case p.Amount.GreaterThan(v.Tokens):
		return plan{}, errors.New(AlertLowToken.describe())
	case p.Reverts > 0:
		return plan{failure: failureReverted, message: "The transfer reverted in " + p.Spent[len(p.Spent)-1].Hash}, nil
	}
	// A node's word alone is no ground for a refund.
	return plan{review: "The token refuses the transfer, and no pause, block or shortage explains why"}, nil
}
