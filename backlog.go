package onramp

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
)

// Queue names one sort of thing that waits for a person or a provider. More may
// be added.
type Queue string

// The queues.
const (
	// QueueReviews has the transactions under review.
	QueueReviews Queue = "reviews"
	// QueueUnappliedCash has the deposits whose cash bought nothing.
	QueueUnappliedCash Queue = "unapplied_cash"
	// QueueReceivedCash has the deposits that cannot be judged until a provider answers.
	QueueReceivedCash Queue = "received_cash"
	// QueueVoidedPurchases has the deposits that were voided too late to stop their purchase.
	QueueVoidedPurchases Queue = "voided_purchases"
	// QueueRefundsOwed has the failed transactions whose cash is owed.
	QueueRefundsOwed Queue = "refunds_owed"
	// QueueCardMoneyOwed has the card payments of which something is owed.
	QueueCardMoneyOwed Queue = "card_money_owed"
	// QueueCardReturnsUnsent has the card payments with a return that the host has yet to send.
	QueueCardReturnsUnsent Queue = "card_returns_unsent"
	// QueueFrozen has the money that compliance has frozen.
	QueueFrozen Queue = "frozen"
	// QueueApprovals has the actions that wait for a second person.
	QueueApprovals Queue = "approvals"
	// QueueLateDeliveries has the transactions that have been processing too long.
	QueueLateDeliveries Queue = "late_deliveries"
	// QueueFailingProviders has the transactions and payouts whose screener or deliverer
	// still answers with errors after a minute.
	QueueFailingProviders Queue = "failing_providers"
	// QueuePayouts has the payouts that are on their way, and QueuePayoutReviews those
	// under review.
	QueuePayouts       Queue = "payouts"
	QueuePayoutReviews Queue = "payout_reviews"
	// QueueFailedPayouts has the payouts that failed, until an operator dismisses them.
	QueueFailedPayouts Queue = "failed_payouts"
	// QueueOpeningFees has the fee accounts whose opening balance must be paid or cleared.
	QueueOpeningFees Queue = "opening_fees"
	// QueueLateInitiations has the paid templates that have waited too long for their initiator.
	QueueLateInitiations Queue = "late_initiations"
	// QueueContradictions has the resources whose provider gave two outcomes.
	QueueContradictions Queue = "contradictions"
	// QueueStalledScans has the scans for card payments that have failed for an hour.
	QueueStalledScans Queue = "stalled_scans"
	// QueueWalletAlerts has the hot wallets that are halted or cannot pay.
	QueueWalletAlerts Queue = "wallet_alerts"
	// QueueBreaks has the open differences between settlement files and the books.
	QueueBreaks Queue = "breaks"
	// QueueStalledImports has the settlement files that must be imported again.
	QueueStalledImports Queue = "stalled_imports"
	// QueueDeadWebhooks has the webhooks that ran out of attempts.
	QueueDeadWebhooks Queue = "dead_webhooks"
	// QueueOverdueWork has the work that came due over a minute ago.
	QueueOverdueWork Queue = "overdue_work"
	// QueueUnreadableRecords has the stored records that cannot be decoded.
	QueueUnreadableRecords Queue = "unreadable_records"
)

// Confidential reports whether the queue could reveal a review or a freeze, by
// what it lists or by what it leaves out. Such a queue is not for [SupportView].
func (q Queue) Confidential() bool { return !audience.OfQueue(string(q)).Includes(audience.Support) }

// QueueSummary says how much waits in a queue, and for how long.
type QueueSummary struct {
	Queue Queue `json:"queue"`
	// Count stops at 500, so that a backlog costs the same however deep it is.
	// Capped says that there are more.
	Count  int  `json:"count"`
	Capped bool `json:"capped"`
	// Oldest is the Since of the oldest item, and Age how long ago that was. Both
	// are zero for an empty queue.
	Oldest time.Time     `json:"oldest"`
	Age    time.Duration `json:"-"`
}

// MarshalJSON writes oldest as null for an empty queue, and the age in seconds.
func (s QueueSummary) MarshalJSON() ([]byte, error) {
	type plain QueueSummary
	return json.Marshal(struct {
		plain
		Oldest *time.Time `json:"oldest"`
		Age    int64      `json:"ageSeconds"`
	}{plain(s), null.IfZero(s.Oldest), int64(s.Age / time.Second)})
}

// QueueItem is one thing that waits.
type QueueItem struct {
	// Kind is a [ResourceType], or another kind of record as in [OverdueWork].
	Kind string `json:"kind"`
	ID   string `json:"id"`
	// Since is when the wait began. For a review, unapplied cash, a refund, a
	// late delivery and a dead webhook, it is when the resource was created.
	Since time.Time `json:"since"`
	// Old is set once the item has waited for a day.
	Old bool `json:"old"`

	// Amount of Asset is the money at stake, if the item is about money. Asset may
	// be a currency, such as "usd".
	Amount *Amount `json:"amount,omitempty"`
	Asset  string  `json:"asset,omitempty"`
	// Large is cash above its retail network's maximum.
	Large bool `json:"large"`
	// Voided means that the till or a settlement file took the payment back, so the
	// shop may have handed the cash over already.
	Voided bool `json:"voided"`
}

