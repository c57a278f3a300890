package httpapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
)

// Caller is who a request comes from. The zero value is nobody.
type Caller struct {
	Role Role
	// ID is the customer's id, the network's name, or the name of a member of
	// staff; without it such a caller is nobody. For a backend it names the system,
	// and defaults to "backend". Every event that the request causes records it as
	// the actor.
	ID string
}

// call is a request whose caller has the role for its route.
type call struct {
	httpx.Request
	caller Caller
	// action is zero unless the route is a staff action.
	action staff.Action
}

// admit lets only the route's roles reach its handler.
func (a *api) admit(r route) func(httpx.Request) (httpx.Reply, error) {
	return func(request httpx.Request) (httpx.Reply, error) {
		if r.needs == openToAll {
			return r.handle(call{Request: request})
		}
		caller, err := a.identify(request)
		if err != nil {
			return httpx.Reply{}, err
		}
		if !caller.Role.May(r.needs) {
			return httpx.Reply{}, check.Refuse(httpx.ErrForbidden, "", fmt.Sprintf("the role %q may not use this route", caller.Role))
		}
		if caller.Role == RoleNetwork && check.Fold(request.Param("provider")) != check.Fold(caller.ID) {
			return httpx.Reply{}, check.Refuse(httpx.ErrForbidden, "provider", "is not the caller's network")
		}
		request.Request = request.WithContext(onramp.WithActor(request.Context(), caller.ID))
		reply, err := r.handle(call{request, caller, r.action})
		return reply, caller.told(err)
	}
}

func (a *api) identify(request httpx.Request) (Caller, error) {
	caller, err := a.Authenticate(request.Request)
	if err != nil {
		return Caller{}, check.Unavailable(fmt.Errorf("authenticate: %w", err))
	}
	if caller.Role == RoleBackend {
		caller.ID = cmp.Or(caller.ID, string(RoleBackend))
	}
	if caller.Role == "" || strings.TrimSpace(caller.ID) == "" {
		return Caller{}, check.Refuse(httpx.ErrUnauthenticated, "", "the request has no valid credentials")
	}
	return caller, nil
}

// told returns an error as this caller may be told it. An outage keeps its
// cause, which goes only to the log.
func (c Caller) told(err error) error {
	var fault *onramp.Error
	if c.Role.May(PermissionReadReviews) || c.Role == RoleNetwork || !errors.As(err, &fault) {
		return err
	}
	view := fault.CustomerView()
	view.Err = fault.Err
	return view
}

// customerRef names a customer, in a body or a query, by either of two names.
type customerRef struct {
	CustomerID string `json:"customerId"`
	Customer   string `json:"customer"`
}

// customer returns whom a request is about: the one that it names or, for a
// customer, always the caller.
func (c call) customer(ref customerRef) (string, error) {
	if c.caller.Role != RoleCustomer {
		return either("customerId", ref.CustomerID, "customer", ref.Customer)
	}
	for _, named := range [][2]string{{"customerId", ref.CustomerID}, {"customer", ref.Customer}} {
		if param, id := named[0], named[1]; id != "" && id != c.caller.ID {
			return "", check.Refuse(httpx.ErrForbidden, param, "is not the caller")
		}
	}
	return c.caller.ID, nil
}

// own gets the resource that the path names. To a customer, another's resource
// is the very same error as one that does not exist.
func own[T onramp.Resource](c call, get func(context.Context, string) (T, error), owner func(T) string) (T, error) {
	var zero T
	resource, err := get(c.Context(), c.Param("id"))
	if errors.Is(err, onramp.ErrNotFound) || err == nil && c.caller.Role == RoleCustomer && owner(resource) != c.caller.ID {
		return zero, check.Refuse(onramp.ErrNotFound, "id", "no such "+string(zero.ResourceType()))
	}
	return resource, err
}
