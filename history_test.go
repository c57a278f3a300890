package onramp_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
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
		{"event", onramp.EventListParams{Name: "cash_in.creatd"}},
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

func TestEveryEventIsAboutAKindOfResource(t *testing.T) {
	for _, name := range onramp.EventNames() {
		if kernel.KindOf(string(name.ResourceType())).Prefix == "" {
			t.Errorf("%s is about no resource in the table of kinds", name)
		}
	}
}

func TestWhoSeesWhichEvents(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	sees := func(name onramp.EventName) (views string) {
		id := ids.Event.Derive(string(name))
		data := flowtest.Must(kernel.Encode(kernel.Header{}, &kernel.Event{ID: id, Name: string(name), Actor: "ops", Note: "+note"}))(t)
		record := store.Record{Key: store.Key{Kind: kernel.KindEvent, ID: id}, Version: 1, Data: data}
		flowtest.Must(0, env.Store.Commit(t.Context(), []store.Write{{Record: record}}))(t)
		for view, word := range []string{onramp.DeveloperView: "developer", onramp.CustomerView: "customer", onramp.SupportView: "support"} {
			if event, err := env.Core.Event(t.Context(), id, onramp.View(view)); err == nil {
				views += " " + word + ":" + event.Actor + event.Note
			}
		}
		return strings.TrimSpace(views)
	}
	for want, names := range map[string][]onramp.EventName{
		"developer:ops+note customer: support:ops+note": {"cash_in.created", "deposit.returned", "card_payment.returned"},
		"developer:ops+note customer: support:ops":      {"deposit.declined", "deposit.unapplied"},
		"developer:ops+note customer: support:":         {"transaction.fiatToCrypto.failed"},
		"developer:ops+note support:ops+note": {
			"order_template.delayed", "order_template.contradicted", "deposit.voidRefused", "card_order.contradicted",
			"card_order.watchEnded", "pause.started", "erasure.finished", "damage.found", "wallet.halted", "break.opened",
		},
		"developer:ops+note": {
			"transaction.fiatToCrypto.underReview", "transaction.fiatToCrypto.reviewApproved", "transaction.fiatToCrypto.delayed",
			"transaction.fiatToCrypto.frozen", "transaction.fiatToCrypto.unfrozen", "transaction.fiatToCrypto.retried",
			"transaction.fiatToCrypto.contradicted", "deposit.frozen", "deposit.unfrozen", "card_payment.frozen",
			"card_payment.unfrozen", "ledger_entry.recorded", "deposit.fromANewerBuild",
		},
	} {
		for _, name := range names {
			flowtest.Equal(t, string(name), sees(name), want)
		}
	}
}

func TestEventsRecordTheActorAndAreFilteredByItAndByName(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	customer, asAgent := env.Customer(), onramp.WithActor(t.Context(), "agent")
	template := env.Template(customer, sandbox.CornerShop, "50")
	flowtest.Must(env.Templates.Update(asAgent, template.ID, ordertemplate.UpdateParams{Amount: new(flowtest.Dec("60"))}))(t)
	stray := env.Deposit(env.Payment(sandbox.GreenDot, "0", "20"))
	flowtest.Must(env.Till.Return(asAgent, stray.ID, flowtest.Operator()))(t)
	for range 30 { // more than a page
		env.CashIn(customer, sandbox.GreenDot)
	}
	flowtest.Must(0, env.Advance(asAgent, 2*time.Hour))(t) // what the worker does is nobody's

	for _, tt := range []struct {
		params onramp.EventListParams
		want   map[string]int
	}{
		{onramp.EventListParams{Actor: "agent"}, map[string]int{"order_template.updated agent": 1}},
		{onramp.EventListParams{Actor: "ops"}, map[string]int{"deposit.returned ops": 1}},
		{onramp.EventListParams{Name: onramp.EventCashInExpired}, map[string]int{"cash_in.expired ": 30}},
		{onramp.EventListParams{Name: onramp.EventCashInExpired, Actor: "agent"}, map[string]int{}},
		{onramp.EventListParams{Actor: "ops", View: onramp.CustomerView}, map[string]int{}},
	} {
		got := map[string]int{}
		for event, err := range env.Core.AllEvents(t.Context(), tt.params) {
			got[string(flowtest.Must(event, err)(t).Name)+" "+event.Actor]++
		}
		flowtest.Equal(t, "events", got, tt.want)
	}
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
