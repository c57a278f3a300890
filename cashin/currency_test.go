package cashin_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
)

func TestACashInIsInItsNetworksCurrency(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		params := ft.CashInParams(e.Customer(), sandbox.Konbini)
		params.IdempotencyKey, params.SourceAsset, params.IndicatedAmount = "k", "JPY", new(ft.Dec("2000.00"))
		params.DeveloperFees = []fees.Rule{fees.Fixed(ft.Dec("50")).ForCashBelow(ft.Dec("5000")), fees.Percentage(ft.Dec("0.01")).AtMost(ft.Dec("80"))}
		c := ft.Must(e.CashIns.Create(t.Context(), params))(t)
		first, replay := ft.Must(json.Marshal(c))(t), ft.Must(json.Marshal(ft.Must(e.CashIns.Create(t.Context(), params))(t)))(t)
		ft.Equal(t, "replay", string(replay), string(first))
		for _, want := range []string{
			`"asset":"jpy","network":"cash","indicatedAmount":"2000","amount":null,"amountGross":"2000","amountNet":"1790",` +
				`"feesDeducted":{"total":"210","developer":"70","oms":"140","gas":"0"}`,
			`"pair":"jpy/usdc"`, `"feeCurrency":"jpy"`, `{"type":"fixed","amount":"50","below":"5000","currency":"jpy"}`,
		} {
			if !strings.Contains(string(first), want) {
				t.Errorf("%s\nlacks %s", first, want)
			}
		}

		pay(e, c, "10025") // another tier, and the cap
		c = get(e, c.ID)
		ft.Equal(t, "paid", fmt.Sprint(c.Source.Amount, c.Source.FeesDeducted, c.Destination.Amount), "10025 {381 80 301 0} 62.686")
	})
}

func TestNothingIsReadInAnotherCurrency(t *testing.T) {
	e := ft.New(t, memory.New())
	for param, edit := range map[string]func(*cashin.CreateParams){
		"source.asset":              func(p *cashin.CreateParams) { p.SourceAsset = "usd" },
		"source.indicatedAmount":    func(p *cashin.CreateParams) { p.IndicatedAmount = new(ft.Dec("2000.50")) },
		"developerFees[1].currency": func(p *cashin.CreateParams) { p.DeveloperFees[1].Currency = onramp.USD },
	} {
		params := ft.CashInParams(e.Customer(), sandbox.Konbini)
		params.IndicatedAmount = nil
		edit(&params)
		ft.Equal(t, "error", ft.Fault(e.CashIns.Create(t.Context(), params)), "invalid_argument "+param)
	}
}

func TestTheDefaultAmountSuitsTheNetwork(t *testing.T) {
	e := ft.New(t, memory.New(), func(w *sandbox.Wiring) { w.Retail.Networks[0].Maximum = ft.Dec("50") })
	for network, want := range map[string]string{greenDot: "50.00", shop: "100.00", sandbox.Tienda: "2000.00", sandbox.Konbini: "10000"} {
		params := ft.CashInParams(e.Customer(), network)
		params.IndicatedAmount = nil
		ft.Equal(t, network, ft.Must(e.CashIns.Create(t.Context(), params))(t).Source.IndicatedAmount.String(), want)
	}
}
