package hotwallet_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// payAndForget pays delivery 1, and restores a backup from before that.
func (r *rig) payAndForget() {
	restore := r.backup()
	flowtest.Must(r.Wallet.Deliver(r.ctx, delivery(1)))(r.t)
	r.finalize()
	restore()
}

func TestAKeyThatComesBackWithOtherTermsSaysWhatWasPaid(t *testing.T) {
	paid := " paid 100.01 usdc to " + wallethost.Recipient(1)
	byID := func(id string) func(*transaction.Delivery) {
		return func(d *transaction.Delivery) { d.Destination.Wallet = onramp.Wallet{ID: id} }
	}
	terms := map[string]struct {
		edit func(*transaction.Delivery)
		// says follows the hash in the reference, or in the reason for a review.
		want, says string
	}{
		"the same":             {func(*transaction.Delivery) {}, "delivered", ""},
		"another price":        {func(d *transaction.Delivery) { d.Amount = flowtest.Dec("99.00") }, "delivered", paid},
		"another address":      {func(d *transaction.Delivery) { d.Destination = wallethost.Destination(2) }, "needs_review", paid},
		"the address's id":     {byID("wlt_1"), "delivered", ""},
		"another address's id": {byID("wlt_2"), "needs_review", paid},
	}
	// Each history ends with the first call that finds the forgotten transfer adopted.
	histories := map[string]func(*rig, transaction.Delivery) (transaction.DeliveryResult, error){
		"adopted before the call": func(r *rig, d transaction.Delivery) (transaction.DeliveryResult, error) {
			r.payAndForget()
			r.wait(poll)
			return r.Wallet.Deliver(r.ctx, d)
		},
		"adopted during the call": func(r *rig, d transaction.Delivery) (transaction.DeliveryResult, error) {
			r.payAndForget()
			r.on("eth_getBalance", func(q request) (any, error) {
				r.node = nil
				r.wait(poll)
				return r.answer(q)
			})
			return r.Wallet.Deliver(r.ctx, d)
		},
		"adopted after a second transfer was signed": func(r *rig, d transaction.Delivery) (transaction.DeliveryResult, error) {
			past := r.chain.View(0)
			r.payAndForget()
			r.lag(past)
			flowtest.Equal(r.t, "the forgotten nonce", said(r.Wallet.Deliver(r.ctx, delivery(3))), "pending")
			flowtest.Equal(r.t, "the next nonce", said(r.Wallet.Deliver(r.ctx, d)), "pending")
			r.node = nil
			r.chain.Drop()
			r.run(2 * time.Minute)
			return r.Wallet.Deliver(r.ctx, d)
		},
	}
	for when, history := range histories {
		for name, c := range terms {
			t.Run(when+"/"+name, func(t *testing.T) {
				r := newRig(t, func(c *config) {
					c.Wallet.Resolver = resolver{"wlt_1": wallethost.Recipient(1), "wlt_2": wallethost.Recipient(2)}
				})
				d := delivery(1)
				c.edit(&d)
				result := flowtest.Must(history(r, d))(t)
				flowtest.Equal(t, "outcome", said(result, nil), c.want)
				if c.want == "delivered" {
					flowtest.Equal(t, "sent", result.Sent, transaction.Sent{Asset: "usdc", Network: "polygon", Amount: wallethost.Amount(1)})
				}
				says := r.signed()[0].Hash + c.says
				if c.want == "needs_review" {
					says = "This cash has already paid another address: " + says
				}
				flowtest.Equal(t, "text", result.Reference+result.Failure.Message, says)
				tokens := r.chain.State().Tokens
				flowtest.Equal(t, "tokens", []int64{tokens[wallethost.Recipient(1)], tokens[wallethost.Recipient(2)]}, []int64{100_010_000, 0})
			})
		}
	}
}

