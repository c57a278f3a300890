package audit

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
)

// CheckTemplates checks one customer's template limit alone, which is cheap
// enough to do after every commit that could break it.
func (a *Auditor) CheckTemplates(ctx context.Context, customerID string) error {
	created, err1 := collect(a.host.Templates.All(ctx, ordertemplate.ListParams{CustomerID: customerID, Status: ordertemplate.StatusCreated}))
	updated, err2 := collect(a.host.Templates.All(ctx, ordertemplate.ListParams{CustomerID: customerID, Status: ordertemplate.StatusUpdated}))
	r := review{rules: a.rules, invariant: "template limit"}
	r.templateLimit(append(created, updated...))
	return errors.Join(append(r.breaches, err1, err2)...)
}

func (r *review) templateLimit(templates []ordertemplate.Template) {
	active := map[[2]string]int{}
	for _, t := range templates {
		if t.Status != ordertemplate.StatusCreated && t.Status != ordertemplate.StatusUpdated {
			continue
		}
		owner := [2]string{t.CustomerID, t.RetailNetwork}
		if active[owner]++; active[owner] > r.rules.ActiveTemplates {
			r.breach("%v has %d active templates", owner, active[owner])
		}
	}
}

// rollingLimit: payments that began and ended within one span, by the tills'
// own clocks, do not add up to more than the limit.
func rollingLimit(r *review) {
	if r.rules.LimitCents == 0 {
		return
	}
	approved, deposits := map[[2]string][]*world.Payment{}, r.cashDeposits()
	for _, p := range r.books.Payments {
		for _, d := range deposits[slipOf(p)] {
			if owner := [2]string{d.CustomerID, d.Network}; r.counts(d) && !p.ReportedAt.IsZero() {
				approved[owner] = append(approved[owner], p)
			}
		}
	}
	for owner, payments := range approved {
		for _, first := range payments {
			var total int64
			for _, p := range payments {
				if !p.BeganAt.Before(first.BeganAt) && p.ReportedAt.Sub(first.BeganAt) < world.LimitPer-2*r.rules.Skew {
					total += p.Cents
				}
			}
			if total > r.rules.LimitCents {
				r.breach("%v paid %d cents in the span from %v", owner, total, first.BeganAt)
			}
		}
	}
}

// counts leaves out cash that an operator applied, which may exceed the limit.
func (r *review) counts(d retail.Deposit) bool {
	return d.Status == retail.StatusApplied && !r.went(d.ID, onramp.EventDepositUnapplied)
}
