package audit

import (
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// overrides: an operator needs the override to apply or return cash that the shop may
// have handed back. So they do to apply cash whose code was cancelled, or that may be a
// stranger's, passes a limit or is declined, unless the deposit's reason shows that.
func overrides(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		for _, d := range deposits[p.Slip()] {
			voided, reversed, reason := false, false, retail.Reason("")
			for _, event := range r.history[d.ID] {
				switch event.Name {
				case onramp.EventDepositVoidRefused:
					voided = true
				case onramp.EventDepositReversed, onramp.EventDepositReinstated:
					reversed = event.Name == onramp.EventDepositReversed
				case onramp.EventDepositUnapplied:
					reason = retail.Reason(event.Reason)
				case onramp.EventDepositReturned:
					if !event.Override && (voided || reversed || reason == retail.ReasonVoided) {
						r.breach("%s was returned with no override, though the shop may have handed it back", d.ID)
					}
				case onramp.EventDepositApplied:
					if reason != "" && !event.Override && (voided || reversed || r.risky(p, d, reason)) {
						r.breach("%s was applied with no override, though it was %s and its payment is %+v", d.ID, reason, *p)
					}
				}
			}
		}
	}
}

func (r *review) risky(p *world.Payment, d retail.Deposit, reason retail.Reason) bool {
	above := func(limit int64) bool { return limit > 0 && p.Cents > limit }
	elsewhere := p.Store != p.Ticket.Network && r.went(d.ResourceID, onramp.EventCashInCreated)
	overLimit := above(r.rules.CustomerLimitCents) || above(r.rules.LimitCents) && !r.rules.Uneven
	return reason == retail.ReasonCodeCancelled ||
		elsewhere && reason != retail.ReasonWrongLocation ||
		overLimit && reason != retail.ReasonLimitExceeded ||
		r.rules.Policy && p.Cents == world.DeclinedCents && reason != retail.ReasonDeclined
}

// twoPeople: nobody applies or returns a large sum alone.
func twoPeople(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		for _, d := range deposits[p.Slip()] {
			for _, event := range r.history[d.ID] {
				settles := event.Name == onramp.EventDepositApplied || event.Name == onramp.EventDepositReturned
				if settles && p.Cents > world.AloneCents && (event.RequestedBy == "" || event.RequestedBy == event.Actor) {
					r.breach("%s has %s by %s alone", d.ID, event.Name, event.Actor)
				}
			}
		}
	}
}

// returns: cash is handed back only once the custodian has cancelled its key, or
// with the override if it cannot.
func returns(r *review) {
	for _, d := range r.deposits {
		if d.Status != retail.StatusReturned {
			continue
		}
		key := paymentKey(d)
		overridden := slices.ContainsFunc(r.history[d.ID], func(e Event) bool { return e.Name == onramp.EventDepositReturned && e.Override })
		if r.books.Deliveries[key].Outcome != transaction.Failed && (r.rules.Cancels || !overridden) {
			r.breach("%s was returned, yet its key %s can still buy crypto", d.ID, key)
		}
	}
}

// paymentKey is written apart from the library's, since it must never change.
func paymentKey(d retail.Deposit) string {
	return ids.Prefix("pay_").Derive(d.Network, d.Reference, strings.ReplaceAll(d.Code, " ", ""), number.Format(d.Amount.Decimal, 2))
}

// lateVoids: a purchase that went through in spite of a void was approved by
// someone who knew of the void, or is put before an operator.
func lateVoids(r *review) {
	for _, d := range r.deposits {
		voided := false
		for _, event := range r.history[d.ID] { // an operator who applies voided cash has decided
			voided = event.Name == onramp.EventDepositVoidRefused || voided && event.Name != onramp.EventDepositApplied
		}
		status, own := r.status[d.TransactionID]
		if !voided || d.TransactionID == "" || own && status != string(transaction.StatusCompleted) {
			continue
		}
		approved := slices.ContainsFunc(r.history[d.TransactionID], func(e Event) bool {
			t, err := onramp.EventData[transaction.Transaction](e.Event)
			return !r.failed(err) && e.Name == onramp.EventTransactionReviewApproved && t.VoidRefused
		})
		if !approved && !d.VoidedPurchase && !r.went(d.ID, onramp.EventDepositVoidResolved) {
			r.breach("%s was voided and bought %s all the same, yet waits for nobody", d.ID, d.TransactionID)
		}
	}
}

// authorizedCustomers: cash that an authorization covered is delivered only after
// a later look at its customer, or a reviewer's approval.
func authorizedCustomers(r *review) {
	deposits, marks := r.cashDeposits(), r.books.Marks
	for _, p := range r.books.Payments {
		for _, d := range deposits[p.Slip()] {
			heard, called := marks.Index(world.Authorized, p.Reference), marks.Index(world.DeliverCalled, d.TransactionID)
			if p.Shared || heard < 0 || called < heard || r.went(d.ID, onramp.EventDepositUnapplied) {
				continue
			}
			if marks[heard].At.Sub(p.BeganAt) >= r.rules.HoldLifetime {
				continue // the reply took so long that the cash, with its own look, may have overtaken it
			}
			if since := marks[heard:called]; !since.Has(world.KYCPassed, d.CustomerID) && !since.Has(world.ApprovalSent, d.TransactionID) {
				r.breach("%s went to the custodian with no check of KYC since its authorization", d.TransactionID)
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
