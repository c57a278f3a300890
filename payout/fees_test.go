package payout_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
)

func TestAFeeWalletIsPaidDailyAboveTheMinimum(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		e.Wait(0)
		earn(e, wallet, "10")
		earn(e, wallet, "10")
		earn(e, wallet, "50", delivery(sandbox.Refuse))
		e.Wait(3 * day)
		ft.Equal(t, "below the minimum", []any{story(e, wallet), account(e, wallet).Owed.String()}, []any{[]string(nil), "20.00"})

		earn(e, wallet, "10")
		e.Wait(day - time.Minute)
		ft.Equal(t, "within the day", story(e, wallet), nil)
		for range 3 {
			e.Wait(day)
		}
		ft.Equal(t, "paid once", []any{story(e, wallet), account(e, wallet).Owed.String()}, []any{[]string{"completed 30.00"}, "0.00"})
		ft.Equal(t, "books", postings(e, to(e, wallet)[0].ID), []string{"30.00 usd developer:wlt_fees < conversion", "30.00 usdc conversion < custody:polygon"})
	}, withPayouts)
}

func TestEachCurrencyIsPaidAtItsOwnRateAndOneAtATime(t *testing.T) {
	e := newEnv(t)
	script(e, wallet, delivery(sandbox.StayPending))
	params := ft.TemplateParams(e.Customer(), sandbox.Konbini, "50000")
	params.DeveloperFees = []fees.Rule{fees.Fixed(ft.Dec("5000")).To(wallet)}
	e.Deposit(e.Payment(sandbox.Konbini, ft.Must(e.Templates.Create(t.Context(), params))(t).Barcode, "50000"))
	e.Wait(0)
	e.Wait(time.Hour)
	earn(e, wallet, "40")
	e.Wait(day - time.Minute)
	e.Wait(time.Hour)
	ft.Equal(t, "in line", []any{story(e, wallet), string(to(e, wallet)[1].SubStatus)}, []any{[]string{"processing 32.50", "processing 40.00"}, "processing.queued"})
	script(e, wallet, delivery(sandbox.Succeed))
	e.Wait(time.Hour)
	ft.Equal(t, "paid", story(e, wallet), []string{"completed 32.50", "completed 40.00"})
	ft.Equal(t, "books", postings(e, to(e, wallet)[0].ID)[0], "5000 jpy developer:wlt_fees < conversion")
}

func TestAnAddressIsOnePayeeInAnyLetterCase(t *testing.T) {
	e, lower := newEnv(t), strings.ToLower(sandbox.Recipient)
	earn(e, sandbox.Recipient, "20")
	earn(e, lower, "10")
	e.Wait(day)
	ft.Equal(t, "books", postings(e, to(e, strings.ToUpper(lower))[0].ID), []string{
		"20.00 usd developer:" + sandbox.Recipient + " < conversion", "10.00 usd developer:" + lower + " < conversion", "30.00 usdc conversion < custody:polygon",
	})
}

func TestAFailedPayoutLeavesTheFeesOwed(t *testing.T) {
	e := newEnv(t)
	script(e, wallet, delivery(sandbox.Refuse))
	earn(e, wallet, "30")
	e.Wait(day)
	failed := to(e, wallet)[0].ID
	ft.Equal(t, "failed", []any{account(e, wallet).Owed.String(), postings(e, failed), waiting(e, onramp.QueueFailedPayouts)}, []any{"30.00", []string(nil), []string{failed}})
	ft.Must(e.Payouts.Dismiss(t.Context(), failed, ft.Operator()))(t)
	script(e, wallet, delivery(sandbox.Succeed))
	e.Wait(day)
	ft.Equal(t, "the next day", []any{story(e, wallet), waiting(e, onramp.QueueFailedPayouts)}, []any{[]string{"failed 30.00", "completed 30.00"}, []string(nil)})
}

func TestFeesWaitForARateWithinItsBounds(t *testing.T) {
	e := newEnv(t, func(w *sandbox.Wiring) { w.Pricing.Assets[0] = pricing.USDCOnPolygon() })
	earn(e, wallet, "30")
	ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("100")}))(t)
	e.Wait(day)
	ft.Equal(t, "waiting", []any{story(e, wallet), waiting(e, onramp.QueueFailingProviders)}, []any{[]string(nil), []string{account(e, wallet).ID}})
	ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("1.01")}))(t)
	e.Wait(5 * time.Minute)
	ft.Equal(t, "paid", []any{story(e, wallet), waiting(e, onramp.QueueFailingProviders)}, []any{[]string{"completed 30.30"}, []string(nil)})
}

