package transaction_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	type after = map[transaction.Action]string // has only what is allowed
	table := []struct {
		from   string
		frozen bool
		script func(*sandbox.Customer)
		after  after
	}{
		{pulled, false, delivery(sandbox.StayPending), after{"hold": review, "retry": pulled}},
		{review, false, reviewed, after{"approve": pulled, "reject": owed, "freeze": review}},
		{review, true, reviewed, after{"unfreeze": review}},
		{completed, false, nil, nil},
		{owed, false, delivery(sandbox.Refuse), after{"complete_refund": refunded, "freeze": owed}},
		{owed, true, delivery(sandbox.Refuse), after{"unfreeze": owed}},
		{refunded, false, delivery(sandbox.Refuse), nil},
	}
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		s, ctx := e.Transactions, t.Context()
		for _, row := range table {
			arrange := func() string {
				id := start(e, row.script)
				if e.Wait(0); row.from == refunded {
					do(e, s.CompleteRefund, id)
				} else if row.frozen {
					do(e, s.Freeze, id)
				}
				return id
			}
			id := arrange()
			for name, act := range map[transaction.Action]action{
				"approve": s.Approve, "reject": s.Reject, "complete_refund": s.CompleteRefund,
				"hold": s.Hold, "retry": s.Retry, "freeze": s.Freeze, "unfreeze": s.Unfreeze,
			} {
				before, want := get(e, id), row.after[name]
				ft.Equal(t, "no actor", ft.Fault(act(ctx, id, onramp.Audit{})), "invalid_argument actor")
				ft.Equal(t, "allowed", slices.Contains(ft.Must(s.Allowed(ctx, id))(t), name), want != "")
				got, err := act(ctx, id, ft.Operator())
				if want == "" {
					if ft.Equal(t, "stored", get(e, id), before); row.frozen {
						ft.Refused(t, err, onramp.ErrFrozen)
					} else {
						ft.RefusedTransition(t, err, onramp.ResourceTransaction, id, row.from, string(name))
					}
					continue
				}
				ft.Equal(t, "result", []any{state(ft.Must(got, err)(t)), got.Frozen}, []any{want, name == "freeze"})
				ft.Equal(t, "stored", get(e, id), got)
				events := e.History(id)
				last := events[len(events)-1]
				ft.Equal(t, "audit", onramp.Audit{Actor: last.Actor, Note: last.Note}, ft.Operator())
				id = arrange()
			}
		}
	})
}

func TestTheBacklogListsWhatWaits(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	held, failed, slow := start(e, reviewed), start(e, delivery(sandbox.Refuse)), start(e, delivery(sandbox.StayPending))
	start(e)
	queues := func() [][]string {
		return [][]string{
			waiting(e, onramp.QueueReviews), waiting(e, onramp.QueueRefundsOwed),
			waiting(e, onramp.QueueLateDeliveries), waiting(e, onramp.QueueFrozen),
		}
	}
	e.Wait(59 * time.Minute)
	ft.Equal(t, "within the hour", queues(), [][]string{{held}, {failed}, nil, nil})
	do(e, e.Transactions.Freeze, failed)
	e.Wait(2 * time.Minute)
	ft.Equal(t, "after it", queues(), [][]string{{held}, nil, {slow}, {failed}})

	do(e, e.Transactions.Unfreeze, failed)
	do(e, e.Transactions.CompleteRefund, failed)
	do(e, e.Transactions.Approve, held)
	script(e, slow, delivery(sandbox.Succeed))
	e.Wait(10 * time.Minute)
	ft.Equal(t, "once worked", queues(), make([][]string, 4))
}

func TestADeliveryHashIsFoundInAnyLetterCase(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		id := start(e)
		e.Wait(0)
		found := ft.Must(e.Core.Search(t.Context(), strings.ToUpper(get(e, id).Destination.TxHash)))(t)
		ft.Equal(t, "found", found, []onramp.SearchResult{{Type: onramp.ResourceTransaction, ID: id}})
	})
}

func TestNewNamesEachBadSetting(t *testing.T) {
	for param, edit := range map[string]func(*transaction.Config){
		"Deliverer":        func(c *transaction.Config) { c.Deliverer = (*custodian)(nil) },
		"Screener":         func(c *transaction.Config) { c.Screener = screener(nil) },
		"ScreenAgainAfter": func(c *transaction.Config) { c.ScreenAgainAfter = time.Second },
		"DelivererName":    func(c *transaction.Config) { c.Deliverer, c.DelivererName = &vault{name: "own"}, "other" },
		"Routes[0].Name":   func(c *transaction.Config) { c.Routes = []transaction.Route{{Deliverer: custodian{}}} },
		"Routes[1].Name": func(c *transaction.Config) {
			c.Routes = []transaction.Route{{Deliverer: &vault{name: "twice"}}, {Deliverer: custodian{}, Name: "twice"}}
		},
		"DelayedAfter": func(c *transaction.Config) { c.DelayedAfter = -time.Hour },
	} {
		config := sandbox.Config{Customize: func(w *sandbox.Wiring) { edit(&w.Transactions) }}
		ft.Equal(t, "error", ft.Fault(sandbox.New(config)), "invalid_argument "+param)
	}
}
