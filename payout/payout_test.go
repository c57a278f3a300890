package payout_test

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestATreasuryPayoutTakesTwoPeopleAndItsKeyIsKeptForGood(t *testing.T) {
	e := newEnv(t)
	restored := e.Backup(withPayouts)
	params := payout.TreasuryParams{IdempotencyKey: "sweep-1", Amount: ft.Dec("1000"), Audit: onramp.Audit{Actor: "first", Override: true}}
	for range 2 {
		ft.Equal(t, "one person", ft.Fault(e.Payouts.SendToTreasury(t.Context(), params)), "approval_required")
	}
	params.Audit.Actor = "second"
	id := ft.Must(e.Payouts.SendToTreasury(t.Context(), params))(t).ID
	e.Wait(400 * day)
	ft.Equal(t, "repeated", ft.Must(e.Payouts.SendToTreasury(t.Context(), params))(t).ID, id)
	params.Amount = ft.Dec("5")
	ft.Equal(t, "other input", ft.Fault(e.Payouts.SendToTreasury(t.Context(), params)), "idempotency_key_reused idempotencyKey")
	ft.Equal(t, "books", postings(e, id), []string{"1000.00 usdc treasury:" + sandbox.Treasury + " < custody:polygon"})

	again := sweep(restored, "sweep-1", "5").ID
	restored.Wait(0)
	got := get(restored, again)
	ft.Equal(t, "after a restore", []string{got.Amount.String(), got.Requested.Amount.String(), got.TxHash}, []string{"1000.00", "5.00", get(e, id).TxHash})
}

func TestATreasuryPayoutHasTheKeyOfItsRequestWhoeverAgrees(t *testing.T) {
	send := func(e *ft.Env, actor string) (payout.Payout, error) {
		return e.Payouts.SendToTreasury(t.Context(), payout.TreasuryParams{IdempotencyKey: "of " + actor, Amount: ft.Dec("1000"), Audit: onramp.Audit{Actor: actor}})
	}
	e := newEnv(t)
	ft.Equal(t, "request", ft.Fault(send(e, "ann")), "approval_required")
	restored := e.Backup(withPayouts)
	made := ft.Must(send(e, "bob"))(t)
	ft.Equal(t, "after a restore", ft.Must(send(restored, "cy"))(t).DeliveryKey, made.DeliveryKey)
	for _, actor := range []string{"ann", "bob"} {
		ft.Equal(t, "repeated by "+actor, ft.Must(send(e, actor))(t).ID, made.ID)
	}
}

func TestBadTreasuryInputIsRefusedBeforeAnyoneIsAsked(t *testing.T) {
	e := newEnv(t)
	for want, edit := range map[string]func(*payout.TreasuryParams){
		"idempotencyKey": func(p *payout.TreasuryParams) { p.IdempotencyKey = "" },
		"actor":          func(p *payout.TreasuryParams) { p.Audit.Actor = "" },
		"payee":          func(p *payout.TreasuryParams) { p.Payee = sandbox.Payer },
		"amount":         func(p *payout.TreasuryParams) { p.Amount = ft.Dec("0.0000001") },
	} {
		params := payout.TreasuryParams{IdempotencyKey: "k", Amount: ft.Dec("1"), Audit: ft.Operator()}
		edit(&params)
		ft.Equal(t, "error", ft.Fault(e.Payouts.SendToTreasury(t.Context(), params)), "invalid_argument "+want)
	}
	ft.Equal(t, "requests", waiting(e, onramp.QueueApprovals), nil)
}

