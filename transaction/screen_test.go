package transaction_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func kycRejected(c *sandbox.Customer) { c.KYC = onramp.KYCRejected }

// delayed returns a transaction that was cleared, and then met a custody outage
// that has just ended.
func delayed(e *ft.Env, meanwhile func(*sandbox.Customer)) string {
	setDown(e, sandbox.ProviderDeliverer, true)
	id := start(e)
	e.Wait(0)
	script(e, id, meanwhile)
	setDown(e, sandbox.ProviderDeliverer, false)
	return id
}

func TestALateDeliveryIsScreenedAgain(t *testing.T) {
	for name, test := range map[string]struct {
		after     time.Duration
		meanwhile func(*sandbox.Customer)
		want      string
	}{
		"nothing has changed": {time.Hour, nil, "completed  1"},
		"KYC is rejected":     {time.Hour, kycRejected, review + " kyc 0"},
		"the screener holds":  {time.Hour, reviewed, review + " screener 0"},
		"just in time":        {10 * time.Minute, kycRejected, "completed  1"},
		"the clock came back": {-time.Hour, kycRejected, review + " kyc 0"},
		"just too late":       {10*time.Minute + instant, kycRejected, review + " kyc 0"},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			began, id := e.Clock.Now(), delayed(e, test.meanwhile)
			if e.Clock.Advance(test.after); test.after < 0 {
				do(e, e.Transactions.Retry, id)
			}
			e.Wait(0)
			got := get(e, id)
			ft.Equal(t, "result", fmt.Sprint(state(got), " ", got.ReviewCause, " ", sent(e, id)), test.want)
			ft.Equal(t, "cleared", got.ClearedAt, began)
		})
	}
}

func TestARetryDoesNotSkipAScreeningThatIsPending(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := delayed(e, reviewed)
	e.Instance(noScreener).Wait(time.Hour)
	e.Clock.Advance(-time.Hour) // so that the first screening looks fresh again
	do(e, e.Transactions.Retry, id)
	e.Wait(0)
	ft.Equal(t, "result", []any{state(get(e, id)), sent(e, id)}, []any{review, 0})
}

func TestAnAcceptedDeliveryIsNotScreenedAgain(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id := start(e, delivery(sandbox.StayPending))
	e.Wait(0)
	script(e, id, func(c *sandbox.Customer) { c.KYC, c.Delivery = onramp.KYCRejected, sandbox.Succeed })
	e.Wait(time.Hour)
	ft.Equal(t, "history", e.Happenings(id), "processing completed")
}

func TestAReopenedDeliveryIsScreenedAgain(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id, core := start(e, delivery(sandbox.StayPending)), (*kernel.Core)(e.Core)
	e.Wait(0)
	script(e, id, kycRejected)
	e.Instance(deliverer(func(transaction.Delivery) (result, error) { // this answer is older than the reopening
		ft.Must(write.Update(t.Context(), core, "test", func(u *write.Unit) (bool, error) {
			return true, ft.Must(port.NeedTransactions(core))(t).Reopen(u, id)
		}))(t)
		return result{Outcome: transaction.Pending}, nil
	}).wire).Wait(time.Hour)
	ft.Equal(t, "cause", get(e, id).ReviewCause, transaction.ReviewByKYC)
}

func TestAnApprovalStandsAgainstTheSameReasonOnly(t *testing.T) {
	reason := "name is listed"
	e := ft.New(t, ft.Memory(t), screener(func(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: reason}, nil
	}).wire)
	id := start(e)
	e.Wait(0)
	approveLate := func(want string) {
		t.Helper()
		e.Wait(time.Hour)
		do(e, e.Transactions.Approve, id)
		e.Wait(0)
		ft.Equal(t, "held for", get(e, id).ReviewReason, want)
	}
	reason = "address is listed"
	script(e, id, kycRejected)
	approveLate(`The customer's KYC status is "rejected".`)
	approveLate("address is listed")
	reason = "name is listed"
	approveLate("")
	ft.Equal(t, "deliveries", sent(e, id), 1)
}

