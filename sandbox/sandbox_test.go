package sandbox_test

import (
	"context"
	"errors"
	"os"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

// state is what the library says, beside what the providers really did.
type state struct {
	Status string
	Made   int
}

// mover starts a provider's work for a customer, and returns a way to look at it.
type mover func(env *flowtest.Env, customerID string) func() state

func tally(env *flowtest.Env, customerID string) sandbox.Tally {
	return flowtest.Must(env.World.Tally(env.T.Context(), customerID))(env.T)
}

func delivery(env *flowtest.Env, customerID string) func() state {
	id := env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(customerID, sandbox.GreenDot).Instructions.Code, "200")).TransactionID
	return func() state {
		return state{string(flowtest.Must(env.Transactions.Get(env.T.Context(), id))(env.T).Status), tally(env, customerID).Deliveries}
	}
}

func initiation(env *flowtest.Env, customerID string) func() state {
	id := env.Deposit(env.Payment(sandbox.GreenDot, env.Template(customerID, sandbox.GreenDot, "50").Barcode, "50")).ResourceID
	return func() state {
		return state{string(flowtest.Must(env.Templates.Get(env.T.Context(), id))(env.T).Status), tally(env, customerID).Deliveries}
	}
}

func issuing(env *flowtest.Env, customerID string) func() state {
	id := env.ReadyOrder(cardorder.CreateParams{CustomerID: customerID, Virtual: true}).ID
	_, _ = env.CardOrders.CreateCard(env.T.Context(), id, cardorder.CreateCardParams{}) // the state tells
	return func() state {
		return state{string(flowtest.Must(env.CardOrders.Get(env.T.Context(), id))(env.T).Status), tally(env, customerID).Cards}
	}
}

func TestScriptsAndTheirFirstOutcomes(t *testing.T) {
	script := func(b sandbox.Behavior, name string) func(*sandbox.Customer) {
		return func(c *sandbox.Customer) {
			*map[string]*sandbox.Behavior{"delivery": &c.Delivery, "initiation": &c.Initiation, "issuing": &c.Issuing}[name] = b
		}
	}
	movers := map[string]mover{"delivery": delivery, "initiation": initiation, "issuing": issuing}
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		for _, tt := range []struct {
			mover       string
			first, then sandbox.Behavior
			at, later   state
		}{
			{"delivery", sandbox.Succeed, sandbox.Refuse, state{"completed", 1}, state{"completed", 1}},
			{"delivery", sandbox.Refuse, sandbox.Succeed, state{"failed", 0}, state{"failed", 0}},
			{"delivery", sandbox.TimeOut, sandbox.Refuse, state{"processing", 1}, state{"completed", 1}},
			{"delivery", sandbox.StayPending, sandbox.Succeed, state{"processing", 0}, state{"completed", 1}},
			{"initiation", sandbox.Succeed, sandbox.Refuse, state{"COMPLETED", 1}, state{"COMPLETED", 1}},
			{"initiation", sandbox.Refuse, sandbox.Succeed, state{"REJECTED", 0}, state{"REJECTED", 0}},
			{"initiation", sandbox.TimeOut, sandbox.Refuse, state{"CONSUMED", 0}, state{"COMPLETED", 1}},
			{"initiation", sandbox.StayPending, sandbox.Refuse, state{"CONSUMED", 0}, state{"REJECTED", 0}},
			{"issuing", sandbox.Succeed, sandbox.Refuse, state{"CARDCREATED", 1}, state{"CARDCREATED", 1}},
			{"issuing", sandbox.Refuse, sandbox.Succeed, state{"READY", 0}, state{"READY", 0}},
			{"issuing", sandbox.TimeOut, sandbox.Refuse, state{"READY", 1}, state{"CARDCREATED", 1}},
			{"issuing", sandbox.StayPending, sandbox.Succeed, state{"READY", 0}, state{"READY", 0}},
		} {
			name, customer := tt.mover+" "+string(tt.first), env.Customer(script(tt.first, tt.mover))
			look := movers[tt.mover](env, customer)
			env.Wait(0)
			flowtest.Equal(t, name, look(), tt.at)
			env.Edit(customer, script(tt.then, tt.mover))
			env.Instance().Wait(time.Hour) // another process sees the same world
			flowtest.Equal(t, name+", later", look(), tt.later)
		}
	})
}

func TestOutagesAndQuotes(t *testing.T) {
	env, ctx := flowtest.New(t, flowtest.Memory(t)), t.Context()
	customer := env.Customer()
	for _, provider := range []sandbox.Provider{sandbox.ProviderCustomers, sandbox.ProviderRateSource, sandbox.ProviderLocationFinder, sandbox.ProviderWallets} {
		down := env.World.SetDown(ctx, provider, true)
		_, err := env.CashIns.Create(ctx, flowtest.CashInParams(customer, sandbox.GreenDot))
		flowtest.Refused(t, err, onramp.ErrUnavailable)
		if err := errors.Join(down, env.World.SetDown(ctx, provider, false)); err != nil {
			t.Fatal(err)
		}
	}
	if err := env.World.SetQuote(ctx, "USDC", pricing.Quote{Rate: flowtest.Dec("0.5"), Gas: flowtest.Dec("2")}); err != nil {
		t.Fatal(err)
	}
	flowtest.Equal(t, "crypto", env.CashIn(customer, sandbox.GreenDot).Destination.AmountNet.String(), "95.00")
}

func TestAHostsOwnCustomersNeedNoScript(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) {
			return onramp.Customer{KYC: onramp.KYCApproved}, nil
		})
	})
	id := env.Deposit(env.Payment(sandbox.GreenDot, env.Template("own", sandbox.GreenDot, "50").Barcode, "50")).TransactionID
	env.Wait(0)
	flowtest.Equal(t, "status", flowtest.Must(env.Transactions.Get(t.Context(), id))(t).Status, "completed")
}

func TestBadInputIsNamed(t *testing.T) {
	env, ctx := flowtest.New(t, flowtest.Memory(t)), t.Context()
	_, script := env.World.AddCustomer(ctx, func(c *sandbox.Customer) { c.Issuing = "explode" })
	_, id := env.World.UpdateCustomer(ctx, env.Customer(), func(c *sandbox.Customer) { c.ID = "other" })
	_, transfer := env.World.Mine(ctx, sandbox.ChainTransaction{Transfers: []sandbox.Transfer{{Token: sandbox.Payer, From: "me"}}})
	_, world := new(sandbox.World).AddCustomer(ctx)
	for param, err := range map[string]error{
		"Issuing": script, "ID": id, "transfers[0].from": transfer, "world": world,
		"provider": env.World.SetDown(ctx, "Bank", true),
		"rate":     env.World.SetCoupon(ctx, "CODE", cardorder.Coupon{Rate: flowtest.Dec("1.5")}),
		"advance":  env.Advance(ctx, -time.Second),
		"system":   new(sandbox.System).Advance(ctx, 0),
	} {
		flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, param)
	}
	flowtest.Refused(t, env.World.SetFinal(ctx, "0xunknown", true), onramp.ErrNotFound)
}
