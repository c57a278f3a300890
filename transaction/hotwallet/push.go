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

var errSuperseded = errors.New("the payout has changed")

// push gets the unmined transactions mined. It never gives up on one, since all
// later nonces wait behind it, and no answer of a node settles anything.
func (w *Wallet) push(ctx context.Context, r *record) error {
	var sent []uint64
	behindDoubt := false
	for _, s := range r.Slots {
		if behindDoubt = behindDoubt || s.unexplained(); s.Nonce < r.View.Mined {
			continue
		}
		p, err := w.payoutOf(ctx, s)
		if err != nil {
			return err
		}
		if p == nil || behindDoubt && !p.Cancel { // the unexplained nonce may have paid it
			continue
		}
		tried, err := w.pushOne(ctx, r, s, p)
		if tried {
			sent = append(sent, s.Nonce)
		}
		class := refusal(err)
		if err == nil || class == jsonrpc.Known || class == jsonrpc.NonceUsed {
			continue
		}
		write.LogRetry(ctx, w.core, p.TransactionID, err)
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

// pushOne replaces or resends one payout's transaction, and returns the node's answer.
func (w *Wallet) pushOne(ctx context.Context, r *record, s *slot, p *payout) (tried bool, answer error) {
	now, v, last := w.core.Now(), r.View, p.last()
	// Only the first in line is raised, since the rest may merely be waiting for it.
	first := s.Nonce == v.Mined
	passedOver := first && now.Sub(last.At) >= raiseAfter && v.Height > last.Height
	replaced := (passedOver || p.Cancel != last.Cancel) && w.replace(ctx, r, s, p, w.config.raise)
	waited := now.Sub(s.SentAt).Abs()
	dropped := s.Nonce >= v.Pending && waited >= w.config.PollInterval
	if !replaced && !dropped && waited < resendAfter {
		return false, nil
	}
	answer = w.resend(ctx, p)
	if first && refusal(answer) == jsonrpc.Underpriced && w.replace(ctx, r, s, p, w.config.outbid) {
		answer = w.resend(ctx, p)
	}
	return true, answer
}

// resend broadcasts the latest attempt. If that is too dear for the wallet or for
// the node, it falls back on earlier ones, but never from a cancel to a transfer.
func (w *Wallet) resend(ctx context.Context, p *payout) (answer error) {
	for _, a := range slices.Backward(p.Attempts) {
		if a.Cancel != p.Cancel {
			break
		}
		answer = w.node.broadcast(ctx, a.Raw)
		if class := refusal(answer); class != jsonrpc.Unaffordable && class != jsonrpc.FeeTooHigh {
			break
		}
	}
	return answer
}

// replace stores an attempt with higher fees, and adds it to p. It reports false
// if the ceiling, the balance, the signer or the store does not allow one.
func (w *Wallet) replace(ctx context.Context, r *record, s *slot, p *payout, price func(*payout, *view) (fees, bool)) bool {
	fees, ok := price(p, r.View)
	if !ok || fees.cost(p.Gas).GreaterThan(r.View.Wei) {
		return false
	}
	a, err := w.attempt(ctx, r.View, p, fees)
	if err != nil {
		write.LogRetry(ctx, w.core, p.TransactionID, err)
		w.noteSignerFailure(ctx)
		return false
	}
	_, err = w.update(ctx, "hotwallet.replace", func(u *write.Unit, r *record) error {
		stored, err := write.Follow[payout](u, p.ID)
		if err != nil {
			return err
		}
		held := r.slot(s.Nonce)
		if held == nil || held.Payout != p.ID || len(stored.Attempts) != len(p.Attempts) || stored.Cancel != p.Cancel {
			return errSuperseded
		}
		stored.Attempts = append(stored.Attempts, a)
		held.Reserve, r.SignerFailedAt = fees.cost(p.Gas), time.Time{}
		u.Put(stored)
		return nil
	})
	if err == nil {
		p.Attempts = append(p.Attempts, a)
	}
	return err == nil
}
