package console

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/payout"
)

func (v *visit) payoutActions(p payout.Payout) ([]action, error) {
	allowed, err := v.Payouts.Allowed(v.ctx, p.ID)
	allows := func(a payout.Action) bool { return slices.Contains(allowed, a) }
	transfer := transferOf(p)
	return []action{{
		Action: staff.ApprovePayout(), tone: webui.Primary, allowed: allows(payout.ActionApprove), queue: onramp.QueuePayoutReviews,
		consequence: "Sends " + transfer + ".", advice: "Crypto that has been sent cannot be taken back.",
		done: "The review is approved.", run: with(v, v.Payouts.Approve, p.ID),
	}, {
		Action: staff.RejectPayout(), tone: webui.Danger, allowed: allows(payout.ActionReject), queue: onramp.QueuePayoutReviews,
		consequence: "Cancels the transfer of " + transfer + " for good. Whatever is owed stays owed.",
		done:        "The payout is rejected.", run: with(v, v.Payouts.Reject, p.ID),
	}, retrying(transfer, p.Paused, action{
		Action: staff.RetryPayout(), allowed: allows(payout.ActionRetry), queue: onramp.QueueFailingProviders, run: with(v, v.Payouts.Retry, p.ID),
	}), {
		Action: staff.HoldPayout(), allowed: allows(payout.ActionHold),
		consequence: "Holds back " + transfer + " until the review ends.", advice: "A transfer that is already under way may still complete.",
		done: "The payout is under review.", run: with(v, v.Payouts.Hold, p.ID),
	}, reassigning(transfer, p.Deliverer, action{
		Action: staff.ReassignPayout(), allowed: allows(payout.ActionReassign), run: with(v, v.Payouts.Reassign, p.ID),
	}), {
		Action: staff.DismissPayout(), allowed: allows(payout.ActionDismiss), queue: onramp.QueueFailedPayouts,
		consequence: "Takes this payout out of the queues. No money moves.", done: "The payout is dismissed.", run: with(v, v.Payouts.Dismiss, p.ID),
	}}, err
}

// treasuryChoice is how a form names one of the host's addresses.
func treasuryChoice(asset, chain, address string) string {
	return strings.ToLower(asset + " " + chain + " " + address)
}

func (v *visit) previewTreasury(a *action) error {
	to := webui.Field{Name: "treasury", Label: "Send to", Value: v.param("treasury")}
	var chosen *payout.Treasury
	for _, t := range v.Payouts.Treasuries() {
		choice := treasuryChoice(t.Asset.Code, t.Asset.Network, t.Address)
		to.Options = append(to.Options, webui.Option{Value: choice, Label: fmt.Sprintf("%s on %s, %s", webui.Ticker(t.Asset.Code), t.Asset.Network, webui.Shorten(t.Address))})
		if choice == to.Value {
			chosen = &t
		}
	}
	a.preview, a.choices = "Show the transfer", []webui.Field{to, {Kind: webui.Decimal, Name: "amount", Label: "Amount", Value: v.param("amount"), Required: true}}
	a.advice = "This takes two people, and crypto that has been sent cannot be taken back."
	// The form carries its own key, so sending it twice makes one payout.
	a.hidden = map[string]string{"key": cmp.Or(v.param("key"), rand.Text())}
	if chosen == nil {
		return nil
	}
	amount, err := webui.ParseMoney(v.param("amount"), chosen.Asset.Code)
	if err != nil {
		return err
	}
	a.consequence = fmt.Sprintf("Sends %s to %s.", webui.Money(amount, chosen.Asset.Code), webui.Shorten(chosen.Address))
	a.particulars = []webui.Fact{fact("Address", webui.Code(chosen.Address).With("On "+chosen.Asset.Network))}
	var made payout.Payout
	a.run = func(audit onramp.Audit) (err error) {
		made, err = v.Payouts.SendToTreasury(v.ctx, payout.TreasuryParams{
			IdempotencyKey: v.param("key"), Payee: chosen.Address, Asset: chosen.Asset.Code, Network: chosen.Asset.Network, Amount: amount, Audit: audit,
		})
		return err
	}
	a.outcome = func() webui.Notice {
		return webui.Notice{
			Title: "Done.", Text: "The payout of " + transferOf(made) + " is made.",
			Link: webui.Link{Label: "See the payout", Href: v.hrefOf(onramp.ResourcePayout, made.ID)},
		}
	}
	return nil
}
