package transaction_test

import (
	"encoding/json"
	"regexp"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestNothingIsDeliveredUntilAReviewEnds(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		id := start(e, reviewed)
		delivered := func() int { return ft.Must(e.World.Tally(t.Context(), get(e, id).CustomerID))(t).Deliveries }
		for _, down := range []bool{true, false, false} {
			ft.Must(0, e.World.SetDown(t.Context(), sandbox.ProviderScreener, down))(t)
			e.Wait(100 * time.Hour)
			ft.Equal(t, "deliveries", delivered(), 0)
		}
		ft.Must(e.Transactions.Approve(t.Context(), id, ft.Operator()))(t)
		e.Wait(0)
		ft.Equal(t, "history", e.Happenings(id), "processing underReview reviewApproved completed")
		ft.Equal(t, "deliveries", delivered(), 1)
	})
}

func TestACustomerSeesNoTraceOfAReview(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, view := t.Context(), onramp.CustomerView
		held, plain := start(e, reviewed), start(e, delivery(sandbox.StayPending))
		anonymous := regexp.MustCompile(`_[0-9A-Z]{26}`)
		seen := func(id string) string {
			mine := transaction.ListParams{CustomerID: get(e, id).CustomerID, View: view}
			pulled := mine
			pulled.SubStatus = transaction.SubStatusFundsPulled
			return anonymous.ReplaceAllString(string(ft.Must(json.Marshal([]any{
				get(e, id).CustomerView(), ft.Must(e.Transactions.List(ctx, mine))(t), ft.Must(e.Transactions.List(ctx, pulled))(t),
				ft.Must(e.Core.Events(ctx, onramp.EventListParams{ResourceID: id, View: view}))(t),
			}))(t)), "")
		}
		e.Wait(time.Minute)
		ft.Equal(t, "while held", seen(held), seen(plain))
		search := transaction.ListParams{SubStatus: transaction.SubStatusUnderReview}
		ft.Equal(t, "an operator's search", ft.Must(e.Transactions.List(ctx, search))(t).Data, []transaction.Transaction{get(e, held)})
		search.View = view
		ft.Equal(t, "a customer's search", ft.Fault(e.Transactions.List(ctx, search)), "invalid_argument status")

		freezeUnseen := func() {
			for _, step := range []action{e.Transactions.Freeze, e.Transactions.Unfreeze} {
				e.Wait(time.Second)
				ft.Must(step(ctx, held, ft.Operator()))(t)
				ft.Equal(t, "around a freeze", seen(held), seen(plain))
			}
		}
		freezeUnseen()
		e.Edit(get(e, plain).CustomerID, delivery(sandbox.Refuse))
		e.Wait(time.Minute)
		ft.Must(e.Transactions.Reject(ctx, held, ft.Operator()))(t)
		freezeUnseen()
		ft.Must(e.Transactions.CompleteRefund(ctx, held, ft.Operator()))(t)
		ft.Must(e.Transactions.CompleteRefund(ctx, plain, onramp.Audit{Actor: "someone else"}))(t)
		ft.Equal(t, "once refunded", seen(held), seen(plain))
		ft.Equal(t, "traces", regexp.MustCompile(`(?i)review|version|actor|revert|frozen|attempt|key|cleared`).FindString(seen(held)), "")
		ft.Equal(t, "the operator's view", get(e, held).Failure.Code, transaction.FailureReviewRejected)
	})
}
