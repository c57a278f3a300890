package fees_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

func roundTrip[T any](t *testing.T, value T, want string) {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil || string(data) != want {
		t.Fatalf("got %s, %v\nwant %s", data, err, want)
	}
	var back T
	if err := json.Unmarshal(data, &back); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(value, back); diff != "" {
		t.Errorf("read back (-want +got):\n%s", diff)
	}
}

func TestRuleJSON(t *testing.T) {
	for want, rule := range map[string]fees.Rule{
		`{"type":"percentage","rate":"0.10"}`:                           percent("0.1"),
		`{"type":"percentage","rate":"0.0025"}`:                         percent("0.002500"),
		`{"type":"percentage","rate":"0.00"}`:                           percent("0"),
		`{"type":"fixed","amount":"0.00"}`:                              fixed("0"),
		`{"type":"fixed","amount":"100.00"}`:                            fees.Fixed(decimal.New(1, 2)),
		`{"type":"fixed","amount":"1.00","wallet":"wlt_a"}`:             fixed("1").To("wlt_a"),
		`{"type":"percentage","rate":"0.01","min":"1.50","max":"4.00"}`: percent("0.01").AtLeast(dec("1.5")).AtMost(dec("4")),
		`{"type":"fixed","amount":"100","from":"1000","below":"5000","currency":"jpy"}`: {
			Type: fees.TypeFixed, Amount: dec("100"), From: dec("1000"), Below: dec("5000"), Currency: "JPY",
		},
	} {
		roundTrip(t, rule, want)
	}
}

func TestBreakdownJSONKeepsEachPayee(t *testing.T) {
	b, err := fees.Calculate(fees.Params{
		Gross: dec("50"), Developer: []fees.Rule{fixed("2").To("wlt_a")}, OMS: []fees.Rule{percent("0.01")}, Gas: dec("0.3"),
	})
	if err != nil {
		t.Fatal(err)
	}
	roundTrip(t, b, `{"gross":"50.00","lines":[{"payee":"developer","wallet":"wlt_a","amount":"2.00"},`+
		`{"payee":"oms","amount":"0.50"},{"payee":"gas","amount":"0.30"}],`+
		`"totals":{"total":"2.80","developer":"2.00","oms":"0.50","gas":"0.30"},"net":"47.20","sponsorGasCost":null}`)
}

func TestRuleJSONRefuses(t *testing.T) {
	for text, param := range map[string]string{
		`{"type":"percentage","ratio":"0.01"}`:          "rate",
		`{"type":"percentage","rate":null}`:             "rate",
		`{"type":"fixed","rate":"0.01"}`:                "amount",
		`{"type":"percentage","rate":"0.01","max":"0"}`: "max",
		`{"type":"fixed","amount":"1","below":0}`:       "below",
	} {
		wantFault(t, json.Unmarshal([]byte(text), new(fees.Rule)), onramp.ErrInvalidArgument, param)
	}
	for _, figure := range []string{`"1e2"`, `1e1000000000`, `"1,000"`, `""`, `true`} {
		if err := json.Unmarshal([]byte(`{"type":"fixed","amount":`+figure+`}`), new(fees.Rule)); err == nil {
			t.Errorf("an amount of %s was accepted", figure)
		}
	}
	_, err := json.Marshal(fees.Fixed(decimal.New(1, 1e9)))
	wantFault(t, err, onramp.ErrInvalidArgument, "amount")
}
