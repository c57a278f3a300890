package audit

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// cardSnapshot is the part of a [Snapshot] that is about card orders.
type cardSnapshot struct {
	orders       []cardorder.Order
	cardPayments []cardorder.CardPayment
}

func (a *Auditor) readCards(ctx context.Context, s *Snapshot) error {
	paging := onramp.Paging{Limit: 100}
	orders, ordersErr := collect(a.host.CardOrders.All(ctx, cardorder.ListParams{Paging: paging}))
	payments, paymentsErr := collect(a.host.CardOrders.AllPayments(ctx, cardorder.PaymentListParams{Paging: paging}))
	s.orders, s.cardPayments = orders, payments
	for _, o := range orders {
		s.status[o.ID] = string(o.Status)
	}
	for _, p := range payments {
		s.status[p.ID] = string(p.Status)
	}
	return errors.Join(ordersErr, paymentsErr)
}

func cardInvariants() []invariant {
	return []invariant{
		{"cards", cards},
		{"hashes", hashes},
		{"one card for a payment", func(r *review) { r.oneCardForAPayment(r.Snapshot) }},
		{"card money", cardMoney},
		{"card payments in use", paymentsInUse},
		{"frozen card money", frozenPayments},
		{"coupon cap", func(r *review) { r.couponCap(r.orders) }},
		{"stuck", stuckOrders},
	}
}

// CardStates returns, by group, what the seeds must reach beside every event.
func CardStates() map[string]string {
	return map[string]string{
		"answer": "coupon_invalid,transaction_hash_used,payment_missing,payment_pending,payment_insufficient," +
			"payment_mismatch,payment_failed,requirements_unmet,in_progress,card_refused,frozen,override_required",
		"reason": "insufficient,sender_mismatch,order_closed,unclaimed",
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
		onramp.EventCardOrderContradicted:         {"CANCELLED", ""},
		onramp.EventCardOrderWatchEnded:           {pending + " CONFIRMATIONREQUIRED READY CARDCREATED CANCELLED FAILEDTRANSACTION", ""},

		onramp.EventCardPaymentUnapplied:  {"new applied", "unapplied"},
		onramp.EventCardPaymentApplied:    {"new unapplied", "applied"},
		onramp.EventCardPaymentOwed:       {"applied unapplied returned", "applied unapplied"}, // also when a payout has failed
		onramp.EventCardPaymentUpdated:    {"unapplied applied returned", ""},
		onramp.EventCardPaymentReturned:   {"unapplied applied", "returned applied"},
		onramp.EventCardPaymentReturnSent: {"unapplied applied returned", ""},
		onramp.EventCardPaymentFrozen:     {"unapplied applied", ""},
		onramp.EventCardPaymentUnfrozen:   {"unapplied applied", ""},
	}
}

// stuckOrders: once the faults have stopped, no order waits for the library.
func stuckOrders(r *review) {
	for _, o := range r.orders {
		switch {
		case !r.settled:
		case o.Status == cardorder.StatusPendingTransaction:
			// The watch on a lost transaction may have ended within the last hour.
			if transfer, _ := r.books.Transfer(o.TransactionHash); !transfer.Lost || !r.went(o.ID, onramp.EventCardOrderWatchEnded) {
				r.breach("%s, with the hash %q, was neither paid nor abandoned", o.ID, o.TransactionHash)
			}
		case o.Status == cardorder.StatusReady:
			if allowed, err := r.host.CardOrders.Allowed(r.ctx, o.ID); !r.failed(err) && len(allowed) == 0 {
				r.breach("%s is ready, but allows nothing", o.ID)
			}
		}
	}
}
