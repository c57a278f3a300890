package retail

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Recall is Entries for a deposit that an older build may have written.
func (r *record) Recall(u *write.Unit) ([]books.Entry, error) {
	whole, err := r.recalled(u)
	if err != nil {
		return nil, err
	}
	return whole.Entries(), nil
}

// recalled returns the deposit with the dates that an older build did not store.
// Its events have the same dates, so its entries are the same either way.
func (r *record) recalled(u *write.Unit) (*record, error) {
	if !r.ReceivedAt.IsZero() || !r.status().cashTaken() {
		return r, nil
	}
	events, err := historyOf(u, r.ID)
	if err != nil {
		return nil, err
	}
	whole := *r
	whole.Waited = true
	for _, event := range events {
		var shown struct{ Transaction string }
		switch onramp.EventName(event.Name) {
		case onramp.EventDepositReturned:
			whole.ReturnedAt = event.CreatedAt
			continue
		case onramp.EventDepositApplied:
			if err := json.Unmarshal(event.Data, &shown); err != nil {
				return nil, check.Unavailable(err)
			}
		case onramp.EventDepositReceived, onramp.EventDepositUnapplied:
		default:
			continue
		}
		if whole.ReceivedAt.IsZero() {
			whole.ReceivedAt, whole.Waited = event.CreatedAt, shown.Transaction == ""
		}
		if shown.Transaction != "" {
			whole.StartedAt = event.CreatedAt
		}
	}
	if whole.TransactionID != "" && whole.StartedAt.IsZero() {
		err = whole.recallInitiation(u)
	}
	// If a host has deleted old events, the record's own times are the nearest.
	whole.ReceivedAt = cmp.Or(whole.ReceivedAt, r.CreatedAt)
	whole.StartedAt, whole.ReturnedAt = cmp.Or(whole.StartedAt, r.UpdatedAt), cmp.Or(whole.ReturnedAt, r.UpdatedAt)
	return &whole, err
}

// recallInitiation finds when an initiator's answer started the purchase, and
// in whose system. The deposit has no event for that, but its template has.
func (r *record) recallInitiation(u *write.Unit) error {
	events, err := historyOf(u, r.Resource.ID)
	if err != nil {
		return err
	}
	for _, event := range events {
		if onramp.EventName(event.Name) == onramp.EventOrderTemplateCompleted {
			r.StartedAt = event.CreatedAt
		}
	}
	if r.StartedByHost = !ids.Transaction.Matches(r.TransactionID); r.StartedByHost {
		return nil
	}
	t, err := write.Find[fundedTransaction](u, r.TransactionID)
	r.StartedByHost = t == nil || t.DepositID != r.ID
	return err
}

// historyOf returns a resource's latest events, oldest first.
func historyOf(u *write.Unit, resourceID string) ([]*kernel.Event, error) {
	events, _, err := write.ScanAll[kernel.Event](u, store.Query{Owner: resourceID, Limit: 1000})
	slices.Reverse(events)
	return events, err
}

// fundedTransaction is as much of a stored transaction as tells whose it is.
type fundedTransaction struct {
	ID        string `json:"id"`
	DepositID string `json:"depositId"`
}

func (t *fundedTransaction) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindTransaction, ID: t.ID}
}
