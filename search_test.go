package onramp_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// indexOnly fails the test at a list that no owner and no range of ids narrows.
type indexOnly struct {
	store.Store
	t *testing.T
}

func (s indexOnly) List(ctx context.Context, q store.Query) ([]store.Record, error) {
	if q.Owner == "" && (q.After == "" || q.Before == "") {
		s.t.Errorf("the search scans: %+v", q)
	}
	return s.Store.List(ctx, q)
}

func TestSearchFindsWhateverACallerHasAtHand(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, env *flowtest.Env) {
		ctx, customer := t.Context(), env.Customer()
		cashIn, template := env.CashIn(customer, sandbox.GreenDot), env.Template(customer, sandbox.CornerShop, "50")
		deposit := env.Deposit(env.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "200"))
		order := env.ReadyOrder(cardorder.CreateParams{CustomerID: customer})
		env.Wait(91 * 24 * time.Hour) // the paid code's claim is pruned
		sent, live := flowtest.Must(env.Transactions.Get(ctx, deposit.TransactionID))(t), env.Template(env.Customer(), sandbox.GreenDot, "50")
		searcher := env.Instance(func(w *sandbox.Wiring) { w.Core.Store = indexOnly{env.Store, t} })

		for query, want := range map[string]string{
			cashIn.ID: "cash_in",
			" " + strings.ToLower(sent.ID) + "\u200b":                            "transaction",
			env.History(template.ID)[0].ID:                                       "order_template",
			cashIn.Instructions.Code:                                             "cash_in deposit",
			strings.ReplaceAll(cashIn.Instructions.Code, " ", ""):                "cash_in deposit",
			live.Barcode[:10] + " " + live.Barcode[10:]:                          "order_template",
			"\u3164" + order.ID + "\ufe0f":                                       "card_order",
			sent.Destination.TxHash[:9] + "\ufe0f" + sent.Destination.TxHash[9:]: "transaction",
			deposit.Reference:                                                    "deposit",
			strings.ToUpper(sent.Destination.TxHash):                             "transaction",
			"0x" + strings.ToUpper(order.TransactionHash[2:]):                    "card_order card_payment",
			customer:                             "card_order card_payment cash_in deposit order_template transaction",
			template.Barcode:                     "",
			"ci_01ARZ3NDEKTSV4RRFFQ69G5FAV":      "",
			"'; DROP TABLE onramp_records; --_%": "",
		} {
			var types []string
			for _, result := range flowtest.Must(searcher.Core.Search(ctx, query))(t) {
				types = append(types, string(result.Type))
			}
			slices.Sort(types)
			flowtest.Equal(t, query, strings.Join(types, " "), want)
		}
		flowtest.Equal(t, "a result", flowtest.Must(env.Core.Search(ctx, order.ID))(t), []onramp.SearchResult{{Type: "card_order", ID: order.ID}})
		for _, query := range []string{"", " \u200b", "a\x00", "\xff", strings.Repeat("a", 256)} {
			flowtest.Equal(t, query, flowtest.Fault(env.Core.Search(ctx, query)), "invalid_argument q")
		}
	})
}
