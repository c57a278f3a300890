package retail_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func TestFrozenCashCanOnlyBeUnfrozen(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx := t.Context()
		p, d := reach(e, retail.StatusUnapplied)
		seen := string(ft.Must(json.Marshal(d.CustomerView()))(t))
		ft.Equal(t, "a customer's JSON names the flag", strings.Contains(seen, "frozen"), false)
		e.Clock.Advance(time.Minute)

		d = ft.Must(e.Till.Freeze(ctx, d.ID, ft.Operator()))(t)
		ft.Equal(t, "frozen", d.Frozen, true)
		ft.Equal(t, "what a customer sees", string(ft.Must(json.Marshal(d.CustomerView()))(t)), seen)
		ft.Equal(t, "allowed", ft.Must(e.Till.Allowed(ctx, d.ID))(t), []retail.Action{retail.ActionUnfreeze})
		ft.Equal(t, "queues", []int{waiting(e, onramp.QueueFrozen), waiting(e, onramp.QueueUnappliedCash)}, []int{1, 0})
		for _, action := range []retail.Action{retail.ActionApply, retail.ActionApplyTo, retail.ActionReturn, retail.ActionFreeze} {
			ft.Equal(t, string(action), done(act(e, action, p, d.ID)), "frozen")
		}
		refuseVoid(e, p)
		for _, view := range []onramp.View{onramp.CustomerView, onramp.SupportView} {
			events := ft.Must(e.Core.Events(ctx, onramp.EventListParams{ResourceID: d.ID, View: view}))(t)
			ft.Equal(t, "a trace in the events", strings.Contains(string(ft.Must(json.Marshal(events))(t)), "frozen"), false)
		}

		d = ft.Must(e.Till.Unfreeze(ctx, d.ID, ft.Operator()))(t)
		ft.Equal(t, "an operator's JSON", strings.Contains(string(ft.Must(json.Marshal(d))(t)), `"frozen":false`), true)
		ft.Must(e.Till.Return(ctx, d.ID, overriding()))(t)
		ft.Equal(t, "history", e.Happenings(d.ID), "unapplied frozen voidRefused unfrozen returned")
		ft.Equal(t, "queues", []int{waiting(e, onramp.QueueFrozen), waiting(e, onramp.QueueUnappliedCash)}, []int{0, 0})
	})
}

func TestAPauseStopsNewCodesAndAuthorizationsButNoCash(t *testing.T) {
	for _, target := range []onramp.PauseTarget{onramp.PauseNetwork(shop), onramp.PauseAsset("usdc", "polygon")} {
		t.Run(string(target), func(t *testing.T) {
			e, ctx := ft.New(t, ft.Memory(t)), t.Context()
			standing, cashIn, template := cashInTicket(e).payment(e), cashInTicket(e), templateTicket(e)
			keyed := ft.CashInParams(cashIn.customer, shop)
			keyed.IdempotencyKey = "before the pause"
			ft.Must(e.CashIns.Create(ctx, keyed))(t)
			e.Authorize(standing)
			ft.Must(e.Core.Pause(ctx, target, ft.Operator()))(t)

			other := e.Instance()
			setDown(e, true, sandbox.ProviderRateSource)
			ft.Equal(t, "new codes", []string{
				done(other.CashIns.Create(ctx, ft.CashInParams(cashIn.customer, shop))),
				done(other.CashIns.Refresh(ctx, cashIn.id, cashin.RefreshParams{})),
				done(other.Templates.Create(ctx, ft.TemplateParams(template.customer, shop, "50"))),
				done(other.Templates.Refresh(ctx, template.id, ordertemplate.RefreshParams{})),
			}, slices.Repeat([]string{"paused"}, 4))
			ft.Equal(t, "a replay", done(other.CashIns.Create(ctx, keyed)), "done")
			takenAnyway := template.payment(e)
			expect(t, other.Authorize(takenAnyway), "declined paused")
			expect(t, other.Deposit(standing), "applied")
			recoverRates(e)
			expect(t, other.Deposit(takenAnyway), "applied")

			unaffected := ft.CashInParams(cashIn.customer, greenDot)
			unaffected.Destination.Asset, unaffected.Destination.Network = "eth", "ethereum"
			ft.Must(other.CashIns.Create(ctx, unaffected))(t)
			ft.Must(e.Core.Resume(ctx, target, ft.Operator()))(t)
			expect(t, e.Authorize(cashIn.payment(e)), "authorized")
		})
	}
}
