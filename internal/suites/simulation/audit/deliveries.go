package audit

import (
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// deliveries: the custodian sent the right amount to the right wallet for each
// completed transaction, and nothing for one that is refunded or frozen.
func deliveries(r *review) {
	owners := map[string]string{}
	for _, t := range r.transactions {
		if other, twice := owners[t.DeliveryKey]; twice {
			r.breach("%s and %s have one key", t.ID, other)
		}
		owners[t.DeliveryKey] = t.ID
		delivery, asked := r.books.Deliveries[t.DeliveryKey]
		switch sent := delivery.Outcome == transaction.Delivered; {
		case t.Status == transaction.StatusCompleted && !sent && !delivery.Lies:
			r.breach("%s is completed, but nothing was sent", t.ID)
		case t.Status == transaction.StatusFailed && sent:
			r.breach("%s is both delivered and refunded", t.ID)
		case sent && r.went(t.ID, onramp.EventTransactionFrozen) && (t.Frozen || r.frozenOnceAsked(t.ID)):
			r.breach("%s was frozen, though its crypto was sent or still could be", t.ID)
		case t.Status == transaction.StatusFailed && !asked && !r.went(t.ID, onramp.EventTransactionUnderReview):
			r.breach("%s has failed, but nobody refused it", t.ID)
		case !sent:
		case delivery.Address != world.Address(t.CustomerID) || !slices.ContainsFunc(world.Rates(currencyOf(t)), t.Rates.ExchangeRate.Equal) ||
			!delivery.Amount.Equal(world.Money(currencyOf(t), splitOf(t).net).Mul(t.Rates.ExchangeRate.Decimal).Truncate(6)):
			r.breach("%+v is not what %s of %s buys at %s", delivery, t.Source.AmountGross, t.CustomerID, t.Rates.ExchangeRate)
		}
	}
	for _, d := range r.deposits {
		if d.Returning || d.Status == retail.StatusReturned {
			owners[paymentKey(d)] = d.ID
		}
	}
	for _, p := range r.payouts {
		owners[p.DeliveryKey] = p.ID
	}
	for key, delivery := range r.books.Deliveries {
		if owners[key] == "" {
			r.breach("%+v belongs to no transaction, and to no return", delivery)
		}
	}
}

func (r *review) frozenOnceAsked(id string) bool {
	return slices.ContainsFunc(r.history[id], func(e Event) bool { return e.Name == onramp.EventTransactionFrozen && e.Asked })
}

// oneDeliverer: two deliverers are asked for one transaction only if an operator
// has reassigned it, with the override.
func oneDeliverer(r *review) {
	former, all := map[string]int{}, map[string]int{}
	for _, mark := range r.books.Marks {
		switch mark.What {
		case world.FormerCalled:
			former[mark.Subject]++
		case world.DeliverCalled:
			all[mark.Subject]++
		default:
		}
	}
	for id, calls := range former {
		if calls < all[id] && !slices.ContainsFunc(r.history[id], func(e Event) bool { return e.Name == onramp.EventTransactionReassigned && e.Override }) {
			r.breach("two deliverers were asked for %s", id)
		}
	}
}

// refunds: a refund needs the override after a void, and while its key could still buy crypto.
func refunds(r *review) {
	for _, t := range r.transactions {
		for _, event := range r.history[t.ID] {
			if event.Name != onramp.EventTransactionRefundCompleted || event.Override || t.DeliveryKey == t.ID {
				continue
			}
			voided := r.voidHeardBefore(t.DepositID, event.CreatedAt.Add(-r.rules.Skew)) && slices.ContainsFunc(r.history[t.DepositID], func(e Event) bool {
				return e.Name == onramp.EventDepositVoidRefused && e.CreatedAt.Before(event.CreatedAt.Add(-2*r.rules.Skew)) && e.CreatedAt.After(t.CreatedAt.Add(2*r.rules.Skew))
			})
			if voided = voided || r.voidedBeforeItWasApplied(t.DepositID); voided || r.books.Deliveries[t.DeliveryKey].Outcome != transaction.Failed {
				r.breach("%s was refunded with no override, though it was voided (%t) or its key is alive", t.ID, voided)
			}
		}
	}
}

// voidHeardBefore goes by the till, since a call that stalls commits long after its event's date.
func (r *review) voidHeardBefore(depositID string, at time.Time) bool {
	i := slices.IndexFunc(r.deposits, func(d retail.Deposit) bool { return d.ID == depositID })
	heard := r.books.Marks.Index(world.VoidRefused, r.deposits[i].Reference)
	return heard >= 0 && r.books.Marks[heard].At.Before(at)
}

func (r *review) voidedBeforeItWasApplied(depositID string) bool {
	at := func(names ...onramp.EventName) int {
		return slices.IndexFunc(r.history[depositID], func(e Event) bool { return slices.Contains(names, e.Name) })
	}
	voided := at(onramp.EventDepositVoided, onramp.EventDepositVoidRefused)
	return voided >= 0 && voided < at(onramp.EventDepositApplied)
}

// initiations: a template follows its initiator's answer, even if a process
// without the initiator took its cash.
func initiations(r *review) {
	for _, t := range r.templates {
		initiation := r.books.Initiations[t.ID]
		asked, refused := initiation.Outcome != "", initiation.Outcome == ordertemplate.Refused && !initiation.Lies
		if t.Status == ordertemplate.StatusRejected && !refused && !initiation.Lies ||
			t.Status == ordertemplate.StatusCompleted && (refused || !asked && r.rules.Initiator && r.madeInFull(t.ID)) {
			r.breach("%s is %s, but the initiator's books say %+v", t.ID, t.Status, initiation)
		}
	}
}

// contradictions: only a provider that lied is said to have, and cash is then
// refunded only with the override.
func contradictions(r *review) {
	for _, t := range r.transactions {
		contradicted := false
		for _, event := range r.history[t.ID] {
			contradicted = contradicted || event.Name == onramp.EventTransactionContradicted
			if contradicted && event.Name == onramp.EventTransactionRefundCompleted && !event.Override {
				r.breach("%s was refunded with no override, after its deliverer contradicted itself", t.ID)
			}
		}
		lied := r.books.Deliveries[t.DeliveryKey].Lies || r.books.Initiations[t.OrderTemplateID].Lies
		if contradicted && !lied || contradicted != (t.Contradiction != nil) {
			r.breach("%s has the contradiction %+v, but the custodian's books say %+v", t.ID, t.Contradiction, r.books.Deliveries[t.DeliveryKey])
		}
	}
}

// split is a transaction's gross as the world's terms divide it, in cents or yen.
type split struct{ gross, developer, oms, net int64 }

func splitOf(t transaction.Transaction) split {
	gross := world.Minor(currencyOf(t), t.Source.AmountGross.Decimal)
	s := split{gross: gross, developer: (gross*world.DeveloperPercent + 50) / 100, oms: (gross*world.OMSPercent+50)/100 + world.OMSFixedCents}
	if currencyOf(t) == world.Yen {
		if s.developer = min(max(s.developer, world.MinFeeYen), world.MaxFeeYen); gross < world.SurchargeBelow {
			s.developer += world.SurchargeYen
		}
	}
	if s.net = gross - s.developer - s.oms - world.GasCents; t.SponsorGas {
		s.net, s.developer = s.net+world.GasCents, s.developer-world.GasCents
	}
	return s
}
