package world

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
)

// The payees that are the host's own.
const (
	FeeWallet = "wlt_fees"
	Treasury  = "0x7777777777777777777777777777777777777777"
)

func payoutConfig(pricer *pricing.Pricer) payout.Config {
	return payout.Config{
		Fees:     &payout.Fees{Pricer: pricer, Asset: "usdc", Network: "polygon", Minimum: Cents(70), Every: time.Minute},
		Treasury: []payout.Treasury{{Asset: pricing.USDCOnPolygon(), Address: Treasury}},
	}
}

// payable directs fees to the fee wallet, if the world has payouts.
func (w *World) payable(rules []fees.Rule) []fees.Rule {
	for i := range rules {
		if w.Rules.Payouts {
			rules[i].Wallet = FeeWallet
		}
	}
	return rules
}

var errLacksPayouts = &onramp.Error{Code: onramp.ErrNotFound, Message: "this host has no payouts"}

func callPayouts[T any](ctx context.Context, w *World, name, subject string, do func(context.Context, *payout.Service) (T, error)) (T, error) {
	return call(ctx, w, "payout."+name, subject, func(ctx context.Context, h *Host) (none T, err error) {
		if h.Payouts == nil {
			return none, errLacksPayouts
		}
		return do(ctx, h.Payouts)
	})
}

// workPayouts is an operator's turn with the money that goes out.
func (w *World) workPayouts(ctx context.Context) {
	switch w.weighted(1, 3, 3, 1) {
	case 0:
		key := w.newKey()
		w.mark(SweepAsked, key)
		w.sweep(ctx, key)
	case 1:
		w.sendCardMoney(ctx, 3)
	case 2:
		for _, p := range w.openPayouts(ctx, 2) {
			w.decidePayout(ctx, pick(w.rand, payout.ActionHold, payout.ActionApprove, payout.ActionApprove, payout.ActionReject, payout.ActionRetry), p.ID)
		}
	default:
		w.decideOpenings(ctx)
	}
}

// sweep has an operator ask twice, and then two colleagues, all under one key.
func (w *World) sweep(ctx context.Context, key string) {
	params := payout.TreasuryParams{IdempotencyKey: key, Amount: Cents(1 + w.rand.Int64N(1000_00))}
	for _, actor := range []string{"operator", "operator", "colleague", "manager"} {
		params := params
		params.Audit = onramp.Audit{Actor: actor}
		_, _ = callPayouts(ctx, w, "SendToTreasury", key, func(ctx context.Context, s *payout.Service) (payout.Payout, error) {
			return s.SendToTreasury(ctx, params)
		})
	}
}

func (w *World) sendCardMoney(ctx context.Context, limit int) {
	for _, p := range w.cardPayments(ctx, limit) {
		if params := (cardorder.ReturnPaymentParams{Send: true, Audit: operator()}); p.Owed.IsPositive() {
			w.askPayment(ctx, "ReturnPayment", p, func(ctx context.Context, s *cardorder.Service) (cardorder.CardPayment, error) {
				return s.ReturnPayment(ctx, p.ID, params)
			})
		}
	}
}

func (w *World) openPayouts(ctx context.Context, limit int) []payout.Payout {
	page, _ := callPayouts(ctx, w, "List", "", func(ctx context.Context, s *payout.Service) (onramp.Page[payout.Payout], error) {
		return s.List(ctx, payout.ListParams{Status: payout.StatusProcessing, Paging: onramp.Paging{Limit: limit}})
	})
	return page.Data
}

func (w *World) decidePayout(ctx context.Context, action payout.Action, id string) {
	if action == payout.ActionApprove {
		w.mark(ApprovalSent, id)
	}
	audit := onramp.Audit{Actor: "operator", Override: !w.Rules.Cancels}
	_, _ = callPayouts(ctx, w, string(action), id, func(ctx context.Context, s *payout.Service) (payout.Payout, error) {
		return map[payout.Action]func(context.Context, string, onramp.Audit) (payout.Payout, error){
			payout.ActionHold: s.Hold, payout.ActionApprove: s.Approve, payout.ActionReject: s.Reject, payout.ActionRetry: s.Retry,
		}[action](ctx, id, audit)
	})
}

func (w *World) approvePayouts(ctx context.Context) {
	if !w.Rules.Payouts {
		return
	}
	for _, p := range w.openPayouts(ctx, 100) {
		if p.SubStatus == payout.SubStatusUnderReview {
			w.decidePayout(ctx, payout.ActionApprove, p.ID)
		}
	}
}

func (w *World) decideOpenings(ctx context.Context) {
	page, _ := callPayouts(ctx, w, "FeeAccounts", "", func(ctx context.Context, s *payout.Service) (onramp.Page[payout.FeeAccount], error) {
		return s.FeeAccounts(ctx, onramp.Paging{})
	})
	for _, a := range page.Data {
		decide := pick(w.rand, (*payout.Service).PayOpening, (*payout.Service).PayOpening, (*payout.Service).ClearOpening)
		_, _ = callPayouts(ctx, w, "decide opening", a.ID, func(ctx context.Context, s *payout.Service) (payout.FeeAccount, error) {
			return decide(s, ctx, a.ID, operator())
		})
	}
}

// redoPayouts asks again, after a restore, for every payout that could have been lost.
func (w *World) redoPayouts(ctx context.Context) (err error) {
	if !w.Rules.Payouts {
		return nil
	}
	w.settling = true // so that the payouts get through
	for _, mark := range w.Books.Marks {
		if mark.What == SweepAsked {
			w.sweep(ctx, mark.Subject)
		}
	}
	for range 4 {
		w.sendCardMoney(ctx, 100)
		w.decideOpenings(ctx)
		err = errors.Join(err, w.passDay(ctx))
	}
	return err
}
