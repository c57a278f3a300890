package retail_test

import (
	"context"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// lister is the list of one of the four resources that a payment touches.
type lister struct {
	// add makes one for the customer, in the open status, and returns its id.
	add func(e *ft.Env, customerID string) string
	// open becomes closed with time alone, except for a transaction.
	open, closed string
	page         func(e *ft.Env, customerID, status string, paging onramp.Paging) (onramp.Page[string], error)
	all          func(e *ft.Env, customerID string, paging onramp.Paging) []string
}

func listerOf[P, V any](
	l lister, id func(V) string, params func(customerID, status string, paging onramp.Paging) P,
	service func(*ft.Env) listService[P, V],
) lister {
	l.page = func(e *ft.Env, customerID, status string, paging onramp.Paging) (onramp.Page[string], error) {
		page, err := service(e).List(e.T.Context(), params(customerID, status, paging))
		ids := onramp.Page[string]{HasMore: page.HasMore, NextCursor: page.NextCursor}
		for _, item := range page.Data {
			ids.Data = append(ids.Data, id(item))
		}
		return ids, err
	}
	l.all = func(e *ft.Env, customerID string, paging onramp.Paging) (ids []string) {
		for item, err := range service(e).All(e.T.Context(), params(customerID, "", paging)) {
			ids = append(ids, id(ft.Must(item, err)(e.T)))
		}
		return ids
	}
	return l
}

type listService[P, V any] interface {
	List(context.Context, P) (onramp.Page[V], error)
	All(context.Context, P) iter.Seq2[V, error]
}

func listers() map[string]lister {
	return map[string]lister{
		"cash-ins": listerOf(
			lister{open: "pending", closed: "expired", add: func(e *ft.Env, c string) string { return e.CashIn(c, shop).ID }},
			func(v cashin.CashIn) string { return v.ID },
			func(c, s string, p onramp.Paging) cashin.ListParams {
				return cashin.ListParams{CustomerID: c, Status: cashin.Status(s), Paging: p}
			},
			func(e *ft.Env) listService[cashin.ListParams, cashin.CashIn] { return e.CashIns }),
		"templates": listerOf(
			lister{open: "CREATED", closed: "EXPIRED", add: func(e *ft.Env, c string) string { return e.Template(c, shop, "9").ID }},
			func(v ordertemplate.Template) string { return v.ID },
			func(c, s string, p onramp.Paging) ordertemplate.ListParams {
				return ordertemplate.ListParams{CustomerID: c, Status: ordertemplate.Status(s), Paging: p}
			},
			func(e *ft.Env) listService[ordertemplate.ListParams, ordertemplate.Template] { return e.Templates }),
		"deposits": listerOf(
			lister{open: "authorized", closed: "lapsed", add: func(e *ft.Env, c string) string { return e.Authorize(spend(e, c, "9")).ID }},
			func(v retail.Deposit) string { return v.ID },
			func(c, s string, p onramp.Paging) retail.ListParams {
				return retail.ListParams{CustomerID: c, Status: retail.Status(s), Paging: p}
			},
			func(e *ft.Env) listService[retail.ListParams, retail.Deposit] { return e.Till }),
		"transactions": listerOf(
			lister{add: func(e *ft.Env, c string) string { return e.Deposit(spend(e, c, "9")).TransactionID }},
			func(v transaction.Transaction) string { return v.ID },
			func(c, s string, p onramp.Paging) transaction.ListParams {
				return transaction.ListParams{CustomerID: c, Status: transaction.Status(s), Paging: p}
			},
			func(e *ft.Env) listService[transaction.ListParams, transaction.Transaction] { return e.Transactions }),
	}
}

func forEachList(t *testing.T, test func(*testing.T, *ft.Env, lister)) {
	stores.InSandbox(t, func(_ *testing.T, e *ft.Env) {
		for name, l := range listers() {
			within(e, name, func(t *testing.T, e *ft.Env) { test(t, e, l) })
		}
	}, shopWith(func(n *retail.Network) { n.ActiveTemplates = 100 }))
}

// addMany makes some at one instant, and returns their ids newest first.
func (l lister) addMany(e *ft.Env, customerID string, count int) (ids []string) {
	for range count {
		ids = slices.Insert(ids, 0, l.add(e, customerID))
	}
	return ids
}

func (l lister) walk(e *ft.Env, customerID, status string, paging onramp.Paging) (ids []string) {
	for {
		page := ft.Must(l.page(e, customerID, status, paging))(e.T)
		if ids, paging.Cursor = append(ids, page.Data...), page.NextCursor; !page.HasMore {
			return ids
		}
	}
}

func TestListsSkipAndRepeatNothingWhenTimesTie(t *testing.T) {
	forEachList(t, func(t *testing.T, e *ft.Env, l lister) {
		customer := e.Customer()
		want := l.addMany(e, customer, 21)
		other := l.add(e, e.Customer())
		for _, limit := range []int{1, 7, 100} {
			ft.Equal(t, "walked", l.all(e, customer, onramp.Paging{Limit: limit}), want)
		}
		ft.Equal(t, "a full last page", ft.Must(l.page(e, customer, "", onramp.Paging{Limit: 21}))(t), onramp.Page[string]{Data: want})
		ft.Equal(t, "everyone's", ft.Must(l.page(e, "", "", onramp.Paging{Limit: 2}))(t).Data, []string{other, want[0]})

		first := ft.Must(l.page(e, customer, "", onramp.Paging{}))(t)
		l.add(e, customer)
		ft.Equal(t, "the default page", first.Data, want[:20])
		ft.Equal(t, "the rest, after an insert", l.walk(e, customer, "", onramp.Paging{Cursor: first.NextCursor}), want[20:])
	})
}

func TestListBoundsAreInclusive(t *testing.T) {
	forEachList(t, func(t *testing.T, e *ft.Env, l lister) {
		customer := e.Customer()
		var made [3][]string
		for i := range made {
			e.Clock.Advance(instant)
			made[i] = l.addMany(e, customer, 2)
		}
		middle := e.Clock.Now().Add(-instant).In(time.FixedZone("", 3600))
		for name, test := range map[string]struct {
			after, before time.Time
			want          []string
		}{
			"from":          {middle, time.Time{}, slices.Concat(made[2], made[1])},
			"until":         {time.Time{}, middle, slices.Concat(made[1], made[0])},
			"one instant":   {middle, middle, made[1]},
			"just after":    {middle.Add(1), time.Time{}, made[2]},
			"just before":   {time.Time{}, middle.Add(-1), made[0]},
			"back to front": {middle.Add(instant), middle, nil},
		} {
			ft.Equal(t, name, l.walk(e, customer, "", onramp.Paging{Limit: 1, CreatedAfter: test.after, CreatedBefore: test.before}), test.want)
		}
	})
}

func TestListsSeeExpiryBeforeAnyWorker(t *testing.T) {
	forEachList(t, func(t *testing.T, e *ft.Env, l lister) {
		if l.closed == "" {
			return
		}
		customer := e.Customer()
		stored := l.addMany(e, customer, 3)
		e.Wait(holdLifetime)
		due := l.addMany(e, customer, 3)
		e.Clock.Advance(holdLifetime)
		live := l.addMany(e, e.Customer(), 1)
		for _, when := range []string{"before the worker", "after the worker"} {
			ft.Equal(t, when, l.walk(readOnly(e), customer, l.closed, onramp.Paging{Limit: 2}), slices.Concat(due, stored))
			ft.Equal(t, when, l.walk(readOnly(e), "", l.open, onramp.Paging{Limit: 2}), live)
			e.Wait(0)
		}
	})
}

func TestListsRefuseBadInput(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for name, l := range listers() {
		for _, test := range []struct {
			param, customerID, status string
			paging                    onramp.Paging
		}{
			{param: "limit", paging: onramp.Paging{Limit: 101}},
			{param: "limit", paging: onramp.Paging{Limit: -1}},
			{param: "cursor", paging: onramp.Paging{Cursor: e.Customer()}},
			{param: "status", status: "paid"},
			{param: "customerId", customerID: "a\x00"},
			{param: "customerId", customerID: strings.Repeat("c", 256)},
		} {
			_, err := l.page(e, test.customerID, test.status, test.paging)
			ft.Equal(t, name, ft.Refused(t, err, onramp.ErrInvalidArgument).Param, test.param)
		}
	}
}
