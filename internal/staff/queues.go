package staff

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

// RetryQueue makes the next attempt of every delivery in a queue due now.
func RetryQueue() Action {
	return Action{Name: "retry", Label: "Retry all", Route: "POST /backlog/{queue}/retry", Needs: Retry}
}

// RedeliverQueue sends every dead webhook again.
func RedeliverQueue() Action {
	return Action{Name: "redeliver", Label: "Redeliver all", Route: "POST /backlog/{queue}/redeliver", Needs: Redeliver}
}

// Tally says what an action on a whole queue did. An item is skipped if it does
// not allow the action, as when it has just finished.
type Tally struct {
	Done    int `json:"done"`
	Skipped int `json:"skipped"`
}

// Retriable reports whether a queue has deliveries that can be retried.
func Retriable(queue onramp.Queue) bool {
	return queue == onramp.QueueLateDeliveries || queue == onramp.QueueFailingProviders
}

// RetryAll carries out [RetryQueue]. Payouts may be nil.
func RetryAll(ctx context.Context, core *onramp.Core, transactions *transaction.Service, payouts *payout.Service, queue onramp.Queue, audit onramp.Audit) (Tally, error) {
	if err := cmp.Or(check.Operator(audit), check.That(Retriable(queue), "queue", "must be late_deliveries or failing_providers")); err != nil {
		return Tally{}, err
	}
	return overQueue(ctx, core, queue, func(item onramp.QueueItem) error {
		if item.Kind == string(onramp.ResourcePayout) && payouts != nil {
			_, err := payouts.Retry(ctx, item.ID, audit)
			return err
		}
		_, err := transactions.Retry(ctx, item.ID, audit)
		return err
	})
}

// RedeliverAll carries out [RedeliverQueue]. Each event goes only to the subscriber that missed it.
func RedeliverAll(ctx context.Context, core *onramp.Core, webhooks *webhook.Service, queue onramp.Queue) (Tally, error) {
	if err := check.That(queue == onramp.QueueDeadWebhooks, "queue", "must be dead_webhooks"); err != nil {
		return Tally{}, err
	}
	return overQueue(ctx, core, queue, func(item onramp.QueueItem) error {
		eventID, subscriber := WebhookOf(item)
		_, err := webhooks.Redeliver(ctx, eventID, webhook.RedeliverParams{Subscriber: subscriber})
		return err
	})
}

// WebhookOf reads the id of an item of [onramp.QueueDeadWebhooks].
func WebhookOf(item onramp.QueueItem) (eventID, subscriber string) {
	eventID, subscriber, _ = strings.Cut(item.ID, ".")
	return eventID, subscriber
}

// overQueue acts on each item that waits now, and stops at an outage. Both actions
// are safe to repeat.
func overQueue(ctx context.Context, core *onramp.Core, queue onramp.Queue, act func(onramp.QueueItem) error) (tally Tally, err error) {
	paging := onramp.Paging{Limit: 100, CreatedBefore: core.Now()}
	for more := true; more; {
		page, err := core.ListQueue(ctx, queue, onramp.QueueListParams{Paging: paging})
		if err != nil {
			return tally, err
		}
		for _, item := range page.Data {
			err := act(item)
			switch fault, refused := errors.AsType[*onramp.Error](err); {
			case err == nil:
				tally.Done++
			case refused && fault.Code != onramp.ErrUnavailable:
				tally.Skipped++
			default:
				return tally, err
			}
		}
		paging.Cursor, more = page.NextCursor, page.HasMore
	}
	return tally, nil
}
