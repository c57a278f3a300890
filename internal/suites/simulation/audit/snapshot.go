package audit

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"iter"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// Snapshot is all that the library says.
type Snapshot struct {
	// Events are in the order of their ids.
	Events []Event

	cashIns      []cashin.CashIn
	templates    []ordertemplate.Template
	deposits     []retail.Deposit
	transactions []transaction.Transaction
	cardSnapshot
	payoutSnapshot
	status   map[string]string           // by resource; the sub-status where there is one
	history  map[string][]Event          // by resource
	postings map[string][]onramp.Posting // by transaction
}

// Event is an event, with what the audit needs of its data.
type Event struct {
	onramp.Event
	Status, Reason, Code string
	// ReviewCause, Cleared and Asked are in a transaction's developer-only events.
	ReviewCause    transaction.ReviewCause
	Cleared, Asked bool
}

func (a *Auditor) read(ctx context.Context) (*Snapshot, error) {
	var (
		s      = &Snapshot{status: map[string]string{}, history: map[string][]Event{}, postings: map[string][]onramp.Posting{}}
		h      = a.host
		paging = onramp.Paging{Limit: 100}
		errs   = make([]error, 6)
	)
	s.cashIns, errs[0] = collect(h.CashIns.All(ctx, cashin.ListParams{Paging: paging}))
	s.templates, errs[1] = collect(h.Templates.All(ctx, ordertemplate.ListParams{Paging: paging}))
	s.deposits, errs[2] = collect(h.Till.All(ctx, retail.ListParams{Paging: paging}))
	s.transactions, errs[3] = collect(h.Transactions.All(ctx, transaction.ListParams{Paging: paging}))
	errs[4] = errors.Join(a.readCards(ctx, s), a.readPayouts(ctx, s))
	s.Events, errs[5] = readEvents(ctx, h.Core)
	for _, t := range s.transactions {
		postings, err := h.Transactions.Postings(ctx, t.ID)
		s.postings[t.ID], errs = postings, append(errs, err)
	}
	s.index()
	return s, errors.Join(errs...)
}

func (s *Snapshot) index() {
	for _, c := range s.cashIns {
		s.status[c.ID] = string(c.Status)
	}
	for _, t := range s.templates {
		s.status[t.ID] = string(t.Status)
	}
	for _, d := range s.deposits {
		s.status[d.ID] = string(d.Status)
	}
	for _, t := range s.transactions {
		s.status[t.ID] = cmp.Or(string(t.SubStatus), string(t.Status))
	}
	for _, event := range s.Events {
		s.history[event.ResourceID] = append(s.history[event.ResourceID], event)
	}
}

func collect[T any](all iter.Seq2[T, error]) ([]T, error) {
	var items []T
	for item, err := range all {
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func readEvents(ctx context.Context, core *onramp.Core) ([]Event, error) {
	var events []Event
	for params := (onramp.EventListParams{Paging: onramp.Paging{Limit: 100}}); ; {
		page, err := core.Events(ctx, params)
		if err != nil {
			return nil, err
		}
		for _, event := range page.Data {
			var data struct {
				Status, SubStatus, Reason, DeletedReason, Barcode, ClearedAt, Deliverer string
				ReviewCause                                                             transaction.ReviewCause
				DepositInstructions                                                     struct{ Code string }
			}
			if err := json.Unmarshal(event.Data, &data); err != nil {
				return nil, err
			}
			events = append(events, Event{
				Event: event, Status: cmp.Or(data.SubStatus, data.Status), Reason: cmp.Or(data.Reason, data.DeletedReason),
				Code: cmp.Or(data.Barcode, data.DepositInstructions.Code), ReviewCause: data.ReviewCause, Cleared: data.ClearedAt != "", Asked: data.Deliverer != "",
			})
		}
		if params.Paging.Cursor = page.NextCursor; !page.HasMore {
			slices.Reverse(events)
			return events, nil
		}
	}
}

// went reports whether a resource's history has an event.
func (s *Snapshot) went(id string, name onramp.EventName) bool {
	return slices.ContainsFunc(s.history[id], func(e Event) bool { return e.Name == name })
}

// madeInFull reports whether a process with every provider created a resource.
func (s *Snapshot) madeInFull(id string) bool {
	return len(s.history[id]) > 0 && s.history[id][0].Actor == world.FullActor
}

func (s *Snapshot) deposit(id string) retail.Deposit {
	return s.deposits[slices.IndexFunc(s.deposits, func(d retail.Deposit) bool { return d.ID == id })]
}

func (s *Snapshot) transaction(id string) transaction.Transaction {
	return s.transactions[slices.IndexFunc(s.transactions, func(t transaction.Transaction) bool { return t.ID == id })]
}