func TestAPayoutIsScreenedAndPaused(t *testing.T) {
	e := newEnv(t)
	script(e, sandbox.Treasury, func(c *sandbox.Customer) { c.Review = true })
	first, second := sweep(e, "a", "1").ID, sweep(e, "b", "2").ID
	e.Wait(time.Hour)
	ft.Equal(t, "queues", [][]string{waiting(e, onramp.QueuePayoutReviews), waiting(e, onramp.QueuePayouts)}, [][]string{{first}, {second}})

	ft.Must(e.Core.Pause(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	ft.Must(e.Payouts.Approve(t.Context(), first, ft.Operator()))(t)
	e.Wait(time.Hour)
	ft.Equal(t, "paused", []any{get(e, first).Paused, get(e, first).Deliverer}, []any{true, ""})
	ft.Must(e.Core.Resume(t.Context(), onramp.PauseDeliveries, ft.Operator()))(t)
	e.Wait(0)
	ft.Equal(t, "history", []string{e.Happenings(first), e.Happenings(second)}, []string{"processing underReview reviewApproved completed", "processing underReview"})
}

func TestAPayoutCompletesOnlyWhenTheDelivererSaysWhatItSent(t *testing.T) {
	var sent transaction.Sent
	e := newEnv(t, deliverer(func(transaction.Delivery) transaction.DeliveryResult {
		return transaction.DeliveryResult{Outcome: transaction.Delivered, Sent: sent}
	}).wire)
	id := sweep(e, "a", "100").ID
	e.Wait(0)
	e.Wait(5 * time.Minute)
	ft.Equal(t, "unstated", []any{get(e, id).Status, waiting(e, onramp.QueueFailingProviders)}, []any{payout.StatusProcessing, []string{id}})
	sent = transaction.Sent{Asset: "DAI", Amount: ft.Dec("99")}
	e.Wait(time.Hour)
	ft.Equal(t, "another asset", []any{postings(e, id), waiting(e, onramp.QueueContradictions)},
		[]any{[]string{"99.00 dai treasury:" + sandbox.Treasury + " < custody:polygon"}, []string{id}})
}

func TestAFailedPayoutThatWentOutAfterAllIsBooked(t *testing.T) {
	e := newEnv(t)
	earn(e, wallet, "30")
	script(e, wallet, delivery(sandbox.Refuse))
	e.Instance(withPayouts, deliverer(func(d transaction.Delivery) transaction.DeliveryResult {
		e.Wait(time.Minute) // the lease runs out, and another worker hears Failed
		return transaction.DeliveryResult{Outcome: transaction.Delivered, Sent: transaction.Sent{Amount: d.Amount}}
	}).wire).Wait(day)
	id := to(e, wallet)[0].ID
	ft.Equal(t, "result", []any{e.Happenings(id), account(e, wallet).Owed.String(), waiting(e, onramp.QueueContradictions)},
		[]any{"processing failed contradicted completed", "0.00", []string{id}})
}

func TestRejectingAPayoutNeedsACancelOrTheOverride(t *testing.T) {
	e := newEnv(t, deliverer(func(transaction.Delivery) transaction.DeliveryResult {
		return transaction.DeliveryResult{Outcome: transaction.Pending}
	}).wire)
	asked, queued := sweep(e, "a", "1").ID, sweep(e, "b", "2").ID
	e.Wait(0)
	ft.Must(e.Payouts.Hold(t.Context(), asked, ft.Operator()))(t)
	ft.Equal(t, "refusals", []string{
		ft.Fault(e.Payouts.Reject(t.Context(), asked, overriding)),
		ft.Fault(e.Payouts.Reject(t.Context(), queued, ft.Operator())),
		ft.Fault(e.Payouts.Reject(t.Context(), queued, overriding)),
	}, []string{"outcome_unknown", "override_required override", "<nil>"})
	ft.Equal(t, "allowed", ft.Must(e.Payouts.Allowed(t.Context(), asked))(t), []payout.Action{payout.ActionApprove})
}

// Deliverers remember keys for good, so these must never change.
func TestTheKeysOfPayouts(t *testing.T) {
	e := newEnv(t)
	earn(e, wallet, "30")
	e.Wait(day)
	ft.Equal(t, "keys", []string{to(e, wallet)[0].DeliveryKey, sweep(e, "sweep-1", "1").DeliveryKey}, []string{"out_449Q4EGQQY5ADA1W1T8791XGRW", "out_57W45F18FMACMXSE2ET8BT2VW6"})
}

func TestNewNamesEachBadSetting(t *testing.T) {
	for param, edit := range map[string]func(*sandbox.Wiring){
		"Fees.Asset":          func(w *sandbox.Wiring) { w.Payouts.Fees.Network = "base" },
		"Fees.Minimum":        func(w *sandbox.Wiring) { w.Payouts.Fees.Minimum = decimal.Zero },
		"Fees.Every":          func(w *sandbox.Wiring) { w.Payouts.Fees.Every = time.Second },
		"Treasury[0].Address": func(w *sandbox.Wiring) { w.Payouts.Treasury[0].Address = w.Payouts.Treasury[0].Asset.Contract },
		"Treasury[0].Asset": func(w *sandbox.Wiring) {
			w.Payouts.Fees, w.Transactions.Routes = nil, []transaction.Route{{Deliverer: w.Transactions.Deliverer, Name: "eth", Network: "ethereum"}}
			w.Transactions.Deliverer = nil
		},
	} {
		config := sandbox.Config{Customize: func(w *sandbox.Wiring) { withPayouts(w); edit(w) }}
		ft.Equal(t, "error", ft.Fault(sandbox.New(config)), "invalid_argument "+param)
	}
}
