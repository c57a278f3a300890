package httpapi_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/webhook"
)

func TestSupportsBacklogHidesAHoldWhileNoWorkerRuns(t *testing.T) {
	e := newEnv(t)
	id, _ := aStuckTransaction(e, e.Customer())
	e.Clock.Advance(10 * time.Minute)
	before := e.everything(support, id)
	e.ok(200, compliance, "POST /v0.9/transactions/"+id+"/hold", nil)
	flowtest.Equal(t, "after the hold", e.everything(support, id), before)
}

func TestSupportsBacklogHidesTheDeadWebhookOfAHold(t *testing.T) {
	e := newEnv(t)
	e.refusal = webhook.ErrPermanent
	id, _ := aStuckTransaction(e, e.Customer())
	e.Wait(0)
	before, dead := e.everything(support, id), e.get(operator, "/backlog/dead_webhooks").column("id")
	e.ok(200, compliance, "POST /v0.9/transactions/"+id+"/hold", nil)
	e.Wait(0)
	flowtest.Equal(t, "dead webhooks", len(e.get(operator, "/backlog/dead_webhooks").column("id")), len(dead)+1)
	flowtest.Equal(t, "after the hold", e.everything(support, id), before)
}
