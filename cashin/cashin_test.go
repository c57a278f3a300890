package cashin_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const shop = sandbox.CornerShop

func get(e *ft.Env, id string) cashin.CashIn { return ft.Must(e.CashIns.Get(e.T.Context(), id))(e.T) }

func pay(e *ft.Env, c cashin.CashIn, amount string) retail.Deposit {
	return e.Deposit(e.Payment(c.RetailNetwork, c.Instructions.Code, amount))
}

func refresh(e *ft.Env, id, key string) (cashin.CashIn, error) {
	return e.CashIns.Refresh(e.T.Context(), id, cashin.RefreshParams{IdempotencyKey: key})
}

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	type cashIn = cashin.CashIn
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		wait := func(d time.Duration) func(cashIn) { return func(cashIn) { e.Clock.Advance(d) } }
		hold := func(c cashIn) { e.Authorize(e.Payment(shop, c.Instructions.Code, "50")) }
		for name, row := range map[string]struct {
			reach   func(cashIn)
			status  cashin.Status
			refresh onramp.ErrorCode
			pay     retail.Reason
			allowed string
		}{
			"live":             {wait(time.Hour - instant), "pending", "", "", "[refresh pay cancel]"},
			"in the window":    {wait(time.Hour), "pending", "", "code_expired", "[refresh cancel]"},
			"the window's end": {wait(90*time.Minute - instant), "pending", "", "code_expired", "[refresh cancel]"},
			"held":             {hold, "pending", "payment_in_progress", "payment_in_progress", "[]"},
			"completed":        {func(c cashIn) { pay(e, c, "50") }, "completed", "invalid_transition", "already_paid", "[]"},
			"due to expire":    {wait(90 * time.Minute), "expired", "invalid_transition", "code_expired", "[]"},
			"expired":          {func(cashIn) { e.Wait(90 * time.Minute) }, "expired", "invalid_transition", "code_expired", "[]"},
		} {
			reach := func() cashIn {
				c := e.CashIn(e.Customer(), shop)
				row.reach(c)
				return c
			}
			ft.Equal(t, name, pay(e, reach(), "50").Reason, row.pay)
			c := reach()
			ft.Equal(t, name, fmt.Sprint(ft.Must(e.CashIns.Allowed(t.Context(), c.ID))(t)), row.allowed)
			switch _, err := refresh(e, c.ID, ""); row.refresh {
			case "":
				ft.Must(0, err)(t)
			case onramp.ErrInvalidTransition:
				ft.RefusedTransition(t, err, onramp.ResourceCashIn, c.ID, string(row.status), "refresh")
			default:
				ft.Refused(t, err, row.refresh)
			}
			ft.Equal(t, name, get(e, c.ID).Status, row.status)
		}
	})
}

func TestTheTillRepricesOnFrozenFees(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		for sponsored, want := range map[bool]string{false: "200.00 100.50 5.15 47.675 <nil>", true: "200.00 100.50 5.02 47.74 0.13"} {
			params := ft.CashInParams(e.Customer(), greenDot)
			params.SponsorGas = sponsored
			ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("1")}))(t)
			c := ft.Must(e.CashIns.Create(t.Context(), params))(t)
			ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("0.5"), Gas: ft.Dec("0.121")}))(t)
			pay(e.Instance(func(w *sandbox.Wiring) { w.Pricing.OMSFees = nil }), c, "100.50")
			c = get(e, c.ID)
			ft.Equal(t, "figures", fmt.Sprint(c.Source.IndicatedAmount, c.Source.Amount, c.Source.FeesDeducted.Total, c.Destination.Amount, c.SponsorGasCost), want)
		}
	})
}