func TestOnlyAnApprovalCompletesAPurchaseThatPaidAnotherAddress(t *testing.T) {
	for name, mishap := range map[string]func(*rig){
		"nothing goes wrong": (*rig).finalize,
		"the review is not stored at first": func(r *rig) {
			r.commit = func(writes []store.Write, commit func() error) error {
				if slices.ContainsFunc(writes, func(w store.Write) bool { return w.Kind == kernel.KindEvent && w.Owner == r.ids[1] }) {
					return errors.New("connection reset")
				}
				return commit()
			}
			r.finalize()
			r.commit = nil
		},
		"another review was approved": func(r *rig) {
			flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[1], flowtest.Operator()))(r.t)
			r.finalize()
			flowtest.Must(r.Transactions.Approve(r.ctx, r.ids[1], flowtest.Operator()))(r.t)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.take(1)
			d := delivery(1)
			d.Key, d.TransactionID = r.transaction(1).DeliveryKey, r.ids[1]
			earlier := d
			earlier.Destination = wallethost.Destination(2)
			flowtest.Must(r.Wallet.Deliver(r.ctx, earlier))(t)
			r.wait(0)

			mishap(r)
			r.wait(time.Hour)
			r.expect("underReview", 0, 1)
			flowtest.Equal(t, "a call that was under way", said(r.Wallet.Deliver(r.ctx, d)), "needs_review")
			flowtest.Must(r.Transactions.Approve(r.ctx, r.ids[1], flowtest.Operator()))(t)
			r.wait(0)
			r.expect("completed", 0, 1)
		})
	}
}

func TestAWalletIDThatChangesAfterItsTransferIsNotQuestioned(t *testing.T) {
	ids := resolver{"wlt_1": wallethost.Recipient(1)}
	r := newRig(t, func(c *config) { c.Wallet.Resolver = ids })
	d := delivery(1)
	d.Destination.Wallet = onramp.Wallet{ID: "wlt_1"}
	flowtest.Must(r.Wallet.Deliver(r.ctx, d))(t)
	ids["wlt_1"] = wallethost.Recipient(2)
	r.finalize()
	flowtest.Equal(t, "outcome", said(r.Wallet.Deliver(r.ctx, d)), "delivered")
}

func TestASecondTransferOnOtherTermsIsReportedAsPaidTwice(t *testing.T) {
	r := newRig(t)
	past := r.chain.View(0)
	r.payAndForget()
	r.lag(past)
	redirected := delivery(1)
	redirected.Destination = wallethost.Destination(2)
	flowtest.Must(r.Wallet.Deliver(r.ctx, delivery(3)))(t)
	flowtest.Must(r.Wallet.Deliver(r.ctx, redirected))(t)
	r.node = nil
	r.chain.Drop()
	r.wait(poll)
	r.wait(time.Minute) // the first transfer is adopted, and then the second beats its cancel
	r.chain.Inject(r.signed()[2])
	r.finalize()
	unknown := r.status().UnknownTransactions
	flowtest.Equal(t, "unknown", len(unknown), 1)
	flowtest.Equal(t, "detail", unknown[0].Detail, "This transfer paid a delivery that had already been paid, or had been reported as failed")
}

func TestAnApprovalCompletesAPayoutThatPaidAnotherAddress(t *testing.T) {
	r := newRig(t)
	treasury := payout.Treasury{Asset: pricing.USDCOnPolygon(), Address: wallethost.Recipient(1)}
	payouts := flowtest.Must(payout.New(r.Core, payout.Config{Treasury: []payout.Treasury{treasury}}))(t)
	params := payout.TreasuryParams{IdempotencyKey: "sweep", Amount: wallethost.Amount(1), Audit: onramp.Audit{Actor: "first"}}
	flowtest.Equal(t, "one person", flowtest.Fault(payouts.SendToTreasury(r.ctx, params)), "approval_required")
	params.Audit.Actor = "second"
	p := flowtest.Must(payouts.SendToTreasury(r.ctx, params))(t)
	earlier := delivery(2)
	earlier.Key = p.DeliveryKey
	flowtest.Must(r.Wallet.Deliver(r.ctx, earlier))(t)
	r.wait(0)
	r.finalize()
	r.wait(time.Hour)

	flowtest.Must(payouts.Approve(r.ctx, p.ID, flowtest.Operator()))(t)
	r.wait(0)
	flowtest.Equal(t, "status", flowtest.Must(payouts.Get(r.ctx, p.ID))(t).Status, payout.StatusCompleted)
}
