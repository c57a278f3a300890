package audit

import (
	"context"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// CheckNotHeld is for the instant at which a call to the custodian starts.
func (a *Auditor) CheckNotHeld(ctx context.Context, id string) error {
	if strings.HasPrefix(id, "out_") {
		return a.checkPayoutNotHeld(ctx, id)
	}
	t, err := a.host.Transactions.Get(ctx, id)
	if r := (review{invariant: "holds"}); err == nil && t.SubStatus != transaction.SubStatusFundsPulled {
		r.breach("a call to deliver %s started while it was %s %s", id, t.Status, t.SubStatus)
		return r.breaches[0]
	} else if t.VoidRefused && !a.books.Marks.Has(world.ApprovalSent, id) {
		r.breach("a call to deliver %s started after its void, with no approval", id)
		return r.breaches[0]
	}
	return err
}

// freezes: nothing is done to frozen money.
func freezes(r *review) {
	for id, events := range r.history {
		frozen := false
		for _, event := range events {
			switch happening := string(event.Name[strings.LastIndex(string(event.Name), ".")+1:]); {
			case happening == "unfrozen":
				frozen = false
			case frozen && !slices.Contains([]string{"contradicted", "voidRefused", "reversed", "reinstated"}, happening) &&
				event.Name.ResourceType() != onramp.ResourceCardPayment:
				r.breach("%s was frozen at its event %s", id, event.Name)
			case happening == "frozen":
				frozen = true
			}
		}
	}
}

// pauses: once a pause has had time to reach every process, a payment that begins
// is not authorized, and its crypto is not sent.
func pauses(r *review) {
	deposits, marks := r.cashDeposits(), r.books.Marks
	covers := func(marks world.Marks, target onramp.PauseTarget, p *world.Payment) bool {
		since, paused := marks.PausedSince(string(target))
		return paused && p.BeganAt.Sub(since) > world.PollInterval+2*r.rules.Skew
	}
	for _, p := range r.books.Payments {
		for _, target := range world.PauseTargets(p.Ticket.Network) {
			if i := marks.Index(world.Authorized, p.Reference); i >= 0 && !p.Shared && covers(marks[:i], target, p) {
				r.breach("%s was authorized while %s was paused", p.Reference, target)
			}
		}
		for _, d := range deposits[p.Slip()] {
			if i := marks.Index(world.DeliverCalled, d.TransactionID); i >= 0 && covers(marks[:i], onramp.PauseDeliveries, p) {
				r.breach("%s went to the custodian while deliveries were paused", d.TransactionID)
			}
		}
	}
}

// policies: cash that the policy declines is not applied at the till.
func policies(r *review) {
	for _, d := range r.deposits {
		if r.rules.Policy && r.appliedAtTill(d.ID) && minorOf(d) == world.DeclinedCents {
			r.breach("%s was applied, though the policy declines %s", d.ID, d.Amount)
		}
	}
}

// backlog: each queue counts what the lists show. Frozen money waits only in its own.
func backlog(r *review) {
	if !r.settled {
		return
	}
	want := map[onramp.Queue]int{}
	for _, t := range r.transactions {
		switch {
		case t.Frozen:
		case t.SubStatus == transaction.SubStatusUnderReview:
			want[onramp.QueueReviews]++
		case t.SubStatus == transaction.SubStatusRefundPending:
			want[onramp.QueueRefundsOwed]++
		}
	}
	for _, d := range r.deposits {
		if d.Status == retail.StatusUnapplied && !d.Frozen {
			want[onramp.QueueUnappliedCash]++
		}
		if d.VoidedPurchase {
			want[onramp.QueueVoidedPurchases]++
		}
	}
	for _, event := range r.Events {
		switch name := string(event.Name); {
		case strings.HasSuffix(name, ".frozen"):
			want[onramp.QueueFrozen]++
		case strings.HasSuffix(name, ".unfrozen"):
			want[onramp.QueueFrozen]--
		}
	}
	queues, err := r.host.Core.Backlog(r.ctx)
	r.failed(err)
	for _, queue := range queues {
		switch queue.Queue {
		case onramp.QueueReviews, onramp.QueueRefundsOwed, onramp.QueueUnappliedCash, onramp.QueueFrozen, onramp.QueueLateDeliveries,
			onramp.QueueVoidedPurchases:
			if queue.Count != want[queue.Queue] {
				r.breach("%s counts %d, want %d", queue.Queue, queue.Count, want[queue.Queue])
			}
		}
	}
}
