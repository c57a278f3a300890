package webhook

import (
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// RedeliverParams narrows a redelivery.
type RedeliverParams struct {
	// Subscriber, if set, is the only one to get the event again.
	Subscriber string
}

// Redeliver has the worker send an event, at once and with a fresh schedule, to
// each of this service's subscribers that takes it. It makes no difference
// whether their deliveries are dead, delivered, pending or pruned, or whether
// they subscribed only after the event.
//
// It returns those deliveries, which are none if nobody takes the event. To name
// a subscriber that is unknown, or does not take the event, is an error.
func (s *Service) Redeliver(ctx context.Context, eventID string, params RedeliverParams) ([]Delivery, error) {
	return write.Update(ctx, s.core, "webhook.Redeliver", func(u *write.Unit) ([]Delivery, error) {
		event, err := write.Load[kernel.Event](u, eventID)
		if err != nil {
			return nil, err
		}
		recipients := slices.DeleteFunc(slices.Clone(s.subscribers), func(to *subscriber) bool {
			return params.Subscriber != "" && params.Subscriber != to.Name || !to.wants(onramp.EventName(event.Name))
		})
		if params.Subscriber != "" && len(recipients) == 0 {
			return nil, check.Invalid("subscriber", "must be the name of a subscriber that takes %s", event.Name)
		}
		webhooks := make([]Delivery, len(recipients))
		for i, to := range recipients {
			if webhooks[i], err = restart(u, event, to.Name); err != nil {
				return nil, err
			}
		}
		return webhooks, nil
	})
}

func restart(u *write.Unit, event *kernel.Event, subscriber string) (Delivery, error) {
	earlier, err := write.Find[record](u, recordID(event.ID, subscriber))
	if err != nil {
		return Delivery{}, err
	}
	if _, err := takeFromOutbox(u, event.ID, subscriber); err != nil {
		return Delivery{}, err
	}
	r := newRecord(event, subscriber, u.Now)
	if r.Redeliveries = 1; earlier != nil {
		r.Redeliveries += earlier.Redeliveries
	}
	u.Put(r)
	return r.view(), nil
}

// DiscardParams selects the deliveries to give up on.
type DiscardParams struct {
	// Subscriber is required. It may be one that has been removed.
	Subscriber string
	// EventID, if set, narrows it to one delivery.
	EventID string
}

// Discard deletes a subscriber's pending and dead deliveries, and returns how
// many. With no EventID, it also stops events from being queued for a subscriber
// that no running process has, so call it after removing one. The events are kept,
// and can still be redelivered. After an error, call Discard again.
func (s *Service) Discard(ctx context.Context, params DiscardParams) (int, error) {
	if err := check.Required("subscriber", params.Subscriber); err != nil {
		return 0, err
	}
	if params.EventID == "" {
		if err := s.forget(ctx, params.Subscriber); err != nil {
			return 0, err
		}
	}
	total := 0
	// In this order, one that dies meanwhile is not missed.
	for _, status := range []Status{StatusPending, StatusDead} {
		list := ListParams{Subscriber: params.Subscriber, EventID: params.EventID, Status: status, Paging: onramp.Paging{Limit: 100}}
		for more := true; more; {
			page, err := s.List(ctx, list)
			if err != nil {
				return total, err
			}
			deleted, err := s.discard(ctx, page.Data)
			if total += deleted; err != nil {
				return total, err
			}
			more, list.Paging.Cursor = page.HasMore, page.NextCursor
		}
	}
	return total, nil
}

func (s *Service) discard(ctx context.Context, webhooks []Delivery) (int, error) {
	return write.Update(ctx, s.core, "webhook.Discard", func(u *write.Unit) (deleted int, err error) {
		for _, d := range webhooks {
			r, err := write.Find[record](u, recordID(d.EventID, d.Subscriber))
			if err != nil {
				return 0, err
			}
			found := r != nil && r.Status != StatusDelivered
			if found {
				u.Delete(r)
			} else if found, err = takeFromOutbox(u, d.EventID, d.Subscriber); err != nil {
				return 0, err
			}
			if found {
				deleted++
			}
		}
		return deleted, nil
	})
}
