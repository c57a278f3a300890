package settlement_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

func TestTheSameLinesAreTheSameSettlementHoweverTheyWereSaved(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		o.cash("a", "1200")
		first := o.load(fileOf(1, "a,1200", "b,5"))
		for _, dryRun := range []bool{false, true} {
			again := fileOf(1)
			again.File, again.DryRun = strings.NewReader("sep=;\r\nAmount;Reference\r\n5,00;b\r\n1.200,00;a\r\n"), dryRun
			result := o.load(again)
			ft.Equal(t, "the repeat", result.Settlement, first.Settlement)
			ft.Equal(t, "created", result.Created, false)
		}
		o.expect("in the end", "b not_in_books")
	})
}

func TestTheSameLinesAreRefusedForAnotherPeriodUntilTheyAreWithdrawn(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.Wait(3 * day)
	first := o.load(fileOf(1, "a,5"))
	for _, dryRun := range []bool{false, true} {
		again := fileOf(2, "a,5")
		again.DryRun = dryRun
		_, err := o.Import(t.Context(), again)
		ft.Equal(t, "refusal", []any{ft.Fault(0, err), strings.Contains(fmt.Sprint(err), first.ID)}, []any{"invalid_argument file", true})
	}
	ft.Equal(t, "quiet days", []bool{o.load(fileOf(2)).Created, o.load(fileOf(3)).Created}, []bool{true, true})
	o.withdraw(first.ID)
	ft.Equal(t, "afterwards", o.load(fileOf(2, "a,5")).Created, true)
}

func TestThePreviewSaysHowItReadTheFileAndWarnsOfAPoorMatch(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.cash("a", "5")
	preview := func(reference string) settlement.ImportResult {
		params := fileOf(1)
		params.File, params.DryRun = strings.NewReader("Ref,Gross,Store Fee,Store\n"+reference+",5,1,Main Street\n"), true
		return o.load(params)
	}
	ft.Equal(t, "columns", fmt.Sprint(preview("a").Columns), "[{Ref reference} {Gross amount} {Store Fee commission} {Store ignored}]")
	ft.Equal(t, "warnings", []int{len(preview("a").Warnings), len(preview("b").Warnings)}, []int{0, 1})
}

// crashing is a store whose commits fail from the nth on. With landing, that one is still applied.
type crashing struct {
	store.Store
	n       int
	landing bool
	commits int
	mu      sync.Mutex
}

func (c *crashing) Commit(ctx context.Context, writes []store.Write) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.commits++; c.commits < c.n {
		return c.Store.Commit(ctx, writes)
	} else if c.commits == c.n && c.landing {
		_ = c.Store.Commit(ctx, writes)
	}
	return errors.New("the process has died")
}

func (c *crashing) wire(w *sandbox.Wiring) { w.Core.Store = c }

func TestAnImportThatDiesAtAnyCommitIsFinishedOnce(t *testing.T) {
	t.Parallel()
	var lines []string
	for i := range 260 { // two chunks
		lines = append(lines, fmt.Sprintf("r%03d,5", i))
	}
	for name, finish := range map[string]func(office){
		"by a repeat":   func(o office) { o.load(fileOf(1, lines...)) },
		"by the worker": func(o office) { o.Wait(time.Minute) },
	} {
		for n := 2; n < 10; n++ {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				o := withSettlements(ft.New(t, ft.Memory(t)))
				for _, reference := range []string{"r000", "r129", "left-out"} {
					o.cash(reference, "5")
				}
				o.Wait(day)
				dying := &crashing{Store: o.Store, n: n / 2, landing: n%2 == 1}
				ft.Equal(t, "the import", ft.Fault(withSettlements(o.Instance(dying.wire)).Import(t.Context(), fileOf(1, lines...))), "unavailable")
				if finish(o); n == 2 {
					o.load(fileOf(1, lines...)) // nothing had been stored
				}
				all := ft.Must(o.List(t.Context(), settlement.ListParams{}))(t).Data
				ft.Equal(t, "settlements", fmt.Sprint(len(all), all[0].Status, all[0].Matched, all[0].Breaks), "1imported2 map[not_in_books:258 not_in_file:1]")
				ft.Equal(t, "breaks", len(o.all(settlement.BreakListParams{})), 259)
				ft.Equal(t, "the event's actor", o.History(all[0].ID)[0].Actor, "ops")
			})
		}
	}
}

