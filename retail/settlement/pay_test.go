package settlement_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
)

func payment(amount string) settlement.RecordPaymentParams {
	return settlement.RecordPaymentParams{Amount: ft.Dec(amount), Audit: ft.Operator()}
}

// withBooks adds a ledger. The function that it returns checks it, and gives the
// balances of the accounts that settlements post to.
func (o office) withBooks() (balances func() string) {
	books := ft.Must(ledger.New(o.Core, ledger.Config{}))(o.T)
	return func() string {
		o.Wait(0)
		ft.Equal(o.T, "differences", ft.Must(books.Verify(o.T.Context()))(o.T).Differences, []ledger.Difference{})
		var all []string
		for _, b := range ft.Must(books.Balances(o.T.Context(), ledger.BalancesParams{}))(o.T).Data {
			if slices.Contains([]ledger.AccountType{"retail_network", "bank", "commission", "suspense", "loss"}, b.Account.Type) && !b.Balance.IsZero() {
				all = append(all, string(b.Account.Type)+" "+b.Balance.String())
			}
		}
		return strings.Join(all, ", ")
	}
}

func TestOnlyRecordingThePaymentMovesMoney(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ lines, paid, want string }{
		"in full":            {"a,200,3.985001", "196.01", "bank 196.01, commission 3.99"},
		"short":              {"a,200,4", "190", "retail_network 6.00, bank 190.00, commission 4.00"},
		"nothing":            {"a,200,0", "0", "retail_network 200.00"},
		"the host pays back": {"b,-50,-1", "-49", "retail_network 250.00, bank -49.00, commission -1.00"},
	} {
		t.Run(name, func(t *testing.T) {
			o, ctx := withSettlements(ft.New(t, ft.Memory(t))), t.Context()
			balances := o.withBooks()
			o.cash("a", "200")
			params := fileOf(1)
			params.File = strings.NewReader("reference,amount,commission\n" + c.lines)
			id := o.load(params).ID
			ft.Equal(t, "after the import", balances(), "retail_network 200.00")

			paid := ft.Must(o.RecordPayment(ctx, id, payment(c.paid)))(t)
			ft.Equal(t, "paid", paid.Paid, amount(c.paid))
			_, err := o.RecordPayment(ctx, id, payment(c.paid))
			ft.RefusedTransition(t, err, onramp.ResourceSettlement, id, "paid", "record_payment")
			ft.Equal(t, "after the payment", balances(), c.want)
			ft.Equal(t, "events", o.Happenings(id), "imported paid")
		})
	}
}

func TestANegativePaymentNeedsANegativeFile(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	id := o.load(fileOf(1, "a,5")).ID
	ft.Equal(t, "refusal", ft.Fault(o.RecordPayment(t.Context(), id, settlement.RecordPaymentParams{Amount: ft.Dec("-5"), Audit: ft.Operator()})), "invalid_argument amount")
	ft.Equal(t, "status", ft.Must(o.Get(t.Context(), id))(t).Status, settlement.StatusImported)
}

func TestAPaymentThatDiffersIsABreakUntilItIsCorrected(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		ctx, balances := t.Context(), o.withBooks()
		o.cash("a", "196")
		id := o.load(fileOf(1, "a,196")).ID
		ft.Equal(t, "before a payment", ft.Fault(o.CorrectPayment(ctx, id, payment("196"))), "invalid_transition")
		ft.Must(o.RecordPayment(ctx, id, payment("96")))(t)
		o.expect("when it is short", "payment_differs")
		ft.Must(o.ResolveWithEntry(ctx, o.all(settlement.BreakListParams{})[0].ID, ft.Operator()))(t)
		ft.Equal(t, "written off", balances(), "bank 96.00, loss 100.00")

		for _, amount := range []string{"1960", "196", "196"} {
			ft.Must(o.CorrectPayment(ctx, id, payment(amount)))(t)
		}
		o.expect("in the end", "payment_differs corrected", "payment_differs corrected")
		ft.Equal(t, "corrected", balances(), "bank 196.00")
		ft.Equal(t, "events", o.Happenings(id), "imported paid corrected corrected")
	})
}

// Once the network has paid its file and each break has its entry, the network's
// account holds only cash that a shop can still hand back.
func TestEachBreakOffersTheEntryThatClearsIt(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		lines     []string
		unapplied bool
		want      string
	}{
		"not in the file":          {want: "loss 200.00"},
		"unapplied, and left out":  {unapplied: true, want: "retail_network 200.00"},
		"not in the books":         {lines: []string{"a,200", "b,30"}, want: "bank 230.00, suspense -30.00"},
		"less in the file":         {lines: []string{"a,150"}, want: "bank 150.00, loss 50.00"},
		"more in the file":         {lines: []string{"a,210"}, want: "bank 210.00, suspense -10.00"},
		"a duplicate":              {lines: []string{"a,200", "a,200"}, want: "bank 400.00, suspense -200.00"},
		"reversed after delivery":  {lines: []string{"a,200", "a,-200"}, want: "loss 200.00"},
		"unknown, and then undone": {lines: []string{"a,200", "b,30", "b,-30"}, want: "bank 200.00"},
	} {
		t.Run(name, func(t *testing.T) {
			o, ctx := withSettlements(ft.New(t, ft.Memory(t))), t.Context()
			balances := o.withBooks()
			if c.unapplied {
				o.cash("a", "200")
			} else {
				o.purchase("a")
			}
			s := o.load(fileOf(1, c.lines...))
			ft.Must(o.RecordPayment(ctx, s.ID, payment(s.Expected.String())))(t)
			b := o.all(settlement.BreakListParams{})[0]
			offered := ft.Must(o.EntryFor(ctx, b.ID))(t)
			if c.unapplied {
				ft.Equal(t, "with no entry to book", ft.Fault(o.ResolveWithEntry(ctx, b.ID, ft.Operator())), "invalid_transition")
			}
			ft.Must(o.ResolveBreaks(ctx, settlement.ResolveBreaksParams{SettlementID: s.ID, BookEntries: true, Audit: ft.Operator()}))(t)
			ft.Equal(t, "the entry", ft.Must(o.GetBreak(ctx, b.ID))(t).Entry, offered)
			ft.Equal(t, "balances", balances(), c.want)

			ft.Equal(t, "without the override", ft.Fault(o.Withdraw(ctx, s.ID, ft.Operator())), "override_required override")
			o.withdraw(s.ID)
			ft.Equal(t, "once it is withdrawn", balances(), "retail_network 200.00")
		})
	}
}

