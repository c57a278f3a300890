package webui

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/onramp/onramp"
)

func TestWording(t *testing.T) {
	money := func(amount, asset string) string { return Money(decimal.RequireFromString(amount), asset).String() }
	for _, c := range []struct{ got, want string }{
		{money("0", "usd"), "0.00 USD"},
		{money("999.5", "usd"), "999.50 USD"},
		{money("-100", "usd"), "-100.00 USD"},
		{money("-1234567.8", "usd"), "-1,234,567.80 USD"},
		{money("1000.000000000000000001", "eth"), "1,000.000000000000000001 ETH"},
		{Count(12345).Text, "12,345"},
		{Duration(-time.Hour), "under 1 min"},
		{Duration(59 * time.Minute), "59 min"},
		{Duration(time.Hour + 10*time.Minute), "1 h 10 min"},
		{Duration(2 * time.Hour), "2 h"},
		{Duration(34*time.Hour + 5*time.Minute), "1 d 10 h"},
		{Time(time.Date(2026, 1, 1, 23, 30, 0, 0, time.FixedZone("", -3600))).Text, "2 Jan 2026, 00:30"},
		{Time(time.Time{}).Text, ""},
		{Shorten("customer-1"), "customer-1"},
		{Shorten("txn_01KDWPVEG0ABCDEFGHJKMNPQRS"), "txn_…MNPQRS"},
		{Shorten("0x1111111111111111111111111111111111abcdef"), "0x1111…abcdef"},
		{Shorten(strings.Repeat("é", 30)), "éééééé…éééééé"},
		{Words("above_maximum"), "Above maximum"},
		{Words("voidRefused"), "Void refused"},
		{Words("CANCELLED"), "Cancelled"},
		{Words(""), ""},
		{Href("customer", "id", "a&b/../c d", "status", ""), "customer?id=a%26b%2F..%2Fc+d"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestMoneyIsNeverRounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		amount := decimal.New(rapid.Int64().Draw(t, "digits"), rapid.Int32Range(-18, 3).Draw(t, "exponent"))
		shown := Money(amount, "eth").Text
		if read, err := decimal.NewFromString(strings.ReplaceAll(shown, ",", "")); err != nil || !read.Equal(amount) {
			t.Fatalf("%s is shown as %s", amount, shown)
		}
	})
}

func TestAChartIsDrawnToScale(t *testing.T) {
	first := time.Date(2026, time.January, 31, 0, 0, 0, 0, time.UTC)
	got := DailyChart("Volume", "usd", first, []decimal.Decimal{decimal.NewFromInt(500), decimal.NewFromInt(1750)})
	want := Chart{
		Title: "Volume", Total: Money(decimal.NewFromInt(2250), "usd"), Scale: []string{"2,000", "1,000", "0"}, Dates: []string{"31 Jan", "31 Jan", "1 Feb"},
		Bars: []Bar{
			{X: "7.00%", Y: "75.00%", Width: "36.00%", Height: "25.00%", Label: "31 Jan: 500.00 USD"},
			{X: "57.00%", Y: "12.50%", Width: "36.00%", Height: "87.50%", Label: "1 Feb: 1,750.00 USD"},
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if quiet := DailyChart("Fees", "usd", first, []decimal.Decimal{{}}); quiet.Bars[0].Height != "0.00%" {
		t.Errorf("a day with nothing has the bar %+v", quiet.Bars[0])
	}
}

func TestATableLinesUpTheAmountsOfEachAsset(t *testing.T) {
	var table Table
	table.Add(Text("1.5"), Money(decimal.New(8, 0), "eth"), Money(decimal.New(8, 0), "usd"))
	table.Add(Count(12), Money(decimal.New(-497172, -5), "eth"), Value{})
	var got []string
	for _, row := range table.Bodies()[0].Rows {
		for _, cell := range row.Cells {
			got = append(got, cell.String())
		}
	}
	if diff := cmp.Diff([]string{"1.5", "8.00000 ETH", "8.00 USD", "12", "-4.97172 ETH", ""}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnAmountIsReadAsItIsPrinted(t *testing.T) {
	for _, c := range []struct{ text, asset, want string }{
		{"1,200.50 USD", "usd", "1200.5"}, {" 1200.50usd ", "usd", "1200.5"}, {"1,200", "usd", "1200"}, {"-1,234,567.00", "usd", "-1234567"},
		{"12,000 JPY", "jpy", "12000"}, {"30.23 EURe", "eure", "30.23"}, {"1,200.500 KWD", "kwd", "1200.5"}, {"1,200.00", "usdc", "1200"},
		{"1,200", "kwd", ""}, {"1,200", "eth", ""}, {"0,200", "usd", ""}, {"12,50", "usd", ""}, {"1.200,50", "usd", ""},
		{"200.00 MXN", "usd", ""}, {"200 USDC", "usd", ""}, {"1e3", "usd", ""}, {"", "usd", ""},
	} {
		got, err := ParseMoney(c.text, c.asset)
		if (err != nil) != (c.want == "") || err == nil && got.String() != c.want {
			t.Errorf("%q in %s: got %s and %v, want %q", c.text, c.asset, got, err, c.want)
		}
	}
}

func TestAnErrorIsPutIntoWords(t *testing.T) {
	site, _ := NewSite("test", nil)
	transition := &onramp.TransitionError{Resource: onramp.ResourceCardOrder, ID: "co_1", Status: "CARDCREATED", Action: "attach_transaction"}
	for want, err := range map[string]*onramp.Error{
		"The amount must be positive.":                                  {Code: onramp.ErrInvalidArgument, Param: "Transfers[0].amount", Message: "must be positive"},
		"The refund transaction hash is required.":                      {Code: onramp.ErrInvalidArgument, Param: "refundTransactionHash", Message: "is required"},
		"The reason is code expired, for wlt_main.":                     {Code: onramp.ErrDeclined, Message: "the reason is code_expired, for wlt_main"},
		"Nothing was changed. Reload the page to see how things stand.": {Code: onramp.ErrInvalidTransition, Message: transition.Error(), Err: transition},
	} {
		if got := site.Explain(nil, err).Text; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
