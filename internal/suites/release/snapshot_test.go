package release

import (
	"encoding/json"
	"fmt"
	"iter"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

// snapshot is what the version that wrote a store read back from it.
type snapshot struct {
	Now     time.Time
	Handles handles
	// Lists holds everything that the API shows, as decoded JSON.
	Lists map[string][]any
}

func readAll(env *flowtest.Env, hooks *webhook.Service) map[string][]any {
	t, ctx := env.T, env.T.Context()
	lists := map[string][]any{
		"cashIns":      asJSON(t, env.CashIns.All(ctx, cashin.ListParams{})),
		"templates":    asJSON(t, env.Templates.All(ctx, ordertemplate.ListParams{})),
		"deposits":     asJSON(t, env.Till.All(ctx, retail.ListParams{})),
		"transactions": asJSON(t, env.Transactions.All(ctx, transaction.ListParams{})),
		"cardOrders":   asJSON(t, env.CardOrders.All(ctx, cardorder.ListParams{})),
		"cardPayments": asJSON(t, env.CardOrders.AllPayments(ctx, cardorder.PaymentListParams{})),
		"settlements":  asJSON(t, env.Settlements.All(ctx, settlement.ListParams{})),
		"breaks":       asJSON(t, env.Settlements.AllBreaks(ctx, settlement.BreakListParams{})),
		"balances":     {decoded(t, flowtest.Must(env.Ledger.Balances(ctx, ledger.BalancesParams{}))(t))},
		"payouts":      asJSON(t, env.Payouts.All(ctx, payout.ListParams{})),
		"pauses":       {decoded(t, flowtest.Must(env.Core.Pauses(ctx))(t))},
		"deliveries":   asJSON(t, hooks.All(ctx, webhook.ListParams{})),
	}
	for txn, err := range env.Transactions.All(ctx, transaction.ListParams{}) {
		flowtest.Must(txn, err)(t)
		lists["postings"] = append(lists["postings"], decoded(t, flowtest.Must(env.Transactions.Postings(ctx, txn.ID))(t)))
	}
	for name, view := range map[string]onramp.View{"events": onramp.DeveloperView, "customerEvents": onramp.CustomerView} {
		lists[name] = asJSON(t, env.Core.AllEvents(ctx, onramp.EventListParams{View: view}))
	}
	return lists
}

func asJSON[T any](t *testing.T, all iter.Seq2[T, error]) (items []any) {
	for item, err := range all {
		items = append(items, decoded(t, flowtest.Must(item, err)(t)))
	}
	return items
}

func decoded(t *testing.T, value any) (out any) {
	if err := json.Unmarshal(flowtest.Must(json.Marshal(value))(t), &out); err != nil {
		t.Fatal(err)
	}
	return out
}

// lost lists what was in old and is not the same now. A new field is no loss.
func lost(path string, old, now any) (losses []string) {
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			losses = append(losses, lost(path+"."+name, value, fields[name])...)
		}
	case []any:
		items, _ := now.([]any)
		if len(items) != len(old) {
			return []string{fmt.Sprintf("%s had %d items, and has %d", path, len(old), len(items))}
		}
		for i, item := range old {
			losses = append(losses, lost(fmt.Sprintf("%s[%d]", path, i), item, items[i])...)
		}
	default:
		if old != now {
			return []string{fmt.Sprintf("%s was %v, and is %v", path, old, now)}
		}
	}
	return losses
}

func TestALossIsToldFromGrowth(t *testing.T) {
	const old = `{"a": [{"b": "1.00"}]}`
	for now, want := range map[string]int{old: 0, `{"a": [{"b": "1.00", "c": 2}]}`: 0, `{"a": [{"b": "1"}]}`: 1, `{"a": [{}]}`: 1, `{"a": []}`: 1} {
		flowtest.Equal(t, now, len(lost("", decoded(t, json.RawMessage(old)), decoded(t, json.RawMessage(now)))), want)
	}
}
