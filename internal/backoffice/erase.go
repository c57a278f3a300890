package backoffice

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	surveyBatch = 100
	// maxObstacles keeps a refusal readable.
	maxObstacles = 10
)

// erasure is the stored job. It works through the kinds, a resource at a time.
type erasure struct {
	ID              string    `json:"id"`
	CustomerID      string    `json:"customerId"`
	ComplianceNotes bool      `json:"complianceNotes,omitempty"`
	Actor           string    `json:"actor"`
	StartedAt       time.Time `json:"startedAt"`
	FinishedAt      time.Time `json:"finishedAt,omitzero"`
	// Once it has finished, Due is when the request's note is removed, or zero.
	Due time.Time `json:"due,omitzero"`

	// Left has the kinds that remain. In the first, Cursor is the last resource that
	// is done. Subject is the record that is About the next resource, or at the end
	// About the customer, whose events are being erased, or empty for the resource's
	// own. EventCursor is the last of those events that is done.
	Left        []string `json:"left,omitempty"`
	Cursor      string   `json:"cursor,omitempty"`
	Subject     string   `json:"subject,omitempty"`
	EventCursor string   `json:"eventCursor,omitempty"`
	// Wallets are the customer's addresses that remain. A card payment that nobody
	// claimed is About its sender.
	Wallets []string `json:"wallets,omitempty"`
}

func (e *erasure) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindErasure, ID: e.ID, Due: e.Due}
}

func (e *erasure) view() onramp.Erasure {
	return onramp.Erasure{ID: e.ID, CustomerID: e.CustomerID, ComplianceNotes: e.ComplianceNotes, StartedAt: e.StartedAt, FinishedAt: e.FinishedAt}
}

func (e *erasure) emit(u *write.Unit, name onramp.EventName, note string) {
	u.Emit(e, write.Change{Name: name, Audit: onramp.Audit{Actor: e.Actor, Note: note}, Data: e.view()})
}

func (o *office) Erase(ctx context.Context, customerID string, params onramp.EraseParams) (onramp.Erasure, error) {
	if err := cmp.Or(check.Required("customerId", customerID), check.Operator(params.Audit)); err != nil {
		return onramp.Erasure{}, err
	}
	kinds, obstacles, err := o.survey(ctx, customerID)
	if err := cmp.Or(err, refusal(obstacles)); err != nil {
		return onramp.Erasure{}, err
	}
	return write.Update(ctx, o.core, "core.Erase", func(u *write.Unit) (onramp.Erasure, error) {
		id := ids.Erasure.Derive(customerID)
		previous, err := write.Find[erasure](u, id)
		if previous != nil {
			err = o.removeNote(u, previous)
		}
		if err != nil {
			return onramp.Erasure{}, err
		}
		if previous == nil && len(kinds) == 0 {
			if customer, err := u.Customer(customerID); customer == nil {
				return onramp.Erasure{}, cmp.Or(err, check.Refuse(onramp.ErrNotFound, "customerId", "neither the store nor the directory knows this customer"))
			}
		}
		e := &erasure{
			ID: id, CustomerID: customerID, Actor: params.Audit.Actor, StartedAt: u.Now, Due: u.Now, Left: kinds,
			ComplianceNotes: params.ComplianceNotes || previous != nil && previous.FinishedAt.IsZero() && previous.ComplianceNotes,
		}
		if e.Wallets, err = o.walletsOf(u, customerID); err != nil {
			return onramp.Erasure{}, err
		}
		e.emit(u, onramp.EventErasureStarted, params.Audit.Note)
		return e.view(), nil
	})
}

// walletsOf returns a customer's addresses in lower case, if the store has any card payment.
func (o *office) walletsOf(u *write.Unit, customerID string) (wallets []string, err error) {
	some, err := o.core.Store(u.Context()).List(u.Context(), store.Query{Kind: kernel.KindCardPayment, Limit: 1})
	if err != nil {
		return nil, check.Unavailable(err)
	} else if len(some) == 0 {
		return nil, nil
	}
	customer, err := u.Customer(customerID)
	if customer == nil {
		return nil, err
	}
	for _, wallet := range customer.Wallets {
		if address := check.Fold(wallet); eth.CheckAddress(address) == nil {
			wallets = append(wallets, address)
		}
	}
	return wallets, nil
}

func (o *office) ErasureStatus(ctx context.Context, customerID string) (status onramp.ErasureStatus, err error) {
	if err := check.Required("customerId", customerID); err != nil {
		return status, err
	}
	if _, status.Obstacles, err = o.survey(ctx, customerID); err != nil {
		return status, err
	}
	return write.Read(ctx, o.core, func(u *write.Unit) (onramp.ErasureStatus, error) {
		latest, err := write.Find[erasure](u, ids.Erasure.Derive(customerID))
		if latest != nil {
			status.Latest = new(latest.view())
		}
		return status, err
	})
}

// survey returns the kinds that the customer has resources of, and what is unsettled.
func (o *office) survey(ctx context.Context, customerID string) (kinds []string, obstacles []onramp.Obstacle, err error) {
	obstacles = []onramp.Obstacle{}
	for _, kind := range kernel.Kinds() {
		if !kind.Owned {
			continue
		}
		if some, err := o.core.Store(ctx).List(ctx, store.Query{Kind: kind.Name, Owner: customerID, Limit: 1}); err != nil {
			return nil, nil, check.Unavailable(err)
		} else if len(some) == 0 {
			continue
		}
		e, ok := o.eraserOf(kind.Name)
		if !ok {
			return nil, nil, check.Unavailable(fmt.Errorf("the customer has a %s, and this process lacks that service", kind.Name))
		}
		kinds = append(kinds, kind.Name)
		for cursor, more := "", true; more && len(obstacles) < maxObstacles; more = cursor != "" {
			cursor, err = write.Read(ctx, o.core, func(u *write.Unit) (string, error) {
				rows, last, err := e.scan(u, store.Query{Owner: customerID, Before: cursor, Limit: surveyBatch})
				for _, row := range rows {
					if reason := row.Unsettled(u.Now); reason != "" && len(obstacles) < maxObstacles {
						obstacles = append(obstacles, onramp.Obstacle{Type: onramp.ResourceType(kind.Name), ID: row.Place().ID, Reason: reason})
					}
				}
				return last, err
			})
			if err != nil {
				return nil, nil, err
			}
		}
	}
	return kinds, obstacles, nil
}

func refusal(obstacles []onramp.Obstacle) error {
	if len(obstacles) == 0 {
		return nil
	}
	reasons := make([]string, len(obstacles))
	for i, o := range obstacles {
		reasons[i] = fmt.Sprintf("%s %s %s", o.Type, o.ID, o.Reason)
	}
	return check.Refuse(onramp.ErrErasureRefused, "", strings.Join(reasons, "; "))
}

func (o *office) eraserOf(kind string) (eraser, bool) {
	erasers := kernel.Registered[eraser](o.core)
	if i := slices.IndexFunc(erasers, func(e eraser) bool { return e.kind == kind }); i >= 0 {
		return erasers[i], true
	}
	return eraser{}, false
}
