package audit

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/retail"
)

// overrides: an operator needs the override to apply cash that the store may
// have handed back, or that may be a stranger's for no reason that the deposit shows.
func overrides(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		for _, d := range deposits[p.Slip()] {
			voided, reason := false, ""
			for _, event := range r.history[d.ID] {
				switch event.Name {
				case onramp.EventDepositVoidRefused:
					voided = true
				case onramp.EventDepositUnapplied:
					reason = event.Reason
				case onramp.EventDepositApplied:
					elsewhere := p.Store != p.Ticket.Network && r.went(d.ResourceID, onramp.EventCashInCreated)
					if reason != "" && !event.Override && (voided || elsewhere && reason != string(retail.ReasonWrongLocation)) {
						r.breach("%s was applied with no override, though its payment is %+v", d.ID, *p)
					}
				}
			}
		}
	}
}

// voids: when a till voids cash before the screener has cleared its transaction,
// nothing is sent unless a reviewer has been warned.
func voids(r *review) {
	deposits, marks := r.cashDeposits(), r.books.Marks
	for _, p := range r.books.Payments {
		heard := marks.Index(world.VoidRefused, p.Reference)
		if heard < 0 || p.Shared || !r.rules.Screener {
			continue
		}
		for _, d := range deposits[p.Slip()] {
			id := d.TransactionID
			unscreened := r.madeInFull(d.ResourceID) && !marks[:heard].Has(world.ScreenerCleared, id) && !marks[:heard].Has(world.ApprovalSent, id)
			if unscreened && r.appliedAtTill(d.ID) && !r.went(d.ID, onramp.EventDepositUnapplied) &&
				marks.Has(world.DeliverCalled, id) && !r.transaction(id).VoidRefused {
				r.breach("%s was voided before it was cleared, yet went to the custodian with no warning", id)
			}
		}
	}
}
