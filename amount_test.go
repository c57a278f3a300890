package onramp_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestAmountHasOneTextForm(t *testing.T) {
	for _, tt := range []struct {
		value decimal.Decimal
		want  string
	}{
		{decimal.Decimal{}, "0.00"},
		{decimal.New(0, -9), "0.00"},
		{decimal.New(0, 3), "0.00"},
		{decimal.New(2, 2), "200.00"},
		{decimal.New(2005, -1), "200.50"},
		{decimal.New(200500, -3), "200.50"},
		{decimal.New(2016000, -9), "0.002016"},
		{decimal.New(-5, -2), "-0.05"},
		{flowtest.Dec("30230000000000000000.000000000000000001"), "30230000000000000000.000000000000000001"},
	} {
		amount := onramp.Amount{Decimal: tt.value}
		got := []string{
			amount.String(), fmt.Sprint(amount), fmt.Sprintf("%s", &amount), string(flowtest.Must(amount.MarshalText())(t)),
			string(flowtest.Must(json.Marshal(amount))(t)),
		}
		flowtest.Equal(t, "forms", got, []string{tt.want, tt.want, tt.want, tt.want, `"` + tt.want + `"`})
	}
	amount := onramp.Amount{Decimal: decimal.New(25, -1)}
	flowtest.Equal(t, "verbs", fmt.Sprintf("%6s|%q|%.3f", amount, amount, amount), `  2.50|"2.50"|2.500`)
}

func TestAmountTextIsExact(t *testing.T) {
	shape := regexp.MustCompile(`^-?(0|[1-9]\d*)\.\d\d(\d*[1-9])?$`)
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		coefficient := new(big.Int).Mul(big.NewInt(random.Int64()>>random.IntN(64)), big.NewInt(100-random.Int64N(200)))
		value := decimal.NewFromBigInt(coefficient, random.Int32N(40)-30)
		text := onramp.Amount{Decimal: value}.String()
		if exact, _ := new(big.Rat).SetString(text); !shape.MatchString(text) || exact.Cmp(value.Rat()) != 0 {
			t.Fatalf("%#v is written as %q", value, text)
		}
		var back onramp.Amount
		if err := json.Unmarshal([]byte(text), &back); err != nil || !back.Equal(value) {
			t.Fatalf("%q is read as %v, %v", text, back, err)
		}
	}
}

func TestParseAmount(t *testing.T) {
	for text, want := range map[string]string{
		"200": "200.00", "200.5": "200.50", "200.500": "200.50", "0.005": "0.005", "-5": "-5.00", "007": "7.00",
		strings.Repeat("9", 40): strings.Repeat("9", 40) + ".00",
	} {
		flowtest.Equal(t, text, onramp.Amount{Decimal: flowtest.Must(onramp.ParseAmount(" " + text + "\n"))(t)}.String(), want)
	}
	for text, cause := range map[string]string{
		"": "plain", ".": "plain", ".5": "plain", "5.": "plain", "+5": "plain", "--5": "plain", "1.2.3": "plain", "$5": "plain",
		"2e2": "exponent", "1e1000000000": "exponent", "NaN": "plain", "٢٠٠": "plain", "1 000": "plain",
		"200,00": "commas", "1,200.50": "commas", strings.Repeat("9", 41): "40 digits",
	} {
		_, err := onramp.ParseAmount(text)
		if refusal := flowtest.Refused(t, err, onramp.ErrInvalidArgument); !strings.Contains(refusal.Message, cause) {
			t.Errorf("%q: got %q, want a mention of %q", text, refusal.Message, cause)
		}
	}
}

func FuzzParseAmount(f *testing.F) {
	for _, seed := range []string{"200", "0.10", "-0", "1e9", "1,5", "9999999999999999999.99"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)
	f.Fuzz(func(t *testing.T, text string) {
		value, err := onramp.ParseAmount(text)
		text = strings.TrimSpace(text)
		digits := len(strings.NewReplacer("-", "", ".", "").Replace(text))
		if want := plain.MatchString(text) && digits <= 40; want != (err == nil) {
			t.Fatalf("%q: got error %v", text, err)
		} else if !want {
			return
		}
		typed, _ := new(big.Rat).SetString(text)
		if written, _ := new(big.Rat).SetString(onramp.Amount{Decimal: value}.String()); written.Cmp(typed) != 0 {
			t.Fatalf("%q came back as %v", text, written)
		}
	})
}
