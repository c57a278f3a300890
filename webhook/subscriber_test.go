package webhook_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

func ignore[T onramp.Resource]() webhook.Handler {
	return webhook.Typed(func(context.Context, onramp.Event, T) error { return nil })
}

type invoice struct{}

func (invoice) ResourceType() onramp.ResourceType { return "invoice" }

func TestNewNamesTheBadSetting(t *testing.T) {
	type sub = webhook.Subscriber
	good, secrets := new(inbox).as("a").Handler, []string{webhook.NewSecret()}
	for name, test := range map[string]struct {
		subscriber sub
		param      string
	}{
		"no name":           {sub{Handler: good}, "Name"},
		"a dot in the name": {sub{Name: "a.b", Handler: good}, "Name"},
		"a long name":       {sub{Name: strings.Repeat("a", 65), Handler: good}, "Name"},
		"a name in use":     {sub{Name: "first", Handler: good}, "Name"},
		"no such view":      {sub{Name: "a", View: 7, Handler: good}, "View"},
		"no handler":        {sub{Name: "a"}, "Handler"},
		"a nil function":    {sub{Name: "a", Handler: webhook.Func(nil)}, "Handler"},
		"a nil typed one":   {sub{Name: "a", Handler: webhook.Typed[cashin.CashIn](nil)}, "Handler"},
		"a pointer type":    {sub{Name: "a", Handler: ignore[*cashin.CashIn]()}, "Handler"},
		"a foreign type":    {sub{Name: "a", Handler: ignore[invoice]()}, "Handler"},
		"a misspelt event":  {sub{Name: "a", Events: []string{"*", "cash_in.complete"}, Handler: good}, "Events[1]"},
		"an empty pattern":  {sub{Name: "a", Events: []string{""}, Handler: good}, "Events[0]"},
		"other wildcards":   {sub{Name: "a", Events: []string{"cash_in.c?[e]ated"}, Handler: good}, "Events[0]"},
		"another resource":  {sub{Name: "a", Events: []string{"deposit.*"}, Handler: ignore[cashin.CashIn]()}, "Events[0]"},
		"developer-only":    {sub{Name: "a", View: onramp.CustomerView, Events: []string{"*.delayed"}, Handler: good}, "Events[0]"},
		"a relative URL":    {sub{Name: "a", Handler: webhook.Endpoint{URL: "/hunter2", Secrets: secrets}}, "Handler.URL"},
		"a broken URL":      {sub{Name: "a", Handler: webhook.Endpoint{URL: "http://127.0.0.1:x/hunter2", Secrets: secrets}}, "Handler.URL"},
		"no secret":         {sub{Name: "a", Handler: webhook.Endpoint{URL: "http://127.0.0.1"}}, "Handler.Secrets"},
		"a short secret":    {sub{Name: "a", Handler: webhook.Endpoint{URL: "http://127.0.0.1", Secrets: []string{"whsec_hunter22"}}}, "Handler.Secrets[0]"},
	} {
		t.Run(name, func(t *testing.T) {
			env := flowtest.New(t, flowtest.Memory(t))
			_, err := webhook.New(env.Core, webhook.Config{Subscribers: []sub{{Name: "first", Handler: good}, test.subscriber}})
			flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "Subscribers[1]."+test.param)
			if strings.Contains(err.Error(), "hunter2") {
				t.Errorf("the error quotes a setting: %v", err)
			}
			subscribe(env) // the failure registered nothing
		})
	}
}

func TestNewReportsEveryFaultAndRefusesASecondService(t *testing.T) {
	_, err := webhook.New(nil, webhook.Config{Subscribers: []webhook.Subscriber{{}}, Retries: []time.Duration{0}, KeepDelivered: -1})
	flowtest.Refused(t, err, onramp.ErrInvalidArgument)
	for _, param := range []string{"core", "[0].Name", "[0].Handler", "Retries[0]", "KeepDelivered"} {
		if !strings.Contains(err.Error(), param) {
			t.Errorf("%s is not in: %v", param, err)
		}
	}
	env := flowtest.New(t, flowtest.Memory(t))
	subscribe(env)
	_, err = webhook.New(env.Core, webhook.Config{})
	flowtest.Refused(t, err, onramp.ErrInvalidArgument)
}

