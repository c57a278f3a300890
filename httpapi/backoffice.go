package httpapi

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
)

func (a *api) backOfficeRoutes() []route {
	return mount(a.BackOffice != nil,
		endpoint("GET /search", PermissionReadOperations, a.search),
		endpoint("GET /backlog", PermissionReadOperations, a.backlog),
		endpoint("GET /backlog/{queue}", PermissionReadOperations, a.waiting),
		endpoint("GET /approvals/{id}", PermissionReadOperations, byID(a.BackOffice.Approval)),
		action(staff.DeclineApproval(), audited(a.BackOffice.DeclineApproval)),
		endpoint("GET /pauses", PermissionReadOperations, a.listPauses),
		action(staff.StartPause(), onTarget(a.BackOffice.Pause)),
		action(staff.EndPause(), onTarget(a.BackOffice.Resume)),
		endpoint("GET /customers/{id}/erasure", PermissionErase, show(a.erasureStatus)),
		action(staff.EraseCustomer(), taking(a.erase)),
	)
}

// whole answers with a list that has no pages.
func whole[T any](items []T, err error) (httpx.Reply, error) {
	return httpx.OK(map[string][]T{"data": append([]T{}, items...)}, err)
}

func (a *api) search(c call) (httpx.Reply, error) {
	query, err := httpx.Query[struct {
		Text string `json:"q"`
	}](c.Request)
	if err != nil {
		return httpx.Reply{}, err
	}
	return whole(a.BackOffice.Search(c.Context(), query.Text))
}

func (a *api) backlog(c call) (httpx.Reply, error) {
	if err := httpx.NoQuery(c.Request); err != nil {
		return httpx.Reply{}, err
	}
	return whole(a.BackOffice.BacklogIn(c.Context(), c.caller.Role.View()))
}

func (a *api) waiting(c call) (httpx.Reply, error) {
	queue := onramp.Queue(c.Param("queue"))
	if queue.Confidential() && !c.caller.Role.May(PermissionReadReviews) {
		return httpx.Reply{}, check.Refuse(httpx.ErrForbidden, "queue", "is not for the caller's role")
	}
	query, err := httpx.Query[datedQuery](c.Request)
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(a.BackOffice.ListQueue(c.Context(), queue, onramp.QueueListParams{View: c.caller.Role.View(), Paging: query.paging()}))
}

// queueRoutes are the actions on a whole queue, which need the queue's own service too.
func (a *api) queueRoutes() []route {
	return append(
		mount(a.BackOffice != nil && a.Transactions != nil, action(staff.RetryQueue(), taking(a.retryQueue))),
		mount(a.BackOffice != nil && a.Webhooks != nil, action(staff.RedeliverQueue(), taking(a.redeliverQueue)))...)
}

func (a *api) retryQueue(c call, body auditBody) (staff.Tally, error) {
	return staff.RetryAll(c.Context(), a.BackOffice, a.Transactions, a.Payouts, onramp.Queue(c.Param("queue")), body.audit(c))
}

func (a *api) redeliverQueue(c call, body auditBody) (tally staff.Tally, err error) {
	err = staff.Logged(c.Context(), a.Logger, c.action.Name, c.Param("queue"), body.audit(c), func() error {
		tally, err = staff.RedeliverAll(c.Context(), a.BackOffice, a.Webhooks, onramp.Queue(c.Param("queue")))
		return err
	})
	return tally, err
}

func (a *api) listPauses(c call) (httpx.Reply, error) {
	if err := httpx.NoQuery(c.Request); err != nil {
		return httpx.Reply{}, err
	}
	return whole(a.BackOffice.Pauses(c.Context()))
}

// onTarget serves a pause or its end.
func onTarget(act func(context.Context, onramp.PauseTarget, onramp.Audit) (onramp.Pause, error)) handler {
	return taking(func(c call, body struct {
		Target onramp.PauseTarget `json:"target"`
		auditBody
	}) (onramp.Pause, error) {
		return act(c.Context(), body.Target, body.audit(c))
	})
}

type eraseBody struct {
	ComplianceNotes bool `json:"complianceNotes"`
	auditBody
}

func (a *api) erase(c call, body eraseBody) (onramp.Erasure, error) {
	id := c.Param("id")
	if err := check.Required("id", id); err != nil {
		return onramp.Erasure{}, err
	}
	return a.BackOffice.Erase(c.Context(), id, onramp.EraseParams{Audit: body.audit(c), ComplianceNotes: body.ComplianceNotes})
}

func (a *api) erasureStatus(c call) (onramp.ErasureStatus, error) {
	id := c.Param("id")
	if err := check.Required("id", id); err != nil {
		return onramp.ErasureStatus{}, err
	}
	status, err := a.BackOffice.ErasureStatus(c.Context(), id)
	status.Obstacles = append([]onramp.Obstacle{}, status.Obstacles...)
	return status, err
}
