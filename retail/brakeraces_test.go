package retail_test

import (
	"errors"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func TestRaceOfOneCustomerOnTwoNetworks(t *testing.T) {
	t.Parallel()
	race(t, []string{"applied | declined limit_exceeded", "unapplied limit_exceeded | authorized"}, func(e *ft.Env) (a, b call, check verdict) {
		customer := e.Customer(limitTo("500", time.Hour))
		return sending(retail.ActionDeposit, spendAtGreenDot(e, customer, "300"), ""), sending("authorize", spend(e, customer, "300"), ""),
			func(t *testing.T, _ string) { ft.Equal(t, "headroom", headroom(e, customer, ""), "200.00") }
	})
}

func TestRaceOfAFreezeAndASettlement(t *testing.T) {
	t.Parallel()
	for action, won := range map[retail.Action]string{retail.ActionApply: "applied", retail.ActionReturn: "returned wrong_location"} {
		race(t, []string{won + " | invalid_transition", "frozen | unapplied wrong_location"}, func(e *ft.Env) (a, b call, check verdict) {
			p, d := reach(e, retail.StatusUnapplied)
			return sending(action, p, d.ID), sending(retail.ActionFreeze, p, d.ID), boughtOnceIf(e, d.CustomerID, "applied")
		})
	}
}

func TestRaceOfAnApplyAndAVoid(t *testing.T) {
	t.Parallel()
	race(t, []string{"applied | invalid_transition", "override_required | invalid_transition"}, func(e *ft.Env) (a, b call, check verdict) {
		p, d := reach(e, retail.StatusUnapplied)
		return sending(retail.ActionApply, p, d.ID), sending(retail.ActionVoid, p, ""), func(t *testing.T, _ string) {
			e.Wait(time.Minute)
			ft.Equal(t, "deliveries", deliveries(e, d.CustomerID), 0)
		}
	})
}

func TestRaceOfAReusedReferenceAndAVoid(t *testing.T) {
	t.Parallel()
	race(t, []string{"unapplied reference_reused | invalid_transition"}, func(e *ft.Env) (a, b call, check verdict) {
		p, _ := reach(e, retail.StatusApplied)
		p.Amount = ft.Dec("20")
		return sending(retail.ActionDeposit, p, ""), sending(retail.ActionVoid, p, ""), func(t *testing.T, _ string) {
			ft.Equal(t, "void refused", e.Deposit(p).VoidRefused, true)
		}
	})
}

func TestRacesOfReceivedCash(t *testing.T) {
	t.Parallel()
	working := func(e *ft.Env) string { return done(0, e.Core.RunDue(e.T.Context())) }
	received := func(e *ft.Env) (ticket, retail.DepositParams) {
		k := cashInTicket(e)
		e.Wait(0)
		p := k.payment(e)
		receive(e, p)
		recoverRates(e)
		e.Clock.Advance(time.Minute)
		return k, p
	}
	t.Run("a repeat and the worker", func(t *testing.T) {
		race(t, []string{"applied | done"}, func(e *ft.Env) (a, b call, check verdict) {
			k, p := received(e)
			return sending(retail.ActionDeposit, p, ""), working, boughtOnceIf(e, k.customer, "applied")
		})
	})
	t.Run("a repeat and a void", func(t *testing.T) {
		race(t, []string{"applied | invalid_transition", "unapplied voided | invalid_transition"}, func(e *ft.Env) (a, b call, check verdict) {
			k, p := received(e)
			return sending(retail.ActionDeposit, p, ""), sending(retail.ActionVoid, p, ""), func(t *testing.T, _ string) {
				e.Wait(time.Minute)
				ft.Equal(t, "deliveries", deliveries(e, k.customer), 0)
			}
		})
	})
	t.Run("its arrival and another authorization", func(t *testing.T) {
		endings := []string{"unavailable | declined payment_in_progress", "unapplied payment_in_progress | authorized"}
		race(t, endings, func(e *ft.Env) (a, b call, check verdict) {
			k := cashInTicket(e)
			cash, other := k.payment(e), k.payment(e)
			report := func(process *ft.Env) string {
				interrupted := ft.Must(write.Core(process.Core))(e.T).Store(e.T.Context())
				noAnswer := policies(&scriptedPolicy{err: errors.New("down")})
				return sending(retail.ActionDeposit, cash, "")(e.Instance(noAnswer, func(w *sandbox.Wiring) { w.Core.Store = interrupted }))
			}
			return report, sending("authorize", other, ""), func(t *testing.T, ending string) {
				winner := map[bool]retail.DepositParams{true: cash, false: other}[ending == endings[0]]
				expect(t, e.Deposit(winner), "applied")
			}
		})
	})
}