func TestPatternsAndTypesSelectEvents(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	var all, camel, suffix, overlapping inbox
	typed := make(chan transaction.Transaction, 10)
	subscribe(env, all.as("all"), camel.as("camel", "cashIn.*"), suffix.as("suffix", "*.completed"),
		overlapping.as("overlapping", "deposit.*", "deposit.applied"),
		webhook.Subscriber{Name: "typed", Handler: webhook.Typed(func(_ context.Context, _ onramp.Event, txn transaction.Transaction) error {
			typed <- txn
			return nil
		})})
	cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
	deposit := env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
	env.Wait(0)

	type names = []onramp.EventName
	history := flowtest.Must(env.Core.Events(t.Context(), onramp.EventListParams{}))(t).Data
	for i, event := range all.events() {
		flowtest.Equal(t, "event", event, history[len(history)-1-i])
	}
	flowtest.Equal(t, "events", len(all.events()), 5)
	flowtest.Equal(t, "cashIn.*", camel.names(), names{onramp.EventCashInCompleted, onramp.EventCashInCreated})
	flowtest.Equal(t, "*.completed", suffix.names(), names{onramp.EventCashInCompleted, onramp.EventTransactionCompleted})
	flowtest.Equal(t, "two patterns", overlapping.names(), names{onramp.EventDepositApplied})
	flowtest.Equal(t, "typed events", len(typed), 2)
	flowtest.Equal(t, "typed resource", (<-typed).ID, deposit.TransactionID)
}

func TestACustomerFindsNoTraceOfAReview(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	var developer inbox
	url, requests := serve(t, nil)
	customer := endpoint("customer", url)
	customer.View = onramp.CustomerView
	webhooks := subscribe(env, customer, developer.as("developer", "*.underReview", "*.reviewApproved"))
	audit := onramp.Audit{Actor: "officer", Note: "sanctions"}
	for _, decide := range []func(context.Context, string, onramp.Audit) (transaction.Transaction, error){
		env.Transactions.Approve, env.Transactions.Reject,
	} {
		cashIn := env.CashIn(env.Customer(func(c *sandbox.Customer) { c.Review = true }), sandbox.GreenDot)
		deposit := env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
		env.Wait(time.Minute)
		flowtest.Must(decide(t.Context(), deposit.TransactionID, audit))(t)
		env.Wait(time.Minute)
	}
	flowtest.Equal(t, "the developer's events", len(developer.events()), 3)
	for _, event := range developer.events() {
		_, err := webhooks.Redeliver(t.Context(), event.ID, webhook.RedeliverParams{Subscriber: "customer"})
		flowtest.Refused(t, err, onramp.ErrInvalidArgument)
		flowtest.Must(webhooks.Redeliver(t.Context(), event.ID, webhook.RedeliverParams{}))(t)
	}
	env.Wait(0)

	flowtest.Equal(t, "the customer's events, five for each purchase", len(requests), 10)
	for range len(requests) {
		body := strings.ToLower(string((<-requests).body))
		for _, trace := range []string{"review", "compliance", "reject", "officer", "sanctions", `"version"`, `"actor"`} {
			if strings.Contains(body, trace) {
				t.Errorf("%s is in %s", trace, body)
			}
		}
	}
}

func TestAPendingDeliveryFollowsAChangeOfView(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	before, after := inbox{answer: errors.New("down")}, inbox{}
	subscribe(env, before.as("app", "*.underReview"))
	cashIn := env.CashIn(env.Customer(func(c *sandbox.Customer) { c.Review = true }), sandbox.GreenDot)
	env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
	env.Wait(0)

	restarted, app := env.Instance(), after.as("app")
	app.View = onramp.CustomerView
	webhooks := subscribe(restarted, app)
	restarted.Wait(time.Minute)
	flowtest.Equal(t, "events", after.names(), nil)
	flowtest.Equal(t, "status", only(t, deliveries(t, webhooks, webhook.ListParams{})).Status, webhook.StatusDead)
}

func TestAPatternMustMatchSomethingThatItsHandlerTakes(t *testing.T) {
	orders := webhook.Typed(func(context.Context, onramp.Event, cardorder.Order) error { return nil })
	deposits := webhook.Typed(func(context.Context, onramp.Event, retail.Deposit) error { return nil })
	for _, test := range []struct {
		pattern string
		handler webhook.Handler
		valid   bool
	}{
		{"card*", orders, true},
		{"*.applied", deposits, true},
		{"d*", deposits, true},
		{"card_payment.*", orders, false},
	} {
		env := flowtest.New(t, flowtest.Memory(t))
		_, err := webhook.New(env.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "a", Events: []string{test.pattern}, Handler: test.handler}}})
		flowtest.Equal(t, test.pattern+" is valid", err == nil, test.valid)
	}
}

func TestANilHandlerOfAnyTypeIsRefused(t *testing.T) {
	for _, handler := range []webhook.Handler{nil, (*webhook.Endpoint)(nil), (*webhook.Func)(nil), webhook.Func(nil), webhook.Typed[retail.Deposit](nil)} {
		_, err := webhook.New(flowtest.New(t, flowtest.Memory(t)).Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "a", Handler: handler}}})
		flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "Subscribers[0].Handler")
	}
}
