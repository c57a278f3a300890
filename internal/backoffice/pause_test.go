package backoffice_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestAPauseReachesAnotherProcessWithinAPoll(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, env *flowtest.Env) {
		ctx, other, customer := t.Context(), env.Instance(), env.Customer()
		create := func(env *flowtest.Env) string {
			return flowtest.Fault(env.CashIns.Create(ctx, flowtest.CashInParams(customer, sandbox.GreenDot)))
		}
		flowtest.Equal(t, "before", []string{create(env), create(other)}, []string{"<nil>", "<nil>"})

		pause := flowtest.Must(env.Core.Pause(ctx, " Network:GreenDot ", flowtest.Operator()))(t)
		want := onramp.Pause{ID: pause.ID, Target: "network:greendot", Active: true, Actor: "ops", Note: "ticket 7", PausedAt: env.Clock.Now()}
		flowtest.Equal(t, "its own process, at once", create(env)[:6], "paused")
		env.Clock.Advance(time.Second)
		flowtest.Equal(t, "the other", create(other)[:6], "paused")
		flowtest.Equal(t, "paused again", flowtest.Must(other.Core.Pause(ctx, pause.Target, onramp.Audit{Actor: "another"}))(t), want)
		flowtest.Equal(t, "listed", flowtest.Must(other.Core.Pauses(ctx))(t), []onramp.Pause{want})

		for range 2 {
			flowtest.Equal(t, "active", flowtest.Must(other.Core.Resume(ctx, pause.Target, flowtest.Operator()))(t).Active, false)
		}
		flowtest.Equal(t, "resumed", create(other), "<nil>")
		flowtest.Equal(t, "listed", flowtest.Must(env.Core.Pauses(ctx))(t), []onramp.Pause{})
		flowtest.Equal(t, "history", env.Happenings(pause.ID), "started ended")
	})
}

func TestAPauseThatWouldStopNothingIsRefused(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	flowtest.Equal(t, "targets", env.Core.PauseTargets(), []onramp.PauseTarget{
		"asset:eth:ethereum", "asset:usdc:polygon", "deliveries", "network:cornershop", "network:greendot", "network:konbini", "network:tienda",
	})
	for _, target := range []onramp.PauseTarget{"", "network:greendt", "asset:usdc", "greendot", "deliveries\x00"} {
		flowtest.Equal(t, string(target), flowtest.Fault(env.Core.Pause(t.Context(), target, flowtest.Operator())), "invalid_argument target")
	}
	flowtest.Equal(t, "no actor", flowtest.Fault(env.Core.Pause(t.Context(), onramp.PauseDeliveries, onramp.Audit{})), "invalid_argument actor")
}