// Backlog sums up every queue of the services on this core, empty ones included.
// Frozen money counts only in [QueueFrozen].
func (c *Core) Backlog(ctx context.Context) ([]QueueSummary, error) {
	return c.BacklogIn(ctx, DeveloperView)
}

// BacklogIn is [Core.Backlog] in a view. Support gets no confidential queue, and
// its queues keep their frozen items, since a missing item would reveal the freeze.
func (c *Core) BacklogIn(ctx context.Context, view View) ([]QueueSummary, error) {
	seen, err := c.queuesIn(ctx, view)
	if err != nil {
		return nil, err
	}
	var backlog []QueueSummary
	for _, queue := range seen.queues {
		count, oldest, err := seen.Measure(ctx, queue, seen.hidden(queue))
		if err != nil {
			return nil, unavailable(err)
		}
		summary := QueueSummary{Queue: Queue(queue.Name), Count: min(count, kernel.MaxCount), Capped: count > kernel.MaxCount, Oldest: oldest}
		if count > 0 {
			summary.Age = max(0, seen.Now().Sub(oldest))
		}
		backlog = append(backlog, summary)
	}
	return backlog, nil
}

// Waiting returns the oldest items of a queue, which are the first page of
// [Core.ListQueue]. The limit is from 1 to 100.
func (c *Core) Waiting(ctx context.Context, queue Queue, limit int) ([]QueueItem, error) {
	page, err := c.ListQueue(ctx, queue, QueueListParams{Paging: Paging{Limit: cmp.Or(limit, -1)}})
	return page.Data, err
}

// QueueListParams selects a page of a queue.
type QueueListParams struct {
	// View is as in [Core.BacklogIn].
	View View
	// Paging's times bound an item's Since.
	Paging Paging
}

// ListQueue returns a page of a queue, oldest first.
func (c *Core) ListQueue(ctx context.Context, queue Queue, params QueueListParams) (Page[QueueItem], error) {
	seen, err := c.queuesIn(ctx, params.View)
	if err != nil {
		return Page[QueueItem]{}, err
	}
	i := slices.IndexFunc(seen.queues, func(q kernel.Queue) bool { return q.Name == string(queue) })
	if i < 0 {
		return Page[QueueItem]{}, invalid("queue", "must be one of the queues in the backlog")
	}
	after, size, fault := kernel.Window(params.Paging).InQueue()
	if fault != nil {
		return Page[QueueItem]{}, invalid(fault.Param, fault.Message)
	}
	waiting, err := seen.Oldest(ctx, seen.queues[i], seen.hidden(seen.queues[i]), after, size+1)
	if err != nil {
		return Page[QueueItem]{}, unavailable(err)
	}
	if until := params.Paging.CreatedBefore; !until.IsZero() {
		waiting = slices.DeleteFunc(waiting, func(w kernel.Waiting) bool { return w.Since.After(until) })
	}
	page := Page[QueueItem]{Data: []QueueItem{}, HasMore: len(waiting) > size}
	if page.HasMore {
		waiting, page.NextCursor = waiting[:size], waiting[size-1].Cursor()
	}
	for _, w := range waiting {
		stake, err := seen.StakeOf(ctx, w)
		if err != nil {
			return Page[QueueItem]{}, unavailable(err)
		}
		item := QueueItem{
			Kind: w.Kind, ID: w.ID, Since: w.Since, Old: seen.Now().Sub(w.Since) >= 24*time.Hour,
			Asset: stake.Asset, Large: stake.Large, Voided: stake.Voided,
		}
		if stake.Asset != "" {
			item.Amount = new(Currency(stake.Asset).Amount(stake.Amount))
		}
		page.Data = append(page.Data, item)
	}
	return page, nil
}

// queuesSeen is the queues as one view has them.
type queuesSeen struct {
	*kernel.Core
	queues []kernel.Queue
	frozen kernel.Hidden
}

func (c *Core) queuesIn(ctx context.Context, view View) (seen queuesSeen, err error) {
	if seen.Core, err = c.inside(ctx); err != nil {
		return seen, err
	}
	seen.queues = slices.DeleteFunc(seen.Queues(), func(q kernel.Queue) bool { return !audience.OfQueue(q.Name).Includes(view.reader()) })
	if view == DeveloperView {
		if seen.frozen, err = seen.Frozen(ctx); err != nil {
			return seen, unavailable(err)
		}
	}
	return seen, nil
}

func (s queuesSeen) hidden(queue kernel.Queue) kernel.Hidden {
	if queue.Name == kernel.QueueFrozen {
		return nil
	}
	return s.frozen
}
