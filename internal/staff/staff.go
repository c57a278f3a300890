// Package staff declares what a member of staff can do. The API's routes, the
// OpenAPI file and the console's buttons all take an action's name, permission
// and override rule from here.
package staff

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Action is a change that a person makes, and that is recorded with their name
// and an optional note.
type Action struct {
	// Name identifies the action among those of one page of the console, and
	// Label is its button there.
	Name, Label string
	// Route is its method and path in the API.
	Route string
	Needs Permission
	// Override is set if the action takes an override, with which a member of staff
	// overrules a safety check that has refused it.
	Override bool
	// Event is what the action adds to its resource's history, if anything.
	Event onramp.EventName
}

// Permission is a permission that an action needs. Package httpapi exports and
// explains each, and says which roles have it.
type Permission string

// The permissions.
const (
	CancelCodes  Permission = "cancel_codes"
	CancelOrders Permission = "cancel_orders"
	OrderCards   Permission = "order_cards"
	Settle       Permission = "settle"
	Retry        Permission = "retry"
	Pause        Permission = "pause"
	Redeliver    Permission = "redeliver"
	KeepBooks    Permission = "keep_books"
	Review       Permission = "review"
	Freeze       Permission = "freeze"
	Erase        Permission = "erase"
)

// Logged runs an action that changes no resource, and so has no event to hold its
// actor and note. It writes them to the log instead.
func Logged(ctx context.Context, log *slog.Logger, action, subject string, audit onramp.Audit, run func() error) error {
	if err := check.Operator(audit); err != nil {
		return err
	}
	if err := run(); err != nil {
		return err
	}
	cmp.Or(log, slog.Default()).InfoContext(ctx, "a member of staff acted", "action", action, "subject", subject, "actor", audit.Actor, "note", audit.Note)
	return nil
}