func TestAProcessWithoutTheScreenerLeavesTheWork(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	plain, first := e.Instance(noScreener), start(e, reviewed)
	plain.Wait(0)
	ft.Equal(t, "first screening", state(get(e, first)), pulled)
	again := delayed(e, reviewed) // which also runs the process that has the screener
	plain.Wait(time.Hour)
	ft.Equal(t, "second screening", []string{state(get(e, first)), state(get(e, again))}, []string{review, pulled})
	e.Wait(0)
	ft.Equal(t, "result", []any{state(get(e, again)), sent(e, first), sent(e, again)}, []any{review, 0, 0})
}

func TestTheProcessThatIssuedTheCodeRequiresItsScreener(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	plain, customer := e.Instance(noScreener), e.Customer(reviewed)
	for _, code := range []string{e.CashIn(customer, greenDot).Instructions.Code, e.Template(customer, greenDot, "200").Barcode} {
		id := plain.Deposit(e.Payment(greenDot, code, "200")).TransactionID
		plain.Wait(0)
		e.Wait(0)
		ft.Equal(t, "history", e.Happenings(id), "processing underReview")
	}
}

func TestAScreenerThatHangsDelaysNoApprovedDelivery(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := ft.New(t, ft.Memory(t))
		held := start(e, reviewed)
		e.Wait(0)
		for range 300 { // more than a lane looks at in one poll
			start(e)
		}
		worker := e.Instance(func(w *sandbox.Wiring) { w.Core.Concurrency = 2 },
			screener(func(ctx context.Context, _ transaction.Transaction) (transaction.ScreeningResult, error) {
				<-ctx.Done()
				return transaction.ScreeningResult{}, ctx.Err()
			}).wire)
		ctx, stop := context.WithCancel(t.Context())
		var running sync.WaitGroup
		defer running.Wait()
		defer stop()
		e.Clock.Advance(time.Second)
		do(e, e.Transactions.Approve, held)
		running.Go(func() { _ = worker.Core.Run(ctx) })
		synctest.Wait() // no time passes, so no call to the screener has ended
		ft.Equal(t, "state", state(get(e, held)), completed)
	})
}

func TestRaceOfTwoWorkersWithDifferentVerdicts(t *testing.T) {
	t.Parallel()
	for first, others := range map[transaction.Verdict]transaction.Verdict{"hold": "clear", "clear": "hold"} {
		t.Run(string(first), func(t *testing.T) {
			var asked atomic.Bool
			ft.Interleave(t, ft.Memory, func(e *ft.Env) ft.Race {
				asked.Store(false)
				// The lost reply leaves crypto sent but not on record, when a late hold would do harm.
				id := start(e, delivery(sandbox.TimeOut))
				work := func(e *ft.Env) { e.Wait(time.Minute) } // outlasts the other's lease
				return ft.Race{A: work, B: work, Check: func(t *testing.T) {
					work(e)
					if got := fmt.Sprint(e.Happenings(id), " ", sent(e, id)); got != "processing underReview 0" && got != "processing completed 1" {
						t.Errorf("history and deliveries: %s", got)
					}
				}}
			}, screener(func(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
				if asked.Swap(true) {
					return transaction.ScreeningResult{Verdict: others}, nil
				}
				return transaction.ScreeningResult{Verdict: first}, nil
			}).wire)
		})
	}
}

func TestASlowScreeningDoesNotUndoTheApprovalOfItsReason(t *testing.T) {
	var (
		asked     atomic.Bool
		meanwhile func()
	)
	hold := screener(func(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
		if !asked.Swap(true) {
			meanwhile()
		}
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: "name is listed"}, nil
	})
	e := ft.New(t, ft.Memory(t), hold.wire)
	id, other := start(e), e.Instance(hold.wire)
	meanwhile = func() {
		other.Wait(time.Minute) // the lease runs out, and the other worker holds it
		e.Clock.Advance(time.Hour)
		do(other, other.Transactions.Approve, id) // so late that it is screened again
	}
	e.Wait(0)
	e.Wait(time.Minute)
	ft.Equal(t, "history", e.Happenings(id), "processing underReview reviewApproved completed")
}
