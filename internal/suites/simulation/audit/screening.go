package audit

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/transaction"
)

// screening: each call to the custodian follows a verdict that allows it, and
// until the custodian accepts, a verdict and a KYC check that are recent enough.
func screening(r *review) {
	for _, t := range r.transactions {
		screened := r.rules.Screener && r.madeInFull(t.CashInID+t.OrderTemplateID)
		for i, mark := range r.books.Marks {
			if mark.What != world.DeliverCalled || mark.Subject != t.ID {
				continue
			}
			before := r.books.Marks[:i]
			approved := before.Has(world.ApprovalSent, t.ID) && r.went(t.ID, onramp.EventTransactionReviewApproved)
			allows := func(marks world.Marks) bool {
				return !screened || marks.Has(world.ScreenerCleared, t.ID) || approved && marks.Has(world.ScreenerHeld, t.ID)
			}
			valid := mark.At.Add(-r.rules.ScreenAgainAfter - 2*r.rules.Skew - world.ProviderTimeout)
			switch recent := before.Since(valid); {
			case !allows(before), r.heldBeforeClearing(t.ID) && !approved:
				r.breach("%s went to the custodian before it was cleared", t.ID)
			case r.rules.ScreenAgainAfter == 0, before.Has(world.DeliveryPending, t.ID), t.CreatedAt.After(valid):
			case !allows(recent):
				r.breach("%s went to the custodian at %v on a screening that was too old", t.ID, mark.At)
			case !approved && !before.Since(valid.Add(-r.rules.ScreenAgainAfter)).Has(world.KYCPassed, t.CustomerID) &&
				t.CreatedAt.Before(valid.Add(-r.rules.ScreenAgainAfter)):
				r.breach("%s went to the custodian at %v with no recent check of KYC", t.ID, mark.At)
			}
		}
	}
}

func (r *review) heldBeforeClearing(id string) bool {
	return slices.ContainsFunc(r.history[id], func(e Event) bool { return e.Name == onramp.EventTransactionUnderReview && !e.Cleared })
}

// approvals: a reason that an operator has approved does not hold the transaction again.
func approvals(r *review) {
	for _, t := range r.transactions {
		reasons := map[string]bool{}
		for _, event := range r.history[t.ID] {
			if event.Name != onramp.EventTransactionUnderReview ||
				event.ReviewCause != transaction.ReviewByScreener && event.ReviewCause != transaction.ReviewByKYC {
				continue
			}
			if reasons[event.Note] {
				r.breach("%s was held twice for %q", t.ID, event.Note)
			}
			reasons[event.Note] = true
		}
	}
}
