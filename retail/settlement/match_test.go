package settlement_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

func amount(text string) *onramp.Amount { return &onramp.Amount{Decimal: ft.Dec(text)} }

func TestEachKindOfBreakIsFoundOnce(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		purchase := o.Payment(greenDot, o.CashIn(o.Customer(), greenDot).Instructions.Code, "200.00")
		purchase.Reference = "same"
		o.Deposit(purchase)
		o.cash("twice", "200.00")
		other := o.cash("other", "200.00")
		o.cash("left-out", "200.00")
		o.Deposit(o.Payment(sandbox.CornerShop, "0", "5.00"))
		o.Wait(day)
		o.cash("tomorrow", "200.00")

		result := o.load(fileOf(1, "same,200", "twice,200", "twice,200", "other,20", "unknown,75", "same,-200"))
		ft.Equal(t, "result", result, settlement.ImportResult{Created: true, Settlement: settlement.Settlement{
			ID: result.ID, Status: settlement.StatusImported, Network: greenDot, Currency: onramp.USD, From: fileOf(1).From, To: fileOf(1).To,
			Lines: 6, Total: *amount("495"), Expected: *amount("495"), Matched: 2, CreatedAt: o.Clock.Now(),
			Breaks: map[settlement.BreakKind]int{"duplicate": 1, "amount_differs": 1, "not_in_file": 1, "not_in_books": 1, "reversal": 1},
		}})
		o.expect("", "left-out not_in_file", "other amount_differs", "same reversal", "twice duplicate", "unknown not_in_books")
		for _, b := range o.all(settlement.BreakListParams{SettlementID: result.ID, Status: settlement.BreakOpen}) {
			if b.Reference == "other" {
				ft.Equal(t, "a break", ft.Must(o.GetBreak(t.Context(), b.ID))(t), settlement.Break{
					ID: b.ID, Kind: settlement.BreakAmountDiffers, Status: settlement.BreakOpen, SettlementID: result.ID, Network: greenDot, Currency: onramp.USD,
					Reference: "other", Line: 5, FileAmount: amount("20"), DepositID: other.ID, BooksAmount: amount("200"), CreatedAt: o.Clock.Now(),
				})
			}
		}
		event := o.History(result.ID)[0]
		ft.Equal(t, "the event", []string{string(event.Name), event.Actor}, []string{"settlement.imported", "ops"})
		ft.Equal(t, "its data", ft.Must(onramp.EventData[settlement.Settlement](event))(t), result.Settlement)
		ft.Equal(t, "the list", ft.Must(o.List(t.Context(), settlement.ListParams{Network: "GreenDot"}))(t).Data, []settlement.Settlement{result.Settlement})
		ft.Equal(t, "another network's", len(ft.Must(o.List(t.Context(), settlement.ListParams{Network: sandbox.CornerShop}))(t).Data), 0)
	})
}

func TestMatchingAndItsDryRun(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		cash, earlier, lines []string
		matched              int
		want                 []string
	}{
		"no lines":                        {cash: []string{"a,5"}, want: []string{"a not_in_file"}},
		"a wrong line before a right one": {cash: []string{"a,5"}, lines: []string{"a,6", "a,5"}, matched: 1, want: []string{"a duplicate"}},
		"an unknown line twice":           {lines: []string{"a,5", "a,5"}, want: []string{"a duplicate", "a not_in_books"}},
		"a reversal alone":                {cash: []string{"a,5"}, lines: []string{"a,-5"}, want: []string{"a not_in_file", "a reversal"}},
		"a reversal before its payment":   {lines: []string{"a,-5", "a,5"}, want: []string{"a not_in_books", "a reversal"}},
		"a reused reference":              {cash: []string{"a,5", "a,7"}, lines: []string{"a,7", "a,5"}, matched: 2},
		"one of its deposits left out":    {cash: []string{"a,5", "a,7", "a,9"}, lines: []string{"a,7"}, matched: 1, want: []string{"a not_in_file", "a not_in_file"}},
		"listed the day before":           {cash: []string{"a,5"}, earlier: []string{"a,5"}},
		"listed again":                    {cash: []string{"a,5"}, earlier: []string{"a,5", "z,1"}, lines: []string{"a,5"}, want: []string{"a duplicate"}},
		"unknown, and listed again":       {earlier: []string{"a,5", "z,1"}, lines: []string{"a,5"}, want: []string{"a duplicate"}},
		"another letter case":             {cash: []string{"a,5"}, lines: []string{"A,5"}, want: []string{"A not_in_books", "a not_in_file"}},
		"a right line after a wrong one":  {cash: []string{"a,5"}, earlier: []string{"a,6"}, lines: []string{"a,5"}, matched: 1},
		"the wrong one taken back":        {cash: []string{"a,5"}, earlier: []string{"a,6"}, lines: []string{"a,-6", "a,5"}, matched: 1},
		"a repeated reversal":             {cash: []string{"a,5"}, earlier: []string{"a,5", "a,-5"}, lines: []string{"a,-5"}, want: []string{"a duplicate"}},
		"a reversal in parts":             {cash: []string{"a,5"}, lines: []string{"a,5", "a,-2", "a,-3"}, matched: 1, want: []string{"a reversal", "a reversal"}},
		"the most lines under one reference": {
			cash: []string{"a,5"}, lines: slices.Repeat([]string{"a,5"}, 100), matched: 1, want: slices.Repeat([]string{"a duplicate"}, 99),
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := withSettlements(ft.New(t, ft.Memory(t)))
			for _, each := range c.cash {
				reference, amount, _ := strings.Cut(each, ",")
				o.cash(reference, amount)
			}
			o.load(fileOf(0, c.earlier...))
			before := o.all(settlement.BreakListParams{})

			o.Clock.Advance(day)
			params := fileOf(1, c.lines...)
			params.DryRun = true
			dry := o.load(params)
			ft.Equal(t, "breaks after the dry run", o.all(settlement.BreakListParams{}), before)
			ft.Equal(t, "its preview", describe(dry.Preview), c.want[:min(20, len(c.want))])

			result := o.load(fileOf(1, c.lines...))
			ft.Equal(t, "matched", result.Matched, c.matched)
			ft.Equal(t, "breaks", describe(o.all(settlement.BreakListParams{SettlementID: result.ID})), c.want)
			ft.Equal(t, "created", []bool{dry.Created, result.Created}, []bool{false, true})
			result.ID = ""
			ft.Equal(t, "the dry run", dry.Settlement, result.Settlement)
		})
	}
}

