package settlement_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

// loseLines leaves the settlements as a migration finds them: without their chunks,
// and with only the deposit's id for a line that matched.
func (o office) loseLines() {
	ctx := o.T.Context()
	for _, kind := range []string{kernel.KindSettlement, kernel.KindSettlementLines, kernel.KindSettlementMatch} {
		for _, record := range ft.Must(o.Store.List(ctx, store.Query{Kind: kind, Limit: 1000}))(o.T) {
			var body map[string]any
			header := ft.Must(kernel.Decode(record, &body))(o.T)
			if lines, ok := body["lines"].([]any); ok && kind == kernel.KindSettlementMatch {
				var deposits []any
				body["lines"] = slices.DeleteFunc(lines, func(each any) bool {
					line, _ := each.(map[string]any)
					if line["breaks"] == nil {
						deposits = append(deposits, line["deposit"])
					}
					return line["breaks"] == nil
				})
				body["deposits"] = deposits
			} else if kind == kernel.KindSettlement {
				body["linesGone"] = true
			}
			write := store.Write{Record: record, Prev: record.Version, Delete: kind == kernel.KindSettlementLines}
			write.Version, write.Data = record.Version+1, ft.Must(kernel.Encode(header, json.RawMessage(ft.Must(json.Marshal(body))(o.T))))(o.T)
			ft.Must(0, o.Store.Commit(ctx, []store.Write{write}))(o.T)
		}
	}
}

func TestASettlementThatLostItsLinesIsWithdrawnOnceTheyAreProved(t *testing.T) {
	t.Parallel()
	// The cash a and b is of day 1, and c of day 2.
	for name, c := range map[string]struct {
		before, wrong, after []string // the files of days 0, 1 and 1 again
		needsFile            bool
		open                 []string
	}{
		"the cash of its period": {wrong: []string{"a,5", "b,5"}, open: []string{"a not_in_file", "b not_in_file"}},
		"lines with breaks":      {wrong: []string{"a,5", "a,5", "a,-5", "b,6", "x,1"}, open: []string{"a not_in_file", "b not_in_file"}},
		"beside the right file":  {wrong: []string{"a,5"}, after: []string{"a,5", "b,5"}},
		"cash of another period": {wrong: []string{"a,5", "c,5"}, after: []string{"b,5", "c,5"}, needsFile: true, open: []string{"a not_in_file"}},
		"other cash of the same count and sum": {
			before: []string{"b,5"}, wrong: []string{"a,5", "c,5"}, after: []string{"c,5"}, needsFile: true, open: []string{"a not_in_file"},
		},
		"a duplicate of another file's match": {before: []string{"b,5"}, wrong: []string{"a,5", "b,5"}, needsFile: true, open: []string{"a not_in_file"}},
	} {
		t.Run(name, func(t *testing.T) {
			o := withSettlements(ft.New(t, ft.Memory(t)))
			o.cash("a", "5")
			o.cash("b", "5")
			o.Wait(day)
			o.cash("c", "5")
			o.load(fileOf(0, c.before...))
			id := o.load(fileOf(1, c.wrong...)).ID
			o.load(fileOf(1, c.after...))
			o.loseLines()

			before := o.open()
			_, err := o.Withdraw(t.Context(), id, ft.Operator())
			if ft.Equal(t, "refused", err != nil, c.needsFile); c.needsFile {
				ft.Equal(t, "the refusal", ft.Fault(0, err), "invalid_transition")
				ft.Equal(t, "the same file again", o.load(fileOf(1, c.wrong...)).ID, id)
				ft.Equal(t, "breaks meanwhile", o.open(), before)
				o.withdraw(id)
			}
			ft.Equal(t, "open breaks", o.open(), c.open)
		})
	}
}