func TestAWrongLineThatIsCorrectedIsExplainedUntilItIsTakenBack(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		files      [][]string
		open       []string
		paid, want string // the balances before the last entries, and after them
	}{
		"too little, and both are paid": {
			[][]string{{"a,20"}, {"a,200"}}, []string{"a duplicate"}, "retail_network -20.00, bank 220.00", "bank 220.00, suspense -20.00",
		},
		"too much, and both are paid": {
			[][]string{{"a,210"}, {"a,200"}}, []string{"a duplicate"}, "retail_network -210.00, bank 410.00", "bank 410.00, suspense -210.00",
		},
		"taken back with the right line": {[][]string{{"a,20"}, {"a,200", "a,-20"}}, nil, "bank 200.00", "bank 200.00"},
		"taken back later":               {[][]string{{"a,20"}, {"a,200"}, {"a,-20"}}, nil, "bank 200.00", "bank 200.00"},
		"listed twice, and taken back once": {
			[][]string{{"a,20"}, {"a,200", "a,20", "a,-20"}}, []string{"a duplicate"}, "retail_network -20.00, bank 220.00", "bank 220.00, suspense -20.00",
		},
	} {
		t.Run(name, func(t *testing.T) {
			o, ctx := withSettlements(ft.New(t, ft.Memory(t))), t.Context()
			balances, deposit := o.withBooks(), o.purchase("a")
			bookEntries := func() {
				for _, b := range o.all(settlement.BreakListParams{Status: settlement.BreakOpen}) {
					ft.Must(o.ResolveWithEntry(ctx, b.ID, ft.Operator()))(t)
				}
			}
			for i, lines := range c.files {
				bookEntries()
				s := o.load(fileOf(1+i, lines...))
				ft.Must(o.RecordPayment(ctx, s.ID, payment(s.Expected.String())))(t)
			}
			ft.Equal(t, "open breaks", o.open(), c.open)
			ft.Equal(t, "once all is paid", balances(), c.paid)
			bookEntries()
			ft.Equal(t, "with the entries", balances(), c.want)
			ft.Equal(t, "the cash is reversed", ft.Must(o.Till.Get(ctx, deposit.ID))(t).Reversed, false)
		})
	}
}

func TestManyBreaksAreResolvedAtOnce(t *testing.T) {
	o, lines := withSettlements(ft.New(t, ft.Memory(t))), []string{"r0,-1"}
	for i := range 230 {
		lines = append(lines, fmt.Sprintf("r%d,5", i))
	}
	id := o.load(fileOf(1, lines...)).ID
	resolve := func(params settlement.ResolveBreaksParams) int {
		params.Audit = ft.Operator()
		return ft.Must(o.ResolveBreaks(t.Context(), params))(t)
	}
	byKind := settlement.ResolveBreaksParams{SettlementID: id, Kind: settlement.BreakNotInBooks}
	ft.Equal(t, "of one kind, twice", []int{resolve(byKind), resolve(byKind)}, []int{230, 0})
	left := o.all(settlement.BreakListParams{Status: settlement.BreakOpen})[0].ID
	ft.Equal(t, "by id", resolve(settlement.ResolveBreaksParams{IDs: []string{left, left}}), 1)
}

func TestErasureFindsTheNotesOnACustomersBreaksAndEntries(t *testing.T) {
	o, ctx := withSettlements(ft.New(t, ft.Memory(t))), t.Context()
	books, customer := ft.Must(ledger.New(o.Core, ledger.Config{}))(t), o.purchase("a").CustomerID
	o.load(fileOf(1))
	resolved := ft.Must(o.ResolveBreak(ctx, o.all(settlement.BreakListParams{})[0].ID, ft.Operator()))(t)
	entry := ft.Must(books.AddEntry(ctx, ledger.EntryParams{
		Debit: ledger.Account{Type: ledger.AccountRefunds, ID: customer}, Credit: ledger.Account{Type: ledger.AccountBank},
		Asset: "usd", Amount: ft.Dec("1"), Audit: ft.Operator(),
	}))(t)
	ft.Must(o.Core.Erase(ctx, customer, onramp.EraseParams{Audit: ft.Operator()}))(t)
	o.Wait(time.Minute)
	for _, id := range []string{resolved.ID, entry.ID} {
		ft.Equal(t, "the note still says what it said", o.History(id)[0].Note == ft.Operator().Note, false)
	}
}
