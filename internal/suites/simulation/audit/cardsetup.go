package audit

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// cardSnapshot is the part of a [Snapshot] that is about card orders.
type cardSnapshot struct {
	orders []cardorder.Order
}

func (a *Auditor) readCards(ctx context.Context, s *Snapshot) (err error) {
	s.orders, err = collect(a.host.CardOrders.All(ctx, cardorder.ListParams{Paging: onramp.Paging{Limit: 100}}))
	for _, o := range s.orders {
		s.status[o.ID] = string(o.Status)
	}
	return err
}

func cardInvariants() []invariant {
	return []invariant{
		{"cards", cards},
		{"hashes", hashes},
		{"coupon cap", func(r *review) { r.couponCap(r.orders) }},
		{"stuck", stuckOrders},
	}
}

// CardStates returns, by group, what the seeds must reach beside every event.
func CardStates() map[string]string {
	return map[string]string{
		"answer": "coupon_invalid,transaction_hash_used,payment_missing,payment_pending,payment_insufficient," +
			"payment_mismatch,payment_failed,requirements_unmet,in_progress,card_refused",
	}
}

func cardMoves(rules world.Rules) map[onramp.EventName]move {
	const pending = "PENDINGTRANSACTION"
	cancellable := pending + " CONFIRMATIONREQUIRED READY"
	if rules.WideCancel {
		cancellable += " FAILEDTRANSACTION"
	}
	return map[onramp.EventName]move{
		onramp.EventCardOrderCreated:              {"new", pending},
		onramp.EventCardOrderUpdated:              {pending + " CONFIRMATIONREQUIRED READY", ""},
		onramp.EventCardOrderTransactionComplete:  {pending, "TRANSACTIONCOMPLETE"},
		onramp.EventCardOrderConfirmationRequired: {"TRANSACTIONCOMPLETE", "CONFIRMATIONREQUIRED"},
		onramp.EventCardOrderReady:                {pending + " CONFIRMATIONREQUIRED", "READY"},
		onramp.EventCardOrderCardCreated:          {"READY", "CARDCREATED"},
		onramp.EventCardOrderCardActivated:        {"CARDCREATED", ""},
		onramp.EventCardOrderCancelled:            {cancellable, "CANCELLED"},
		onramp.EventCardOrderFailed:               {pending, "FAILEDTRANSACTION"},
	}
}

// stuckOrders: once the faults have stopped, no order waits for the library.
func stuckOrders(r *review) {
	for _, o := range r.orders {
		switch {
		case !r.settled:
		case o.Status == cardorder.StatusPendingTransaction && o.TransactionHash == "":
			r.breach("%s was abandoned, but never cancelled", o.ID)
		case o.Status == cardorder.StatusReady:
			if allowed, err := r.host.CardOrders.Allowed(r.ctx, o.ID); !r.failed(err) && len(allowed) == 0 {
				r.breach("%s is ready, but allows nothing", o.ID)
			}
		}
	}
}
