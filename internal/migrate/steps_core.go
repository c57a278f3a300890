package migrate

import "github.com/onramp/onramp/internal/kernel"

// coreSteps upgrades events, webhooks and the other records that no one flow owns.
func coreSteps() []Step {
	steps := []Step{{Kind: "subscriber", Open: Selection{All: true}, Upgrade: func(_ *Tx, roster *Record) {
		if roster.Has("declared") {
			roster.Status = "subscribed"
		}
	}}}
	for _, kind := range []string{"cash_in", "order_template", "transaction", "deposit", "card_order", "card_payment"} {
		steps = append(steps, Step{Kind: kind, Upgrade: func(tx *Tx, r *Record) {
			if kernel.NeedsTerm(r.Owner) {
				tx.AddTerms(r, r.Owner)
			}
		}})
	}
	return steps
}
