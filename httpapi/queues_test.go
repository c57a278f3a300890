package httpapi_test

import (
	"net/url"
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

func TestAQueuePagesAndIsRetriedAsAWhole(t *testing.T) {
	e := newEnv(t)
	var ids []string
	for range 3 {
		id, _ := aStuckTransaction(e, e.Customer())
		ids = append(ids, id)
		e.Wait(time.Minute)
	}
	e.Wait(2 * time.Hour)
	first := e.get(operator, "/backlog/late_deliveries?limit=2").has("hasMore", "true", "data.0.amount", "200.00", "data.0.asset", "usd")
	rest := e.get(operator, "/backlog/late_deliveries?cursor="+url.QueryEscape(first.text("nextCursor")))
	flowtest.Equal(t, "items", append(first.column("id"), rest.column("id")...), ids)

	e.ok(200, operator, "POST /backlog/late_deliveries/retry", object{"note": "it is back"}).has("done", "3", "skipped", "0")
	flowtest.Equal(t, "retries", e.get(operator, "/events?actor=operator-1").column("note"), []string{"it is back", "it is back", "it is back"})
	e.ok(400, operator, "POST /backlog/reviews/retry", nil).has("param", "queue")
	e.ok(400, operator, "POST /backlog/reviews/redeliver", nil).has("param", "queue")
}
