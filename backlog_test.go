package onramp_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// backlog returns the queues that are not empty.
func backlog(env *flowtest.Env) map[onramp.Queue]onramp.QueueSummary {
	queues := map[onramp.Queue]onramp.QueueSummary{}
	for _, summary := range flowtest.Must(env.Core.Backlog(env.T.Context()))(env.T) {
		if summary.Count > 0 {
			queues[summary.Queue] = summary
		}
	}
	return queues
}

func TestADamagedRecordHidesNoOtherAndIsReportedUntilItIsRepaired(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, env *flowtest.Env) {
		customer, ctx := env.Customer(), t.Context()
		env.Wait(0)
		first, bad, last := env.CashIn(customer, sandbox.GreenDot), env.CashIn(customer, sandbox.GreenDot), env.CashIn(customer, sandbox.GreenDot)
		rewrite(env, bad.ID, "{", "damaged")

		page := flowtest.Must(env.CashIns.List(ctx, cashin.ListParams{}))(t)
		flowtest.Equal(t, "page", page, onramp.Page[cashin.CashIn]{Data: []cashin.CashIn{last, first}, Unreadable: []string{bad.ID}})
		var walked []bool
		for _, err := range env.CashIns.All(ctx, cashin.ListParams{}) {
			walked = append(walked, errors.Is(err, onramp.ErrUnavailable) && strings.Contains(err.Error(), bad.ID))
		}
		flowtest.Equal(t, "the walk names it after the sound ones", walked, []bool{false, false, true})

		found := env.Clock.Now()
		env.Wait(0)
		flowtest.Must(env.CashIns.List(ctx, cashin.ListParams{}))(t)
		env.Wait(15 * time.Minute)
		flowtest.Equal(t, "backlog", backlog(env)[onramp.QueueUnreadableRecords],
			onramp.QueueSummary{Queue: onramp.QueueUnreadableRecords, Count: 1, Oldest: found, Age: 15 * time.Minute})
		report := flowtest.Must(env.Core.Waiting(ctx, onramp.QueueUnreadableRecords, 1))(t)[0].ID
		flowtest.Equal(t, "event", flowtest.Must(onramp.EventData[onramp.Damage](env.History(report)[0]))(t),
			onramp.Damage{ID: report, Kind: "cash_in", RecordID: bad.ID, FoundAt: found})

		rewrite(env, bad.ID, "damaged", "{")
		env.Wait(10 * time.Minute)
		flowtest.Equal(t, "history", env.Happenings(report), "found cleared")
		flowtest.Equal(t, "left", backlog(env)[onramp.QueueUnreadableRecords].Count, 0)
	})
}

func TestAPageCostsLittleBehindADeepBacklog(t *testing.T) {
	st := &flowtest.Counted{Store: flowtest.Memory(t)}
	env := flowtest.New(t, st)
	customer := env.Customer()
	for range 1500 {
		env.CashIn(customer, sandbox.GreenDot)
	}
	env.Clock.Advance(2 * time.Hour)
	pending := env.CashIn(customer, sandbox.GreenDot)
	for _, limit := range []int{1, 20} {
		st.Reset()
		page := flowtest.Must(env.CashIns.List(t.Context(), cashin.ListParams{Status: cashin.StatusPending, Paging: onramp.Paging{Limit: limit}}))(t)
		flowtest.Equal(t, "page", page.Data, []cashin.CashIn{pending})
		flowtest.Equal(t, "queries", st.Lists.Load(), 3)
	}
	flowtest.Equal(t, "overdue work", backlog(env)[onramp.QueueOverdueWork], onramp.QueueSummary{
		Queue: onramp.QueueOverdueWork, Count: 500, Capped: true, Oldest: env.Clock.Now().Add(-time.Hour), Age: time.Hour,
	})
}