func TestRefreshChangesOnlyTheCodeAndItsDeadline(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		old := e.CashIn(e.Customer(), greenDot)
		e.Wait(20 * time.Minute)
		ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("2")}))(t)
		fresh, want := ft.Must(refresh(e, old.ID, "k"))(t), old
		want.Instructions.Code, want.Instructions.ExpiresAt = fresh.Instructions.Code, old.CreatedAt.Add(80*time.Minute)
		ft.Equal(t, "refreshed", fresh, want)
		ft.Equal(t, "the old code", pay(e, old, "50").Reason, retail.ReasonCodeRevoked)
		for _, code := range []string{old.Instructions.Code, strings.ReplaceAll(fresh.Instructions.Code, " ", "-")} {
			ft.Equal(t, "found", ft.Must(e.CashIns.FindByCode(t.Context(), " GreenDot", code))(t), fresh)
		}
		ft.Equal(t, "on another network", ft.Fault(e.CashIns.FindByCode(t.Context(), shop, old.Instructions.Code)), "not_found code")
		ft.Equal(t, "as a template", ft.Fault(e.Templates.FindByCode(t.Context(), greenDot, old.Instructions.Code)), "not_found code")

		e.Wait(time.Hour - instant)
		ft.Equal(t, "history", e.Happenings(old.ID), "created refreshed")
		e.Wait(instant)
		ft.Equal(t, "replay", ft.Must(refresh(e, old.ID, "k"))(t), fresh)
		ft.Equal(t, "history", e.Happenings(old.ID), "created refreshed expired")
		ft.Equal(t, "the key on another", ft.Fault(refresh(e, e.CashIn(old.CustomerID, greenDot).ID, "k")), "idempotency_key_reused idempotencyKey")
	})
}

func TestIdempotency(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, params := t.Context(), ft.CashInParams(e.Customer(), greenDot)
		params.IdempotencyKey, params.IndicatedAmount = "k", new(ft.Dec("501"))
		ft.Equal(t, "a failure", ft.Fault(e.CashIns.Create(ctx, params)), "invalid_argument source.indicatedAmount")
		params.IndicatedAmount = nil
		first := ft.Must(e.CashIns.Create(ctx, params))(t)
		pay(e, first, "50")
		other, stranger := params, params
		other.SponsorGas, stranger.CustomerID = true, e.Customer()
		ft.Equal(t, "other input", ft.Fault(e.CashIns.Create(ctx, other)), "idempotency_key_reused idempotencyKey")
		ft.Equal(t, "another customer", ft.Must(e.CashIns.Create(ctx, stranger))(t).CustomerID, stranger.CustomerID)

		e.Wait(24*time.Hour - instant)
		params.IndicatedAmount, params.Destination.Asset, params.Metadata = new(ft.Dec("100.000")), " USDC", map[string]string{}
		ft.Must(0, e.World.SetDown(ctx, sandbox.ProviderCustomers, true))(t)
		ft.Equal(t, "replay", ft.Must(e.CashIns.Create(ctx, params))(t), first)
		ft.Must(0, e.World.SetDown(ctx, sandbox.ProviderCustomers, false))(t)
		e.Clock.Advance(instant)
		ft.Equal(t, "a day on", ft.Must(e.CashIns.Create(ctx, params))(t).CreatedAt, e.Clock.Now())
	})
}

func TestRaceOfOneKeyTwice(t *testing.T) {
	t.Parallel()
	stores.Each(t, func(t *testing.T, open ft.Open) {
		ft.Interleave(t, open, func(e *ft.Env) ft.Race {
			params := ft.CashInParams(e.Customer(), greenDot)
			params.IdempotencyKey = "k"
			var results []cashin.CashIn
			create := func(e *ft.Env) {
				c := ft.Must(e.CashIns.Create(e.T.Context(), params))(e.T)
				c = ft.Must(refresh(e, c.ID, "k"))(e.T)
				results = append(results, c)
			}
			return ft.Race{A: create, B: create, Check: func(t *testing.T) {
				stored := ft.Must(e.CashIns.List(t.Context(), cashin.ListParams{}))(t).Data
				ft.Equal(t, "results", results, slices.Concat(stored, stored))
				ft.Equal(t, "history", e.Happenings(results[0].ID), "created refreshed")
			}}
		})
	})
}
