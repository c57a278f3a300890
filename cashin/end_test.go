package cashin_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
)

func TestCancelKillsTheCode(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, c := t.Context(), e.CashIn(e.Customer(), greenDot)
		payment := e.Payment(greenDot, c.Instructions.Code, "200")
		e.Authorize(payment)
		ft.Equal(t, "while a till has it", ft.Fault(e.CashIns.Cancel(ctx, c.ID, ft.Operator())), "payment_in_progress")
		ft.Must(e.Till.Void(ctx, retail.VoidParams{Network: greenDot, Reference: payment.Reference}))(t)

		c.Status, c.CancelledAt = cashin.StatusExpired, e.Clock.Now()
		ft.Equal(t, "cancelled", ft.Must(e.CashIns.Cancel(ctx, c.ID, ft.Operator()))(t), c)
		_, err := e.CashIns.Cancel(ctx, c.ID, onramp.Audit{})
		ft.RefusedTransition(t, err, onramp.ResourceCashIn, c.ID, "expired", "cancel")
		ft.Equal(t, "an authorization", e.Authorize(e.Payment(greenDot, c.Instructions.Code, "200")).Status, retail.StatusDeclined)

		late := pay(e, c, "200")
		ft.Equal(t, "late cash", string(late.Reason), "code_cancelled")
		_, err = e.Till.Apply(ctx, late.ID, ft.Operator())
		ft.Refused(t, err, onramp.ErrOverrideRequired)

		e.Wait(2 * time.Hour)
		history := e.History(c.ID)
		ft.Equal(t, "history", []string{e.Happenings(c.ID), history[1].Actor, history[1].Note}, []string{"created expired", "ops", "ticket 7"})
	})
}

func TestRaceOfACancelAndTheCash(t *testing.T) {
	t.Parallel()
	stores.Each(t, func(t *testing.T, open ft.Open) {
		ft.Interleave(t, open, func(e *ft.Env) ft.Race {
			c := e.CashIn(e.Customer(), greenDot)
			var (
				refusal error
				deposit retail.Deposit
			)
			return ft.Race{
				A: func(e *ft.Env) { _, refusal = e.CashIns.Cancel(e.T.Context(), c.ID, ft.Operator()) },
				B: func(e *ft.Env) { deposit = pay(e, c, "200") },
				Check: func(t *testing.T) {
					paid := refusal != nil
					ft.Equal(t, "paid", []bool{deposit.Status == retail.StatusApplied, get(e, c.ID).Status == cashin.StatusCompleted}, []bool{paid, paid})
				},
			}
		})
	})
}
