package migrate

import (
	"testing"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

func TestSettlementsSayWhetherTheirLinesAreGone(t *testing.T) {
	settlement := func(id, status, body string) row { return row{Kind: "settlement", ID: id, Status: status, Body: body} }
	upgrades(t, []row{
		settlement("a", "paid", `{"chunks": 1, "done": 1}`),
		settlement("b", "matching", `{"chunks": 2, "done": 0}`),
		settlement("c", "storing", `{"chunks": 100}`),
	}, []row{
		settlement("a", "paid", `{"chunks": 1, "done": 1, "linesGone": true}`),
		settlement("b", "matching", `{"chunks": 2, "done": 0, "linesGone": false}`),
		settlement("c", "storing", `{"chunks": 0}`),
	})
}

func TestBreaksAreInTheirListingsBeforeAFileIsMatched(t *testing.T) {
	aBreak := func(id, reference, rest string) row {
		return row{Kind: "break", ID: id, Owner: "stl_1", Body: `{"settlementId": "stl_1", "network": "gd", "reference": "` + reference + `", ` + rest + `}`}
	}
	listing := func(reference, rest string) row {
		id := ids.Hash("gd", reference)
		return row{Kind: "settlement_match", ID: id, Body: `{"id": "` + id + `", ` + rest + `}`}
	}
	got := opened(t,
		aBreak("b1", "early", `"kind": "not_in_books", "line": 2, "fileAmount": "5.00"`),
		listing("early", `"listed": true, "early": "b1"`),
		aBreak("b2", "lost", `"kind": "not_in_file", "depositId": "d2", "resolution": "operator"`),
		listing("lost", `"missing": {"d2": "b2"}`),
		aBreak("b3", "wrong", `"kind": "not_in_books", "line": 3, "fileAmount": "20.00", "depositId": "d3", "resolution": "timing"`),
		aBreak("b4", "wrong", `"kind": "amount_differs", "line": 3, "fileAmount": "20.00", "depositId": "d3"`),
		listing("wrong", `"listed": true, "deposits": ["d3"]`),
		aBreak("b5", "back", `"kind": "reversal", "line": 4, "fileAmount": "-7.50", "depositId": "d5"`),
		row{Kind: "deposit", ID: "d5", Status: "unapplied", Derived: true, Body: `{"status": "unapplied", "receivedAt": "2026-01-01T00:00:00Z"}`},
	)
	sameRows(t, only(got, "settlement_match"), []row{
		listing("early", `"lines": [{"settlement": "stl_1", "kind": "not_in_books", "breaks": {"not_in_books": "b1"}, "n": 2, "cents": 500}]`),
		listing("lost", `"absences": [{"settlement": "stl_1", "deposit": "d2", "kind": "not_in_file", "breaks": {"not_in_file": "b2"}}]`),
		listing("wrong", `"deposits": [], "lines": [{"settlement": "stl_1", "deposit": "d3", "kind": "amount_differs",
			"breaks": {"not_in_books": "b3", "amount_differs": "b4"}, "n": 3, "cents": 2000}]`),
		listing("back", `"lines": [{"settlement": "stl_1", "deposit": "d5", "kind": "reversal", "breaks": {"reversal": "b5"}, "n": 4, "cents": -750}]`),
	})
	if deposit := (&Record{body: []byte(only(got, "deposit")[0].Body)}); !deposit.Bool("reversed") {
		t.Errorf("cash that a file took back can still be applied: %s", deposit.body)
	}
}

func TestAnOpenReversalOfAPurchaseIsLeftForTheWorkerToApply(t *testing.T) {
	got := opened(t, row{Kind: "break", ID: "b1", Status: "open", Body: `{"settlementId": "stl_1", "network": "gd", "reference": "a",
		"kind": "reversal", "line": 4, "fileAmount": "-7.50", "depositId": "d1"}`})
	id := ids.Hash("gd", "a")
	sameRows(t, only(got, "settlement_match"), []row{{Kind: "settlement_match", ID: id, Body: `{"id": "` + id + `",
		"lines": [{"settlement": "stl_1", "kind": "reversal", "breaks": {"reversal": "b1"}, "n": 4, "cents": -750}]}`}})
	if b := only(got, "break")[0]; b.Due == "" || !(&Record{body: []byte(b.Body)}).Has("checkAt") {
		t.Errorf("the break is due at %v: %s", b.Due, b.Body)
	}
}

func TestErasureCanFindOldNotesOnBreaksAndEntries(t *testing.T) {
	term := func(about, id string) row {
		id = kernel.TermPrefix(kernel.About(about)) + id
		return row{Kind: "term", ID: id, Body: `{"id": "` + id + `"}`}
	}
	sameRows(t, only(opened(t,
		row{Kind: "break", ID: "b1", Body: `{"kind": "not_in_file", "depositId": "d1", "resolution": "operator"}`},
		row{Kind: "ledger_entry", ID: "e1", Body: `{"debit": "bank", "credit": "refunds:ann"}`},
		row{Kind: "ledger_entry", ID: "e2", Body: `{"debit": "custody:polygon", "credit": "equity"}`},
	), "term"), []row{term("d1", "b1"), term("ann", "e1")})
}
