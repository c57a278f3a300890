package ordertemplate_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

type result = ordertemplate.InitiationResult

type initiator func(ordertemplate.Initiation) (result, error)

func (f initiator) Initiate(_ context.Context, i ordertemplate.Initiation) (result, error) {
	return f(i)
}

func withoutInitiator(w *sandbox.Wiring) { w.Templates.Initiator = nil }

func TestWithNoInitiatorThePurchaseStartsInTheDepositsCommit(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		o, commits := reach(e.Instance(withoutInitiator), "CREATED"), 0
		d := e.Instance(func(w *sandbox.Wiring) {
			w.Templates.Initiator = nil
			w.Core.Observer = func(_ context.Context, seen onramp.Observation) {
				if seen.Type == onramp.ObservedCommit {
					commits++
				}
			}
		}).Deposit(payment(e, o))
		ft.Equal(t, "commits", commits, 1)
		ft.Equal(t, "history", e.Happenings(o.ID), "created consumed completed")
		ft.Equal(t, "links", []string{get(e, o.ID).TransactionID, ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t).OrderTemplateID},
			[]string{d.TransactionID, o.ID})
	})
}

func TestEachOutcomeOfAnInitiator(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		for _, test := range []struct {
			answer result
			err    error
			want   string // status, deposit, first letters of the transaction, the library's transactions
		}{
			{result{Outcome: "started", TransactionID: "own-1"}, nil, "COMPLETED applied own- 0"},
			{result{Outcome: "approved"}, nil, "COMPLETED applied txn_ 1"},
			{result{Outcome: "refused", Reason: "closed"}, nil, "REJECTED closed unapplied initiation_rejected 0"},
			{result{Outcome: "refused"}, errors.New("reply lost"), "CONSUMED applied 0"},
			{result{Outcome: "started"}, nil, "CONSUMED applied 0"},
			{result{Outcome: "maybe"}, nil, "CONSUMED applied 0"},
			{result{Outcome: "panic"}, nil, "CONSUMED applied 0"},
		} {
			o := reach(e, "CREATED")
			var stored ordertemplate.Status
			d := e.Instance(func(w *sandbox.Wiring) {
				w.Templates.Initiator = initiator(func(i ordertemplate.Initiation) (result, error) {
					if stored = get(e, i.Key).Status; test.answer.Outcome == "panic" {
						panic("broken")
					}
					return test.answer, test.err
				})
			}).Deposit(payment(e, o))
			ft.Equal(t, "stored during the call", stored, ordertemplate.StatusConsumed)
			o = get(e, o.ID)
			bought := ft.Must(e.Transactions.List(t.Context(), transaction.ListParams{CustomerID: o.CustomerID}))(t).Data
			got := fmt.Sprintf("%s %s %s %s %.4s %d", o.Status, o.RejectedReason, d.Status, d.Reason, o.TransactionID, len(bought))
			ft.Equal(t, "outcome", strings.Fields(got), strings.Fields(test.want))
			ft.Equal(t, "link", d.TransactionID, o.TransactionID)
		}
	})
}

func TestAnUnknownOutcomeStaysConsumedUntilItIsKnown(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		o := reach(e, "CONSUMED")
		e.Wait(time.Hour - instant)
		ft.Equal(t, "history", e.Happenings(o.ID), "created consumed")
		e.Wait(instant)
		ft.Equal(t, "history", e.Happenings(o.ID), "created consumed delayed")
		e.Wait(100 * time.Hour)
		e.Instance(withoutInitiator).Wait(time.Hour)
		ft.Equal(t, "history", e.Happenings(o.ID), "created consumed delayed")

		e.Edit(o.CustomerID, func(c *sandbox.Customer) { c.Initiation = sandbox.TimeOut })
		e.Wait(0)
		e.Wait(10 * time.Minute)
		ft.Equal(t, "history", e.Happenings(o.ID), "created consumed delayed completed")
		ft.Equal(t, "deliveries", ft.Must(e.World.Tally(t.Context(), o.CustomerID))(t).Deliveries, 1)
	})
}
