package audit

import (
	"context"
	"errors"
	"slices"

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

// rollingLimits: payments that began and ended within one span, by the tills' own
// clocks, do not add up to more than the network's limit or the customer's.
func rollingLimits(r *review) {
	type owner struct {
		customer, network string
		currency          onramp.Currency
	}
	type approval struct {
		*world.Payment
		// strict is false where a process with a shorter span may have approved it.
		strict bool
	}
	approved, deposits := map[owner][]approval{}, r.cashDeposits()
	for _, p := range r.books.Payments {
		for _, d := range deposits[p.Slip()] {
			if r.counts(d) && !p.ReportedAt.IsZero() {
				network, customer := owner{customer: d.CustomerID, network: d.Network}, owner{customer: d.CustomerID, currency: world.CurrencyOf(d.Network)}
				approved[network] = append(approved[network], approval{p, !r.rules.Uneven || r.approvedInFull(d.ID)})
				approved[customer] = append(approved[customer], approval{p, true})
			}
		}
	}
	span := world.LimitPer - 2*r.rules.Skew
	for who, payments := range approved {
		limit := r.rules.LimitCents
		if who.network == "" {
			limit = r.rules.CustomerLimitCents
		}
		for _, one := range payments {
			from, upTo := int64(0), one.Cents // the spans that start and end with this payment
			for _, p := range payments {
				if p.strict && !p.BeganAt.Before(one.BeganAt) && p.ReportedAt.Sub(one.BeganAt) < span {
					from += p.Cents
				}
				if one.strict && p.ReportedAt.Before(one.BeganAt) && one.ReportedAt.Sub(p.BeganAt) < span {
					upTo += p.Cents
				}
			}
			if total := max(from, upTo); limit > 0 && total > limit && one.strict {
				r.breach("%+v paid %d cents in a span around %v", who, total, one.BeganAt)
			}
		}
	}
}

func (r *review) approvedInFull(depositID string) bool {
	return !slices.ContainsFunc(r.history[depositID], func(e Event) bool {
		return (e.Name == onramp.EventDepositAuthorized || e.Name == onramp.EventDepositApplied) && e.Actor != world.FullActor
	})
}

// counts leaves out cash that an operator applied, which may exceed the limit.
func (r *review) counts(d retail.Deposit) bool {
	return d.Status == retail.StatusApplied && !r.went(d.ID, onramp.EventDepositUnapplied)
}
