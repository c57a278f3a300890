package audit

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/transaction"
)

// deliveries: the custodian sent the right amount to the right wallet for each
// completed transaction, and nothing for one that is refunded or unscreened.
func deliveries(r *review) {
	for key, delivery := range r.books.Deliveries {
		if r.status[key] == "" {
			r.breach("%+v belongs to no transaction", delivery)
		}
	}
	for _, t := range r.transactions {
		delivery, asked := r.books.Deliveries[t.ID]
		sent := delivery.Outcome == transaction.Delivered
		switch {
		case t.Status == transaction.StatusCompleted && !sent:
			r.breach("%s is completed, but nothing was sent", t.ID)
		case t.Status == transaction.StatusFailed && sent:
			r.breach("%s is both delivered and refunded", t.ID)
		case t.Status == transaction.StatusFailed && !asked && !r.went(t.ID, onramp.EventTransactionUnderReview):
			r.breach("%s has failed, but nobody refused it", t.ID)
		case !asked:
		case r.rules.Screener && !r.vetted(delivery):
			r.breach("%s went to the custodian before it was cleared, or was held afterwards", t.ID)
		case delivery.Address != world.Address(t.CustomerID) || !slices.ContainsFunc(world.Rates(), t.Rates.ExchangeRate.Equal) ||
			!delivery.Amount.Equal(world.Cents(splitOf(t).net).Mul(t.Rates.ExchangeRate.Decimal).Truncate(6)):
			r.breach("%+v is not what %s of %s buys at %s", delivery, t.Source.AmountGross, t.CustomerID, t.Rates.ExchangeRate)
		}
	}
	for _, t := range r.templates {
		outcome := r.books.Initiations[t.ID].Outcome
		if t.Status == ordertemplate.StatusRejected && outcome != ordertemplate.Refused ||
			t.Status == ordertemplate.StatusCompleted && r.rules.Initiator && (outcome == "" || outcome == ordertemplate.Refused) {
			r.breach("%s is %s, but the initiator's books say %q", t.ID, t.Status, outcome)
		}
	}
}

// vetted reports whether a delivery was allowed before it was first asked for.
func (r *review) vetted(d world.Delivery) bool {
	if r.went(d.Key, onramp.EventTransactionUnderReview) {
		return d.Approved && r.went(d.Key, onramp.EventTransactionReviewApproved)
	}
	return d.Cleared
}

// split is a transaction's gross as the world's terms divide it, in cents.
type split struct{ gross, developer, oms, net int64 }

func splitOf(t transaction.Transaction) split {
	gross := cents(t.Source.AmountGross.Decimal)
	s := split{gross: gross, developer: (gross*world.DeveloperPercent + 50) / 100, oms: (gross*world.OMSPercent+50)/100 + world.OMSFixedCents}
	if s.net = gross - s.developer - s.oms - world.GasCents; t.SponsorGas {
		s.net, s.developer = s.net+world.GasCents, s.developer-world.GasCents
	}
	return s
}
