package audit

import "github.com/onramp/onramp/internal/suites/simulation/world"

// promises: an authorization is honoured while its hold lasts, and cash that
// comes before its code's quarantine ends is never credited to a stranger.
func promises(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		if p.Muddled || p.ReportedAt.IsZero() {
			continue
		}
		held := p.ReportedAt.Sub(p.BeganAt) < r.rules.HoldLifetime-2*r.rules.Skew
		reserved := p.ReportedAt.Before(p.Ticket.ExpiresAt.Add(world.Quarantine - r.rules.Skew))
		for _, d := range deposits[slipOf(p)] {
			if p.Promised && held && !r.appliedAtTill(d.ID) {
				r.breach("%s was authorized, and its cash came in time, yet it was not applied", d.ID)
			}
			if reserved && (d.ResourceID != p.Ticket.Resource || d.CustomerID != p.Ticket.Customer) {
				r.breach("%s is linked to %q, but its cash was paid for %+v", d.ID, d.ResourceID, p.Ticket)
			}
		}
	}
}
