package hotwallet

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
)

const (
	// resendAfter is counted by the clock and not in blocks, as nodes drop
	// transactions on a stalled chain too.
	resendAfter = 30 * time.Second
	// raiseAfter is how long the first transaction in line may be passed over.
	raiseAfter = 30 * time.Second
)

var errSuperseded = errors.New("the transfer has changed")

// push gets the unmined transactions mined. It never gives up on one, since all
// later nonces wait behind it, and no answer of a node settles anything.
func (w *Wallet) push(ctx context.Context, r *record) error {
	var sent []uint64
	behindUnexplained := false
	for _, s := range r.Slots {
		if behindUnexplained = behindUnexplained || s.unexplained(); s.Nonce < r.View.Mined {
			continue
		}
		t, err := w.holderOf(ctx, s)
		if err != nil {
			return err
		}
		if t == nil || behindUnexplained && !t.Cancel { // the unexplained nonce may have paid it
			continue
		}
		tried, err := w.pushOne(ctx, r, s, t)
		if tried {
			sent = append(sent, s.Nonce)
		}
		class := jsonrpc.ClassOf(err)
		if err == nil || class == jsonrpc.Known || class == jsonrpc.NonceUsed {
			continue
		}
		write.LogRetry(ctx, w.core, t.Caller, err)
		if class == "" || class == jsonrpc.NonceGap || class == jsonrpc.PoolFull {
			break // the later ones would fare no better
		}
	}
	if len(sent) == 0 {
		return nil
	}
	_, err := w.update(ctx, "hotwallet.resend", func(u *write.Unit, r *record) error {
		for _, s := range r.Slots {
			if slices.Contains(sent, s.Nonce) {
				s.SentAt = u.Now
			}
		}
		return nil
	})
	return err
}

// pushOne replaces or resends one transfer's transaction, and returns the node's answer.
func (w *Wallet) pushOne(ctx context.Context, r *record, s *slot, t *transfer) (tried bool, answer error) {
	now, v, last := w.core.Now(), r.View, t.last()
	// Only the first in line is raised, since the rest may merely be waiting for it.
	first := s.Nonce == v.Mined
	passedOver := first && now.Sub(last.At).Abs() >= raiseAfter && v.Height > last.Height
	replaced := (passedOver || t.Cancel != last.Intent.Cancel || last.Intent.expiring(v)) && w.replace(ctx, r, s, t, w.config.raise, t.Gas)
	waited := now.Sub(s.SentAt).Abs()
	dropped := s.Nonce >= v.Pending && waited >= w.config.PollInterval
	if !replaced && !dropped && waited < resendAfter {
		return false, nil
	}
	answer = w.resend(ctx, t)
	switch class := jsonrpc.ClassOf(answer); {
	case first && class == jsonrpc.Underpriced:
		replaced = w.replace(ctx, r, s, t, w.config.outbid, t.Gas)
	case class == jsonrpc.GasTooLow && t.Gas < mostGas:
		// A rollup charges for its data in gas, so a limit that was enough can fall short.
		replaced = w.replace(ctx, r, s, t, w.config.raiseOrKeep, min(t.Gas+t.Gas/2, mostGas))
	default:
		replaced = false
	}
	if replaced {
		answer = w.resend(ctx, t)
	}
	return true, answer
}

// resend broadcasts the latest attempt. If that is too dear for the wallet or for
// the node, it falls back on earlier ones, but never from a cancel to a payment.
func (w *Wallet) resend(ctx context.Context, t *transfer) (answer error) {
	for _, a := range slices.Backward(t.Attempts) {
		if a.Intent.Cancel != t.Cancel {
			break
		}
		answer = w.node.broadcast(ctx, a.Raw)
		if class := jsonrpc.ClassOf(answer); class != jsonrpc.Unaffordable && class != jsonrpc.FeeTooHigh {
			break
		}
	}
	return answer
}

// replace stores an attempt with new fees and at least this much gas, and adds it to
// t. It reports false if the ceiling, the balance, the signer or the store allows none.
func (w *Wallet) replace(ctx context.Context, r *record, s *slot, t *transfer, price func(*transfer, *view) (fees, bool), gas uint64) bool {
	fees, ok := price(t, r.View)
	if !ok {
		return false
	}
	next := *t
	estimate, _ := w.estimate(ctx, r, t) // a payment that would revert has none, and must still use its nonce
	if next.Gas = max(gas, estimate); fees.cost(next.Gas).GreaterThan(r.View.Wei) {
		return false
	}
	a, err := w.attempt(ctx, r, &next, fees)
	if err != nil {
		write.LogRetry(ctx, w.core, t.Caller, err)
		w.noteSignerFailure(ctx)
		return false
	}
	_, err = w.update(ctx, "hotwallet.replace", func(u *write.Unit, r *record) error {
		stored, err := write.Follow[transfer](u, t.ID)
		if err != nil {
			return err
		}
		held := r.slot(s.Nonce)
		if held == nil || held.Transfer != t.ID || len(stored.Attempts) != len(t.Attempts) || stored.Cancel != t.Cancel {
			return errSuperseded
		}
		stored.Attempts, stored.Gas = append(stored.Attempts, a), next.Gas
		held.Reserve, r.SignerFailedAt = fees.cost(next.Gas), time.Time{}
		u.Put(stored)
		return nil
	})
	if err == nil {
		t.Attempts, t.Gas = append(t.Attempts, a), next.Gas
	}
	return err == nil
}