func TestChunksThatAreMatchedSideBySideCountOnce(t *testing.T) {
	t.Parallel()
	o, lines := withSettlements(ft.New(t, ft.Memory(t))), make([]string, 2000)
	for i := range lines {
		if lines[i] = fmt.Sprintf("r%04d,5", i); i%100 == 0 {
			o.cash(lines[i][:5], "5")
		}
	}
	o.Wait(day)
	dying := &crashing{Store: o.Store, n: 4, landing: true}
	ft.Equal(t, "the import", ft.Fault(withSettlements(o.Instance(dying.wire)).Import(t.Context(), fileOf(1, lines...))), "unavailable")
	var repeats sync.WaitGroup
	for range 2 {
		repeats.Go(func() {
			s, err := o.Import(t.Context(), fileOf(1, lines...))
			ft.Equal(t, "counts", fmt.Sprint(s.Matched, s.Breaks, err), "20 map[not_in_books:1980] <nil>")
		})
	}
	repeats.Wait()
	ft.Equal(t, "breaks", len(o.open()), 1980)
}

func TestAFileThatIsWithdrawnWhileItIsMatchedLeavesNothing(t *testing.T) {
	t.Parallel()
	o, lines := withSettlements(ft.New(t, ft.Memory(t))), make([]string, 2000)
	for i := range lines {
		lines[i] = fmt.Sprintf("r%04d,5", i)
	}
	o.Wait(day)
	var commits atomic.Int64
	importer := withSettlements(o.Instance(func(w *sandbox.Wiring) {
		w.Core.Observer = func(_ context.Context, seen onramp.Observation) {
			if seen.Type == onramp.ObservedCommit && commits.Add(1) == 2 {
				o.withdraw(ft.Must(o.List(t.Context(), settlement.ListParams{}))(t).Data[0].ID)
			}
		}
	}))
	ft.Equal(t, "status", importer.load(fileOf(1, lines...)).Status, settlement.StatusWithdrawn)
	ft.Equal(t, "open breaks", o.open(), nil)
}

func TestALargeFileThatWasHalfStoredIsFinishedByARepeat(t *testing.T) {
	t.Parallel()
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.Wait(day)
	lines := make([]string, 10_150)
	for i := range lines {
		lines[i] = fmt.Sprintf("r%05d,5", i)
	}
	status := func(commits int) settlement.Status {
		dying := &crashing{Store: o.Store, n: commits + 1}
		ft.Equal(t, "the import", ft.Fault(withSettlements(o.Instance(dying.wire)).Import(t.Context(), fileOf(1, lines...))), "unavailable")
		return ft.Must(o.List(t.Context(), settlement.ListParams{}))(t).Data[0].Status
	}
	ft.Equal(t, "statuses", []settlement.Status{status(1), status(1)}, []settlement.Status{settlement.StatusStoring, settlement.StatusMatching})
	ft.Equal(t, "chunks", len(ft.Must(o.Store.List(t.Context(), store.Query{Kind: kernel.KindSettlementLines, Limit: 1000}))(t)), 41)
}

func TestAHalfStoredFileWaitsInTheBacklog(t *testing.T) {
	t.Parallel()
	o, lines := withSettlements(ft.New(t, ft.Memory(t))), make([]string, 10_001)
	for i := range lines {
		lines[i] = fmt.Sprintf("r%05d,5", i)
	}
	o.Wait(day)
	cutOff := func() { // after its first commit
		dying := &crashing{Store: o.Store, n: 2}
		ft.Equal(t, "the import", ft.Fault(withSettlements(o.Instance(dying.wire)).Import(t.Context(), fileOf(1, lines...))), "unavailable")
	}
	for _, step := range []struct {
		name    string
		do      func()
		waiting int
		history string
	}{
		{"cut off", cutOff, 0, ""},
		{"within the minute", func() { o.Wait(time.Minute - time.Millisecond) }, 0, ""},
		{"after it", func() { o.Wait(time.Millisecond) }, 1, "stalled"},
		{"a day later", func() { o.Wait(day) }, 1, "stalled"},
		{"once the lines are all stored", cutOff, 0, "stalled"},
	} {
		step.do()
		id := ft.Must(o.List(t.Context(), settlement.ListParams{}))(t).Data[0].ID
		ft.Equal(t, "waiting "+step.name, len(ft.Must(o.Core.Waiting(t.Context(), onramp.QueueStalledImports, 10))(t)), step.waiting)
		ft.Equal(t, "history "+step.name, o.Happenings(id), step.history)
	}
}

