package onramp_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestHistoryKeepsItsOrderWhenTheClockGoesBack(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		states := []cashin.CashIn{env.CashIn(env.Customer(), sandbox.GreenDot)}
		for range 3 {
			env.Clock.Advance(-time.Minute)
			states = append(states, flowtest.Must(env.Instance().CashIns.Refresh(t.Context(), states[0].ID, cashin.RefreshParams{}))(t))
		}
		history := env.History(states[0].ID)
		flowtest.Equal(t, "events", len(history), len(states))
		for i, event := range history {
			flowtest.Equal(t, "version", event.Version, int64(i+1))
			flowtest.Equal(t, "data", flowtest.Must(onramp.EventData[cashin.CashIn](event))(t), states[i])
			flowtest.Equal(t, "by id", flowtest.Must(env.Core.Event(t.Context(), event.ID, onramp.DeveloperView))(t), event)
		}
	})
}

func TestCustomerViewOfEvents(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	cashIn := env.CashIn(env.Customer(func(c *sandbox.Customer) { c.Review = true }), sandbox.GreenDot)
	id := env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200")).TransactionID
	env.Wait(0)
	flowtest.Must(env.Transactions.Reject(t.Context(), id, flowtest.Operator()))(t)

	var seen []onramp.EventName
	params := onramp.EventListParams{ResourceID: id, View: onramp.CustomerView, Paging: onramp.Paging{Limit: 1}}
	for more := true; more; {
		page := flowtest.Must(env.Core.Events(t.Context(), params))(t)
		event := page.Data[0]
		flowtest.Equal(t, "event", event, onramp.Event{ID: event.ID, Name: event.Name, CreatedAt: event.CreatedAt, ResourceID: id, Data: event.Data})
		data := flowtest.Must(onramp.EventData[transaction.Transaction](event))(t)
		flowtest.Equal(t, "data", data, data.CustomerView())
		seen, more, params.Paging.Cursor = append(seen, event.Name), page.HasMore, page.NextCursor
	}
	flowtest.Equal(t, "names", seen, []onramp.EventName{onramp.EventTransactionFailed, onramp.EventTransactionProcessing})

	_, err := env.Core.Event(t.Context(), env.History(id)[1].ID, onramp.CustomerView)
	flowtest.Refused(t, err, onramp.ErrNotFound)
}

func TestEventsRefusesBadParams(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	cashIn := env.CashIn(env.Customer(), sandbox.GreenDot)
	for _, tt := range []struct {
		param  string
		params onramp.EventListParams
	}{
		{"resource", onramp.EventListParams{ResourceID: "a\x00b"}},
		{"limit", onramp.EventListParams{Paging: onramp.Paging{Limit: 101}}},
		{"limit", onramp.EventListParams{Paging: onramp.Paging{Limit: -1}}},
		{"cursor", onramp.EventListParams{Paging: onramp.Paging{Cursor: cashIn.ID}}},
	} {
		_, err := env.Core.Events(t.Context(), tt.params)
		flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, tt.param)
	}
}

func TestEventDataRefusesAnotherResource(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	event := env.History(env.CashIn(env.Customer(), sandbox.GreenDot).ID)[0]
	_, wrongType := onramp.EventData[transaction.Transaction](event)
	_, noData := onramp.EventData[cashin.CashIn](onramp.Event{})
	_, null := onramp.EventData[*cashin.CashIn](onramp.Event{Name: event.Name, Data: json.RawMessage(" null ")})
	for _, err := range []error{wrongType, noData, null} {
		flowtest.Refused(t, err, onramp.ErrInvalidArgument)
	}
}

func TestEventNames(t *testing.T) {
	perResource := map[onramp.ResourceType]int{}
	for _, name := range onramp.EventNames() {
		perResource[name.ResourceType()]++
	}
	flowtest.Equal(t, "names", perResource, map[onramp.ResourceType]int{
		"cash_in": 4, "transaction": 7, "order_template": 8, "deposit": 8, "card_order": 9,
	})
	hidden := slices.DeleteFunc(append(onramp.EventNames(), "deposit.fromANewerBuild"), func(n onramp.EventName) bool { return !n.DeveloperOnly() })
	flowtest.Equal(t, "developer-only", hidden, []onramp.EventName{
		"transaction.fiatToCrypto.underReview", "transaction.fiatToCrypto.reviewApproved", "transaction.fiatToCrypto.delayed",
		"order_template.delayed", "deposit.voidRefused", "deposit.fromANewerBuild",
	})
}

func FuzzCursor(f *testing.F) {
	sys := flowtest.Must(sandbox.New(sandbox.Config{}))(f)
	customer := flowtest.Must(sys.World.AddCustomer(f.Context()))(f)
	cashIn := flowtest.Must(sys.CashIns.Create(f.Context(), flowtest.CashInParams(customer.ID, sandbox.GreenDot)))(f)
	for _, seed := range []string{cashIn.ID, "ci_7ZZZZZZZZZZZZZZZZZZZZZZZZZ", "ci_8ZZZZZZZZZZZZZZZZZZZZZZZZZ", "ci_", "\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cursor string) {
		page, err := sys.CashIns.List(t.Context(), cashin.ListParams{Paging: onramp.Paging{Cursor: cursor}})
		if err != nil {
			flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "cursor")
			return
		}
		flowtest.Equal(t, "found", len(page.Data) == 1, cursor == "" || cursor > cashIn.ID)
	})
}