func TestFeesFromBeforeTheStartWaitForAnOperator(t *testing.T) {
	const other = "wlt_other"
	before := ft.New(t, ft.Memory(t))
	for range 210 { // more than one page
		earn(before, wallet, "1")
	}
	earn(before, other, "40")
	e := before.Instance(withPayouts)
	e.Wait(0)
	earn(before, wallet, "30") // by a process without the package
	e.Wait(2 * day)
	e.Wait(2 * day)
	ft.Equal(t, "by themselves", []any{story(e, wallet), story(e, other)}, []any{[]string{"completed 30.00"}, []string(nil)})
	ft.Equal(t, "opening", []any{account(e, wallet).Opening.String(), len(waiting(e, onramp.QueueOpeningFees))}, []any{"210.00", 2})

	ft.Must(e.Payouts.PayOpening(t.Context(), account(e, wallet).ID, ft.Operator()))(t)
	ft.Must(e.Payouts.ClearOpening(t.Context(), account(e, other).ID, ft.Operator()))(t)
	e.Wait(2 * day)
	ft.Equal(t, "decided", []any{story(e, wallet), story(e, other), waiting(e, onramp.QueueOpeningFees)},
		[]any{[]string{"completed 30.00", "completed 210.00"}, []string(nil), []string(nil)})
	ft.Equal(t, "paying again", ft.Fault(e.Payouts.PayOpening(t.Context(), account(e, wallet).ID, overriding)), "invalid_transition")

	ft.Equal(t, "paying what was cleared", ft.Fault(e.Payouts.PayOpening(t.Context(), account(e, other).ID, ft.Operator())), "override_required override")
	ft.Must(e.Payouts.PayOpening(t.Context(), account(e, other).ID, overriding))(t)
	e.Wait(0)
	ft.Equal(t, "put right", story(e, other), []string{"completed 40.00"})
}

func TestAReplayedKeyBooksWhatWasSentAndLeavesTheRestOwed(t *testing.T) {
	for name, test := range map[string]struct {
		lost, since string
		story       []string
		owed        string
	}{
		"the store knows less": {"20", "1", []string{"completed 50.00"}, "-19.00"},
		"the store knows more": {"1", "40", []string{"completed 31.00", "completed 39.00"}, "0.00"},
	} {
		t.Run(name, func(t *testing.T) {
			e := newEnv(t)
			earn(e, wallet, "30")
			restored := e.Backup(withPayouts)
			earn(e, wallet, test.lost)
			e.Wait(day)

			e.Clock.Advance(-day)
			earn(restored, wallet, test.since)
			for range 3 {
				restored.Wait(day)
			}
			ft.Equal(t, "result", []any{story(restored, wallet), account(restored, wallet).Owed.String()}, []any{test.story, test.owed})
		})
	}
}

// A rejected number that a restore brings back must not send what a later number has.
func TestARejectedPayoutStaysDeadAfterARestore(t *testing.T) {
	e := newEnv(t)
	earn(e, wallet, "30")
	restored := e.Backup(withPayouts)
	script(e, wallet, func(c *sandbox.Customer) { c.Review = true })
	e.Wait(day)
	ft.Must(e.Payouts.Reject(t.Context(), to(e, wallet)[0].ID, ft.Operator()))(t)
	script(e, wallet, func(c *sandbox.Customer) { c.Review = false })
	for _, host := range []*ft.Env{e, restored, restored, restored} {
		host.Wait(day)
	}
	ft.Equal(t, "result", story(restored, wallet), []string{"failed 30.00", "completed 30.00"})
	ft.Equal(t, "transfers", ft.Must(e.World.Tally(t.Context(), wallet))(t).Deliveries, 1)
}

func TestWhatWasSentAndWhatIsOwedAddUpToWhatWasEarned(t *testing.T) {
	for seed := range uint64(20) {
		e, random := newEnv(t), rand.New(rand.NewPCG(seed, 1))
		var earned, sent decimal.Decimal
		for range 30 {
			fee := decimal.New(1+random.Int64N(3000), -2)
			script(e, wallet, delivery([]sandbox.Behavior{sandbox.Succeed, sandbox.Refuse, sandbox.TimeOut, sandbox.StayPending}[random.IntN(4)]))
			earn(e, wallet, fee.String())
			earned = earned.Add(fee)
			e.Wait(time.Duration(random.IntN(30)) * time.Hour)
		}
		for _, p := range to(e, wallet) {
			if p.Status == "completed" {
				sent = sent.Add(p.Amount.Decimal)
			}
		}
		ft.Equal(t, "sum", sent.Add(account(e, wallet).Owed.Decimal).String(), earned.String())
	}
}

func TestRaceOfTwoWorkersOverOneAccount(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(e *ft.Env) ft.Race {
		e.Wait(0)
		e.Wait(time.Hour)
		earn(e, wallet, "30")
		e.Clock.Advance(day)
		work := func(e *ft.Env) { e.Wait(time.Minute) } // outlasts the other's lease
		return ft.Race{A: work, B: work, Check: func(t *testing.T) {
			e.Wait(2 * day)
			ft.Equal(t, "payouts", story(e, wallet), []string{"completed 30.00"})
		}}
	}, withPayouts)
}
