package settlement_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/store"
)

func (o office) backlog() onramp.QueueSummary {
	o.T.Helper()
	for _, queue := range ft.Must(o.Core.Backlog(o.T.Context()))(o.T) {
		if queue.Queue == onramp.QueueBreaks {
			return queue
		}
	}
	o.T.Fatal("the backlog has no queue of breaks")
	return onramp.QueueSummary{}
}

func TestCashInTheNextDaysFileClosesItsBreak(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		o.Wait(11*time.Hour + 59*time.Minute)
		o.cash("late", "200")
		o.cash("late-and-wrong", "200")
		o.Wait(time.Hour)
		found := o.load(fileOf(1)).CreatedAt
		o.Wait(day)
		o.expect("after the first file", "late not_in_file", "late-and-wrong not_in_file")
		ft.Equal(t, "the backlog", o.backlog(), onramp.QueueSummary{Queue: onramp.QueueBreaks, Count: 2, Oldest: found, Age: day})

		ft.Equal(t, "matched", o.load(fileOf(2, "late,200", "late-and-wrong,20")).Matched, 1)
		o.expect("after the second", "late not_in_file timing", "late-and-wrong amount_differs", "late-and-wrong not_in_file timing")
		ft.Equal(t, "the backlog", o.backlog().Count, 1)
	})
}

func TestAReportThatComesAfterTheFileClosesItsBreak(t *testing.T) {
	for name, then := range map[string]func(office){
		"by the worker":    func(o office) { o.Wait(time.Minute) },
		"by the next file": func(o office) { o.load(fileOf(2)) },
	} {
		t.Run(name, func(t *testing.T) {
			o := withSettlements(ft.New(t, ft.Memory(t)))
			o.Wait(day)
			o.load(fileOf(1, "late,200", "wrong,20", "never,1"))
			o.Wait(time.Minute)
			o.cash("late", "200")
			o.cash("wrong", "200")
			then(o)
			want := []string{"late not_in_books timing", "never not_in_books", "wrong amount_differs", "wrong not_in_books timing"}
			o.expect("at once", want...)
			ft.Equal(t, "events of new breaks", len(ft.Must(o.Core.Events(t.Context(), onramp.EventListParams{Name: onramp.EventBreakOpened}))(t).Data), 1)

			o.load(fileOf(2))
			o.Wait(day)
			o.expect("in the end", want...)
		})
	}
}

func TestAnOperatorResolvesABreakForGood(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		o.cash("missing", "200")
		o.load(fileOf(1, "unknown,5"))
		for _, b := range o.all(settlement.BreakListParams{}) {
			resolved := ft.Must(o.ResolveBreak(t.Context(), b.ID, ft.Operator()))(t)
			ft.Equal(t, "resolved at", resolved.ResolvedAt, o.Clock.Now())
			event := o.History(b.ID)[0]
			ft.Equal(t, "the event", []string{string(event.Name), event.Actor, event.Note}, []string{"break.resolved", "ops", "ticket 7"})
			ft.Equal(t, "its data", ft.Must(onramp.EventData[settlement.Break](event))(t), resolved)
			_, err := o.ResolveBreak(t.Context(), b.ID, ft.Operator())
			ft.RefusedTransition(t, err, onramp.ResourceBreak, b.ID, "resolved", "resolve")
		}
		o.cash("unknown", "5")
		o.load(fileOf(2, "missing,200"))
		o.expect("in the end", "missing not_in_file operator", "unknown not_in_books operator")
		ft.Equal(t, "the backlog", o.backlog().Count, 0)
	})
}

func TestALaterFileForThePeriodFindsMissingCashAgain(t *testing.T) {
	for name, resolved := range map[string]string{"left open": "replaced", "resolved": "operator"} {
		t.Run(name, func(t *testing.T) {
			o := withSettlements(ft.New(t, ft.Memory(t)))
			o.cash("listed", "100")
			o.cash("lost", "400")
			wrong := o.load(fileOf(1, "listed,100", "other,55"))
			if resolved == "operator" {
				ft.Equal(t, "resolved", ft.Must(o.ResolveBreaks(t.Context(), settlement.ResolveBreaksParams{SettlementID: wrong.ID, Audit: ft.Operator()}))(t), 2)
			}
			right := o.load(fileOf(1))
			ft.Equal(t, "breaks", describe(o.all(settlement.BreakListParams{SettlementID: right.ID})), []string{"lost not_in_file"})
			ft.Equal(t, "the first file's", describe(o.all(settlement.BreakListParams{SettlementID: wrong.ID}))[0], "lost not_in_file "+resolved)
		})
	}
}

func TestAFastClockDoesNotPostponeTheSearchForALateReport(t *testing.T) {
	for name, tc := range map[string]struct{ fast, pause time.Duration }{
		"a month fast": {29 * day, 0},
		"the worker pauses until the time that was planned is no longer suspect": {7 * time.Hour, 2 * time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			slow := &slowCommit{Store: ft.Memory(t)}
			o := withSettlements(ft.New(t, slow))
			o.Wait(30 * day)
			o.load(fileOf(1, "late,200"))
			o.Clock.Advance(-tc.fast)
			o.cash("late", "200")
			slow.meanwhile.Store(new(func() { o.Clock.Advance(tc.pause) }))
			o.Wait(time.Minute)
			o.expect("once the clock is back", "late not_in_books timing")
		})
	}
}

func TestCashThatLosesItsLineToLateCashGetsABreak(t *testing.T) {
	for name, tc := range map[string]struct {
		line    string
		arrives time.Duration // after the end of day 1
		day     int           // of the second file
		want    []string
	}{
		"the next day, with the line's amount":    {"a,5", time.Hour, 2, []string{"a not_in_file"}},
		"the next day, with another amount":       {"a,6", time.Hour, 2, []string{"a amount_differs", "a not_in_file"}},
		"by a slow clock, with the line's amount": {"a,5", -13 * time.Hour, 1, []string{"a not_in_file"}},
		"by a slow clock, with another amount":    {"a,6", -13 * time.Hour, 1, []string{"a amount_differs", "a not_in_file"}},
	} {
		t.Run(name, func(t *testing.T) {
			o := withSettlements(ft.New(t, ft.Memory(t)))
			o.cash("a", "7")
			o.load(fileOf(1, tc.line))
			o.Clock.Advance(tc.arrives)
			o.cash("a", "5")
			o.load(fileOf(tc.day))
			ft.Equal(t, "open breaks", o.open(), tc.want)
		})
	}
}

// slowCommit is a store whose next commit of a break takes time.
type slowCommit struct {
	store.Store
	meanwhile atomic.Pointer[func()]
}

func (s *slowCommit) Commit(ctx context.Context, writes []store.Write) error {
	if writes[0].Kind == "break" {
		if pass := s.meanwhile.Swap(nil); pass != nil {
			(*pass)()
		}
	}
	return s.Store.Commit(ctx, writes)
}