func TestCashBelongsToTheDayOnWhichItWasReported(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	payment := func(reference string) retail.DepositParams {
		p := o.Payment(greenDot, o.CashIn(o.Customer(), greenDot).Instructions.Code, "200.00")
		p.Reference = reference
		return p
	}
	lapsed := payment("lapsed")
	o.Authorize(lapsed)
	o.Authorize(payment("never-paid"))
	o.Wait(11 * time.Hour)
	held := payment("held")
	o.Authorize(held)
	o.Wait(time.Hour) // midnight
	o.Deposit(held)
	o.Wait(3 * day)
	o.Deposit(lapsed)

	for dayOfMonth, want := range [][]string{1: nil, 2: {"held not_in_file"}, 3: nil, 5: {"lapsed not_in_file"}} {
		ft.Equal(t, fmt.Sprint("day ", dayOfMonth), describe(o.all(settlement.BreakListParams{SettlementID: o.load(fileOf(dayOfMonth)).ID})), want)
	}
}

func TestALayoutIsTheNetworksUnlessAnotherIsNamed(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.cash("a", "5")
	o.cash("b", "5")
	reversals := fileOf(1, "a,5")
	reversals.Layout = "reversals"
	o.load(reversals)
	o.expect("of a file of reversals", "a reversal")

	cents := fileOf(1, "c,1999")
	cents.Network = sandbox.CornerShop
	ft.Equal(t, "a total in cents", o.load(cents).Total.String(), "19.99")
}

func TestAFileIsInItsNetworksCurrency(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.Deposit(retail.DepositParams{Network: sandbox.Konbini, Reference: "k1", Code: "0", Amount: ft.Dec("5000")})
	params := fileOf(1)
	params.Network, params.File = sandbox.Konbini, strings.NewReader("reference,amount,fee,currency\nk1,\"¥5,000\",49.6,JPY\nk2,1200,0,jpy\n")
	s := o.load(params)
	ft.Equal(t, "figures", fmt.Sprint(s.Currency, " ", s.Matched, s.Total, s.Commission, s.Expected), "jpy 1 6200 50 6150")
	ft.Equal(t, "the break", fmt.Sprint(o.all(settlement.BreakListParams{})[0].FileAmount), "1200")
	ft.Equal(t, "half a yen", ft.Fault(o.RecordPayment(t.Context(), s.ID, payment("0.5"))), "invalid_argument amount")
}

func TestALaterLineCorrectsAWrongAmountAndADuplicateNamesItsOriginal(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.cash("a", "200")
	o.load(fileOf(1, "a,20"))
	right := o.load(fileOf(2, "a,200"))
	o.expect("after the right line", "a amount_differs corrected", "a duplicate")
	duplicate := o.all(settlement.BreakListParams{SettlementID: o.load(fileOf(3, "a,200", "a,-1")).ID})
	duplicate = slices.DeleteFunc(duplicate, func(b settlement.Break) bool { return b.Kind != settlement.BreakDuplicate })
	ft.Equal(t, "the original", []any{duplicate[0].DuplicateOf, duplicate[0].DuplicateOfLine}, []any{right.ID, 2})
}

func TestALineThatRepeatsOneDepositIsNotCorrectedByAnother(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	o.cash("a", "5")
	o.cash("a", "7")
	o.load(fileOf(1, "a,5", "a,5"))
	o.load(fileOf(2, "a,7"))
	ft.Equal(t, "open breaks", o.open(), []string{"a duplicate"})
}
