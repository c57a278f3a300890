package ordertemplate_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/sandbox"
)

// statuses lists a customer's templates, oldest first.
func statuses(e *ft.Env, customerID string) string {
	var all []string
	for o, err := range e.Templates.All(e.T.Context(), ordertemplate.ListParams{CustomerID: customerID}) {
		all = slices.Insert(all, 0, string(ft.Must(o, err)(e.T).Status)+string(o.DeletedReason))
	}
	return strings.Join(all, " ")
}

func TestEvictionTakesTheOldestThatNoTillHolds(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, customer := t.Context(), e.Customer()
		first, second := e.Template(customer, shop, "50"), e.Template(customer, shop, "50")
		e.Template(customer, shop, "50")
		e.Template(customer, greenDot, "50")
		e.Template(e.Customer(), shop, "50")
		e.Authorize(payment(e, first))
		ft.Must(e.Templates.Update(ctx, second.ID, relabel()))(t)
		fifth := e.Template(customer, shop, "50")
		ft.Equal(t, "at the limit", statuses(e, customer), "CREATED DELETEDlimit CREATED CREATED CREATED")

		ft.Must(e.Templates.Delete(ctx, fifth.ID))(t)
		e.Template(customer, shop, "50")
		const settled = "CREATED DELETEDlimit CREATED CREATED DELETEDuser CREATED"
		ft.Equal(t, "with room", statuses(e, customer), settled)

		one := e.Instance(func(w *sandbox.Wiring) { w.Retail.Networks[1].ActiveTemplates = 1 })
		ft.Equal(t, "no room", ft.Fault(one.Templates.Create(ctx, ft.TemplateParams(customer, shop, "50"))), "payment_in_progress")
		ft.Equal(t, "after the refusal", statuses(e, customer), settled)
		two := e.Instance(func(w *sandbox.Wiring) { w.Retail.Networks[1].ActiveTemplates = 2 })
		e.Clock.Advance(instant) // the ids of two instances are in order only across instants
		two.Template(customer, shop, "50")
		ft.Equal(t, "a lower limit", statuses(e, customer), "CREATED DELETEDlimit DELETEDlimit CREATED DELETEDuser DELETEDlimit CREATED")
	})
}

func TestAReplayAFailureAndAnExpiryEvictNothing(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, customer := t.Context(), e.Customer()
		params := ft.TemplateParams(customer, greenDot, "50")
		params.IdempotencyKey = "k"
		first := ft.Must(e.Templates.Create(ctx, params))(t)
		second := ft.Must(e.Templates.Refresh(ctx, first.ID, ordertemplate.RefreshParams{IdempotencyKey: "k"}))(t)
		ft.Equal(t, "replay", ft.Must(e.Templates.Create(ctx, params))(t), first)
		ft.Equal(t, "failure", ft.Fault(e.Templates.Create(ctx, ft.TemplateParams(customer, greenDot, "501"))), "invalid_argument source.amount")
		e.Clock.Advance(time.Hour)
		third := e.Template(customer, greenDot, "50")
		ft.Equal(t, "templates", statuses(e, customer), "DELETEDlimit EXPIRED CREATED")
		e.Wait(time.Hour)
		ft.Equal(t, "histories", e.Happenings(second.ID)+", "+e.Happenings(third.ID), "created expired, created expired")
	})
}

func TestRaceOfTwoCreatesAtTheLimit(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		name, key string
		existing  int
		want      string
	}{
		{"the first two", "", 0, "CREATED DELETEDlimit"},
		{"two more", "", 1, "CREATED DELETEDlimit DELETEDlimit"},
		{"one key twice", "k", 1, "CREATED DELETEDlimit"},
	} {
		t.Run(test.name, func(t *testing.T) {
			stores.Each(t, func(t *testing.T, open ft.Open) {
				ft.Interleave(t, open, func(e *ft.Env) ft.Race {
					params := ft.TemplateParams(e.Customer(), greenDot, "50")
					for range test.existing {
						e.Template(params.CustomerID, greenDot, "50")
					}
					params.IdempotencyKey = test.key
					create := func(e *ft.Env) { ft.Must(e.Templates.Create(e.T.Context(), params))(e.T) }
					return ft.Race{A: create, B: create, Check: func(t *testing.T) {
						ft.Equal(t, "templates", slices.Sorted(strings.FieldsSeq(statuses(e, params.CustomerID))), strings.Fields(test.want))
					}}
				})
			})
		})
	}
}
