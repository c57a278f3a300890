package hotwallet

import (
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/transaction"
)

const (
	// maxReverts is how many of a transfer's transactions may revert, although each
	// passed its simulation, before a person is asked.
	maxReverts = 3
	// firstTimeGas covers a recipient whose balance is zero by the time of the transfer.
	firstTimeGas = 25_000
	// authorizationGas covers what a simulation leaves out: checking a signature and
	// storing its nonce, or the token's part in a cancel.
	authorizationGas = 60_000
	mostGas          = 30_000_000
)

// plan is what to do with a transfer that holds no nonce: send it with this gas
// limit, have it reviewed for this reason, or fail it.
type plan struct {
	to      jsonrpc.Address
	gas     uint64
	review  string
	failure transaction.Failure
}

// simulation is the transfer's next transaction as a plain call, since a node that
// saw an authorization could submit it. It is padded to the real one's length,
// which a rollup charges for in gas.
func (w *Wallet) simulation(r *record, t *transfer) message {
	i := w.intent(r, t)
	_, whole := w.node.call(i, make([]byte, signatureSize))
	i.Authorized = false
	to, data := w.node.call(i, nil)
	if i.Cancel { // it must have an estimate even if the token would refuse it
		to = w.node.sender
	}
	for len(data) < len(whole) {
		data = append(data, words(keccak(data))...) // zeros would be cheaper
	}
	return message{w.node.sender, to, data}
}

// estimate returns the gas limit for the transfer's next transaction.
func (w *Wallet) estimate(ctx context.Context, r *record, t *transfer) (uint64, error) {
	estimate, err := ask[jsonrpc.Quantity](ctx, w.node, "eth_estimateGas", w.simulation(r, t))
	switch gas := uint64(estimate+estimate/4) + firstTimeGas; {
	case err != nil:
		return 0, err
	case estimate < 21_000 || estimate > mostGas/2:
		return 0, onramp.SafeError(fmt.Sprintf("the node estimates %d gas for a transfer", estimate))
	case t.Cancel, w.intent(r, t).Authorized:
		return gas + authorizationGas, nil
	default:
		return gas, nil
	}
}

// simulate tries the payment before a nonce is taken.
func (w *Wallet) simulate(ctx context.Context, r *record, t *transfer) (plan, error) {
	gas, err := w.estimate(ctx, r, t)
	switch {
	case jsonrpc.Refused(err):
		return w.diagnose(ctx, r, t, err)
	case err != nil:
		return plan{}, err
	case t.Reverts >= maxReverts:
		return plan{review: fmt.Sprintf("The transfer passes its simulation, but has reverted %d times on the chain", t.Reverts)}, nil
	}
	return plan{to: t.To, gas: gas}, nil
}

// diagnose finds out why a simulation failed. The token's error is the same for
// several causes, so it asks for each, and all at one block: a pause that ended
// between two questions would leave the revert looking unexplained.
func (w *Wallet) diagnose(ctx context.Context, r *record, t *transfer, cause error) (plan, error) {
	v, err := w.readView(ctx)
	if err != nil || v.Height < r.View.Height {
		return plan{}, errors.Join(cause, err)
	}
	// Nodes word a revert in many ways. So any refusal counts, if the node gave it
	// twice and answers the other questions about the same block.
	_, err = ask[jsonrpc.Data](ctx, w.node, "eth_call", w.simulation(r, t), at(v.Height))
	class := jsonrpc.ClassOf(err)
	if !jsonrpc.Refused(err) || class == jsonrpc.NoState {
		return plan{}, cause
	}
	blocked, err := w.node.blocked(ctx, at(v.Height), t.To)
	switch {
	case err != nil:
		return plan{}, err
	case blocked:
		return plan{review: "The token's issuer has blocked the recipient " + t.To.String()}, nil
	case v.Blocked:
		return plan{}, onramp.SafeError(AlertSenderBlocked.describe())
	case v.Paused:
		return plan{}, onramp.SafeError(AlertTokenPaused.describe())
	case t.Amount.GreaterThan(v.Tokens):
		return plan{}, onramp.SafeError(AlertLowToken.describe())
	case t.Reverts > 0 && class == jsonrpc.Reverted:
		return plan{failure: transaction.Failure{Code: failureReverted, Message: "The transfer reverted in " + t.Spent[len(t.Spent)-1].Hash}}, nil
	}
	// A node's word alone is no ground for a refund.
	return plan{review: "The token refuses the transfer, and no pause, block or shortage explains why"}, nil
}
