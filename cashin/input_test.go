package cashin_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func metadata(keys int) map[string]string {
	pairs := map[string]string{}
	for i := range keys {
		pairs[fmt.Sprintf("%040d", i)] = strings.Repeat("é", 249) + `<"`
	}
	return pairs
}

func TestCreateNamesTheFieldAndWritesNothing(t *testing.T) {
	type params = cashin.CreateParams
	type edits = []func(*params)
	commits := 0
	e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) {
		w.Retail.Wallets = nil
		w.Core.Observer = func(_ context.Context, o onramp.Observation) {
			if o.Type == onramp.ObservedCommit {
				commits++
			}
		}
	})
	var (
		long, huge, tiny = strings.Repeat("x", 256), decimal.New(1, 1e9), decimal.New(1, -1e9)
		address          = "0x" + strings.Repeat("ab", 20)
		pending          = e.Customer(func(c *sandbox.Customer) { c.KYC = onramp.KYCPending })
		amount           = func(d decimal.Decimal) func(*params) { return func(p *params) { p.IndicatedAmount = &d } }
		to               = func(w onramp.Wallet) func(*params) { return func(p *params) { p.Destination.Wallet = w } }
		at               = func(a string) func(*params) { return to(onramp.Wallet{BlockchainAddress: a}) }
		charging         = func(rules ...fees.Rule) func(*params) { return func(p *params) { p.DeveloperFees = rules } }
		tagged           = func(m map[string]string) func(*params) { return func(p *params) { p.Metadata = m } }
	)
	good := ft.CashInParams(e.Customer(), greenDot)
	at(address)(&good)
	const bad = "invalid_argument "
	for want, all := range map[string]edits{
		bad + "customerId":                 {func(p *params) { *p = params{} }, func(p *params) { p.CustomerID = long }, func(p *params) { p.CustomerID = "nobody" }},
		"customer_not_eligible customerId": {func(p *params) { p.CustomerID = pending }},
		bad + "idempotencyKey":             {func(p *params) { p.IdempotencyKey = long }},
		bad + "source.asset":               {func(p *params) { p.SourceAsset = "eur" }},
		bad + "source.indicatedAmount": {
			amount(decimal.Decimal{}), amount(ft.Dec("-1")), amount(ft.Dec("200.005")), amount(ft.Dec("19.99")),
			amount(ft.Dec("500.01")), amount(huge), amount(tiny),
		},
		"fees_exceed_amount source.indicatedAmount":  {charging(fees.Fixed(ft.Dec("195")))},
		bad + "destination.asset":                    {func(p *params) { p.Destination.Asset = "doge" }, func(p *params) { p.Destination.Asset = long }},
		bad + "destination.network":                  {func(p *params) { p.Destination.Network = "ethereum" }},
		bad + "destination.wallet":                   {to(onramp.Wallet{}), to(onramp.Wallet{ID: "wlt_1", BlockchainAddress: address})},
		bad + "destination.wallet.wallet":            {to(onramp.Wallet{ID: "1"}), to(onramp.Wallet{ID: "wlt_nobody_vouches"})},
		bad + "destination.wallet.externalAccount":   {to(onramp.Wallet{ExternalAccount: "cpBcAddr_nobody_vouches"})},
		bad + "destination.wallet.blockchainAddress": {at(" "), at(long), at("0x" + strings.Repeat("0", 40)), at("0xA" + address[3:])},
		bad + "cash.cashLocationId":                  {func(p *params) { p.Location.ID = "" }, func(p *params) { p.Location.Reference = "other" }},
		bad + "cash.cashLocationReference":           {func(p *params) { p.Location.Reference = long }},
		bad + "developerFees":                        {charging(make([]fees.Rule, 11)...)},
		bad + "developerFees[0].rate":                {charging(fees.Percentage(huge)), charging(fees.Percentage(tiny))},
		bad + "developerFees[0].amount":              {charging(fees.Fixed(huge)), charging(fees.Fixed(tiny))},
		bad + "metadata":                             {tagged(metadata(51)), tagged(map[string]string{long[:41]: ""})},
		bad + "metadata.k": {
			tagged(map[string]string{"k": strings.Repeat("v", 501)}), tagged(map[string]string{"k": "\x00"}), tagged(map[string]string{"k": "\xff"}),
		},
	} {
		for i, edit := range all {
			p := good
			edit(&p)
			ft.Equal(t, fmt.Sprint("edit ", i), ft.Fault(e.CashIns.Create(t.Context(), p)), want)
		}
	}
	ft.Equal(t, "commits", commits, 0)
	ft.Must(e.CashIns.Create(t.Context(), good))(t)
	ft.Equal(t, "commits of a good request", commits, 1)
}

func TestInputAtEveryLimitComesBackAsItWentIn(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		p := ft.CashInParams(e.Customer(), greenDot)
		p.IdempotencyKey, p.Metadata = strings.Repeat("k", 255), metadata(50)
		p.Destination.Wallet = onramp.Wallet{ExternalAccount: "cpBcAddr_" + strings.Repeat("a", 246)}
		p.DeveloperFees = slices.Repeat([]fees.Rule{fees.Percentage(decimal.New(1, -40))}, 10)
		c := ft.Must(e.CashIns.Create(t.Context(), p))(t)
		ft.Equal(t, "deposit", pay(e, c, "50").Status, retail.StatusApplied)
		c = get(e, c.ID)
		ft.Equal(t, "input", []any{c.Metadata, c.Destination.Destination, c.DeveloperFees}, []any{p.Metadata, p.Destination, p.DeveloperFees})
	})
}

func TestZeroService(t *testing.T) {
	s, ctx, params := new(cashin.Service), t.Context(), ft.CashInParams("c", greenDot)
	ft.Equal(t, "errors", []string{
		ft.Fault(s.Create(ctx, params)), ft.Fault(s.Refresh(ctx, "ci", cashin.RefreshParams{})), ft.Fault(s.Get(ctx, "ci")),
		ft.Fault(s.Allowed(ctx, "ci")), ft.Fault(s.FindByCode(ctx, "n", "c")), ft.Fault(s.List(ctx, cashin.ListParams{})),
	}, slices.Repeat([]string{"invalid_argument service"}, 6))
}
