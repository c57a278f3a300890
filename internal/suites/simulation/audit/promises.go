package audit

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
)

// promises: an authorization is honoured while its hold lasts, and cash that
// comes before its code's quarantine ends is never credited to a stranger.
func promises(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		if p.Voided || p.Shared || !p.TakenAt.IsZero() || p.ReportedAt.IsZero() {
			continue
		}
		held := p.ReportedAt.Sub(p.BeganAt) < r.rules.HoldLifetime-2*r.rules.Skew
		reserved := p.Code == p.Ticket.Code && p.ReportedAt.Before(p.Ticket.ExpiresAt.Add(r.rules.Quarantine()-r.rules.Skew))
		for _, d := range deposits[p.Slip()] {
			if p.Promised && held && !r.appliedAtTill(d.ID) {
				r.breach("%s was authorized, and its cash came in time, yet it was not applied", d.ID)
			}
			if reserved && (d.ResourceID != p.Ticket.Resource || d.CustomerID != p.Ticket.Customer) {
				r.breach("%s is linked to %q, but its cash was paid for %+v", d.ID, d.ResourceID, p.Ticket)
			}
		}
	}
}

// strangers: cash belongs to no resource, unless an operator says so, if its checked
// code was mistyped, or if it was taken days before its code was issued.
func strangers(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		mistyped := r.rules.CheckedCodes && p.Code != p.Ticket.Code
		for _, d := range deposits[p.Slip()] {
			late := !p.TakenAt.IsZero() && !r.went(d.ID, onramp.EventDepositAuthorized)
			if (mistyped || late) && d.ResourceID != "" && (r.appliedAtTill(d.ID) || d.Status != retail.StatusApplied) {
				r.breach("%s is linked to %s, though its payment is %+v", d.ID, d.ResourceID, *p)
			}
		}
	}
}

// outages: cash that is reported while a provider is down is on record at once,
// and its code's expiry is judged as of then.
func outages(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		if p.KeptAt.IsZero() || p.Shared {
			continue
		}
		latest, found := p.KeptAt.Add(r.rules.Skew), deposits[p.Slip()]
		if len(found) == 0 || found[0].ReceivedAt.After(latest) {
			r.breach("the cash of %+v was not recorded when it was first reported", *p)
		} else if found[0].Reason == retail.ReasonCodeExpired && p.Code == p.Ticket.Code && latest.Before(p.Ticket.ExpiresAt) {
			r.breach("%s came before its code expired, yet is %s", found[0].ID, found[0].Reason)
		}
	}
}