func TestImportsThatRace(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		day   int
		lines []string
		want  []string
	}{
		"the same file":           {1, []string{"a,5"}, nil},
		"two files with one line": {2, []string{"a,5", "b,1"}, []string{"a duplicate", "b not_in_books"}},
		"a file that lacks it":    {1, nil, nil},
	} {
		t.Run(name, func(t *testing.T) {
			ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
				o := withSettlements(env)
				o.cash("a", "5")
				o.Wait(2 * day)
				return ft.Race{
					A: func(e *ft.Env) { withSettlements(e).load(fileOf(1, "a,5")) },
					B: func(e *ft.Env) { withSettlements(e).load(fileOf(c.day, c.lines...)) },
					Check: func(t *testing.T) {
						matched := 0
						for s, err := range o.All(t.Context(), settlement.ListParams{}) {
							matched += ft.Must(s, err)(t).Matched
						}
						ft.Equal(t, "matched", matched, 1)
						ft.Equal(t, "open breaks", describe(o.all(settlement.BreakListParams{Status: settlement.BreakOpen})), c.want)
					},
				}
			})
		})
	}
}

func TestBadInputIsRefusedByNameAndStoresNothing(t *testing.T) {
	env := ft.New(t, ft.Memory(t))
	env.Wait(day)
	counting := &crashing{Store: env.Store}
	o, ctx := withSettlements(env.Instance(counting.wire)), t.Context()
	load := func(edit func(*settlement.ImportParams)) string {
		params := fileOf(1, "a,5")
		edit(&params)
		return ft.Fault(o.Import(ctx, params))
	}
	pay := func(amount, actor string) string {
		params := settlement.RecordPaymentParams{Amount: ft.Dec(amount)}
		params.Audit.Actor = actor
		return ft.Fault(o.RecordPayment(ctx, "stl_1", params))
	}
	for _, c := range []struct{ got, param string }{
		{load(func(p *settlement.ImportParams) { p.Network = "nowhere" }), "provider"},
		{load(func(p *settlement.ImportParams) { p.From = time.Time{} }), "from"},
		{load(func(p *settlement.ImportParams) { p.To = p.From }), "to"},
		{load(func(p *settlement.ImportParams) { p.To = p.To.AddDate(9000, 0, 0) }), "to"},
		{load(func(p *settlement.ImportParams) { p.To = env.Clock.Now().Add(time.Second) }), "to"},
		{load(func(p *settlement.ImportParams) { p.Layout = "other" }), "layout"},
		{load(func(p *settlement.ImportParams) { p.File = (*strings.Reader)(nil) }), "file"},
		{load(func(p *settlement.ImportParams) { p.Audit.Note = "\x00" }), "note"},
		{load(func(p *settlement.ImportParams) { *p = fileOf(1, strings.Repeat("a,5,\n", 10_500)+"1.2E+17,5") }), "file"},
		{ft.Fault(o.ResolveBreaks(ctx, settlement.ResolveBreaksParams{Audit: ft.Operator()})), "ids"},
		{ft.Fault(o.ResolveBreaks(ctx, settlement.ResolveBreaksParams{SettlementID: "stl_1", Kind: "odd", Audit: ft.Operator()})), "kind"},
		{ft.Fault(o.Withdraw(ctx, "stl_1", onramp.Audit{})), "actor"},
		{pay("1e100", "ops"), "amount"},
		{pay("1", ""), "actor"},
		{ft.Fault(o.List(ctx, settlement.ListParams{Status: "open"})), "status"},
		{ft.Fault(o.List(ctx, settlement.ListParams{Network: "nowhere"})), "provider"},
		{ft.Fault(o.ListBreaks(ctx, settlement.BreakListParams{SettlementID: "\x00"})), "settlement"},
		{ft.Fault(o.ResolveBreak(ctx, "", ft.Operator())), "id"},
		{ft.Fault(new(settlement.Service).Import(ctx, fileOf(1))), "service"},
	} {
		ft.Equal(t, "refusal", c.got, "invalid_argument "+c.param)
	}
	ft.Equal(t, "commits", counting.commits, 0)
}

func TestNewReportsEveryBadSetting(t *testing.T) {
	_, err := settlement.New(nil, settlement.Config{Layouts: map[string]settlement.Layout{
		"a": {Signs: "both", DecimalMark: ';', DateForm: "MM/DD/YY", Columns: settlement.Columns{Amount: "x", Credit: "y"}},
		"A": {Charges: "both", RowTypes: map[string]settlement.RowType{"x": "y"}},
	}})
	for _, param := range []string{
		"core", `["a"].Signs`, `["a"].DecimalMark`, `["a"].DateForm`, `["a"].Columns.Credit`, `["a"].Columns.Amount`, `["a"].name`,
		`["A"].Charges`, `["A"].RowTypes["x"]`,
	} {
		if !strings.Contains(fmt.Sprint(err), param+": ") {
			t.Errorf("%s is not named in %v", param, err)
		}
	}
}
