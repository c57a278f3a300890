package webhook_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

func TestACommitWritesOneRowForEachSubscriberAndSuccessDeletesIt(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		var all inbox
		picky := webhook.Subscriber{Name: "picky", Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
			if event.Name == onramp.EventCashInCompleted {
				return errors.New("refused for Jane Doe")
			}
			return nil
		})}
		webhooks := subscribe(env, all.as("all"), picky)
		cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
		env.Wait(0)
		rows := func(kind string) int {
			return len(flowtest.Must(env.Store.List(t.Context(), store.Query{Kind: kind, Limit: 100}))(t))
		}

		env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
		waiting := deliveries(t, webhooks, webhook.ListParams{Paging: onramp.Paging{Limit: 1}})
		flowtest.Equal(t, "outboxes, and webhooks in them", []int{rows("outbox"), len(waiting)}, []int{2, 6})
		flowtest.Equal(t, "in pages of one", waiting, deliveries(t, webhooks, webhook.ListParams{}))

		env.Wait(0)
		failed := only(t, deliveries(t, webhooks, webhook.ListParams{}))
		flowtest.Equal(t, "failed", []string{failed.Subscriber, string(failed.EventName), failed.Reason}, []string{"picky", "cash_in.completed", "error"})
		flowtest.Equal(t, "rows", []int{rows("outbox"), rows("delivery")}, []int{0, 1})
		flowtest.Equal(t, "the other subscriber has it", slices.Contains(all.names(), onramp.EventCashInCompleted), true)
	})
}
