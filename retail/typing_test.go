package retail_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// slips returns the codes that one wrong digit, or one swap of neighbours, makes of a code.
func slips(code string) (typed []string) {
	for i := range len(code) {
		for _, digit := range "0123456789" {
			typed = append(typed, code[:i]+string(digit)+code[i+1:])
		}
		if i > 0 {
			typed = append(typed, code[:i-1]+code[i:i+1]+code[i-1:i]+code[i+1:])
		}
	}
	return slices.DeleteFunc(typed, func(other string) bool { return other == code })
}

// drawAll returns every four-digit code that has a check digit.
func drawAll(t *testing.T) map[string]bool {
	codes := map[string]bool{}
	for range 30_000 { // the chance of missing one is 1e-10
		code := ft.Must(retail.RandomCodes{CashInDigits: 4}.IssueCode(t.Context(), retail.CodeRequest{Resource: onramp.ResourceCashIn}))(t)
		codes[strings.ReplaceAll(code, " ", "")] = true
	}
	return codes
}

func TestNoSlipOfTheFingerGivesAnotherCode(t *testing.T) {
	codes := drawAll(t)
	ft.Equal(t, "codes", len(codes), 1000)
	ft.Equal(t, "572 has the check digit 4", codes["5724"], true)
	for code := range codes {
		for _, typed := range slips(code) {
			if codes[typed] {
				t.Errorf("%s can be mistyped as %s", code, typed)
			}
		}
	}
}

func TestWhenCodesRunShortNoneLosesItsCheckDigit(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(drawingFrom(retail.RandomCodes{CashInDigits: 4})))
	checked, customer := drawAll(t), e.Customer()
	filler, _ := issuing(e, slices.Collect(maps.Keys(checked))...)
	for range checked {
		filler.CashIn(customer, shop)
	}
	expectFull(t, e)
}

func TestCashFromBeforeItsCodeWasIssuedIsNobodys(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(func(n *retail.Network) { n.RefreshWindow, n.HoldLifetime = 100*time.Hour, time.Minute }))
	const tooEarly = 24*time.Hour + instant
	for name, test := range map[string]struct {
		before  time.Duration
		earlier func(retail.DepositParams)
		want    string
	}{
		"a day before":         {24 * time.Hour, nil, "applied"},
		"more than a day":      {tooEarly, nil, "unapplied unknown_code"},
		"authorized":           {tooEarly, func(p retail.DepositParams) { e.Authorize(p) }, "applied"},
		"authorized, too long": {tooEarly, func(p retail.DepositParams) { e.Authorize(p); e.Clock.Advance(time.Minute) }, "unapplied unknown_code"},
		"voided":               {tooEarly, func(p retail.DepositParams) { ft.Must(void(e, p))(t) }, "unapplied voided"},
		"a reused reference": {tooEarly, func(p retail.DepositParams) {
			p.Code = "other"
			e.Deposit(p)
		}, "unapplied reference_reused"},
	} {
		k := cashInTicket(e)
		e.Clock.Advance(48 * time.Hour) // the code counts, and not its cash-in
		p := e.Payment(shop, ft.Must(e.CashIns.Refresh(t.Context(), k.id, cashin.RefreshParams{}))(t).Instructions.Code, "200")
		p.TakenAt = e.Clock.Now().Add(-test.before)
		if test.earlier != nil {
			test.earlier(p)
		}
		d := e.Deposit(p)
		ft.Equal(t, name, outcome(d), test.want)
		ft.Equal(t, name+": has an owner", d.CustomerID+d.ResourceID != "", test.want == "applied")
		ft.Equal(t, name+": repeat", e.Deposit(p), d)
	}
}

func TestCodesAndStoresAsScannersAndPeopleGiveThem(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, form := range []string{"]C0%s", "]C1\x1d%s\r\n", " ]e0 %s", "\ufeff%s\u200b", "\u202a%s\u202c", "%s\ufe0f\u2060\u00ad"} {
		for _, k := range []ticket{cashInTicket(e), templateTicket(e)} {
			plain := k.payment(e)
			given := at("\u200bcornershop-1 ", plain)
			given.Code = fmt.Sprintf(form, k.code)
			expect(t, e.Authorize(given), "authorized")
			d := expect(t, e.Deposit(given), "applied")
			ft.Equal(t, "repeats", []retail.Deposit{e.Deposit(given), e.Deposit(plain)}, []retail.Deposit{d, d})
		}
	}
	expect(t, e.Deposit(at("cornershop-2", cashInTicket(e).payment(e))), "unapplied wrong_location")
}

func TestADestinationThatNobodyCanSpendFromIsRefused(t *testing.T) {
	const ownToken, wallet = "0x2222222222222222222222222222222222222222", "0x1111111111111111111111111111111111111111"
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	to := func(address string) onramp.Destination {
		return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{BlockchainAddress: address}}
	}
	cashIn, template := ft.CashInParams(e.Customer(), shop), ft.TemplateParams(e.Customer(), shop, "200")
	template.Destination = to(ownToken)
	earlier := ft.Must(e.Templates.Create(ctx, template))(t)
	stray := e.Deposit(e.Payment(shop, earlier.Barcode, "50"))

	e = e.Instance(func(w *sandbox.Wiring) { w.Pricing.Assets[1].Contract = ownToken })
	const refused = "invalid_argument destination.wallet.blockchainAddress"
	for address, want := range map[string]string{
		"0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359":       refused,
		"0x2791bca1f2de4661ed88a30c99a7a9449aa84174\u200b": refused,
		"0x000000000000000000000000000000000000dEaD":       refused,
		ownToken:          refused,
		"\u200e" + wallet: "<nil>",
	} {
		cashIn.Destination, template.Destination = to(address), to(address)
		ft.Equal(t, address, []string{
			ft.Fault(e.CashIns.Create(ctx, cashIn)), ft.Fault(e.Templates.Create(ctx, template)),
			ft.Fault(e.Templates.Update(ctx, templateTicket(e).id, ordertemplate.UpdateParams{Destination: new(to(address))})),
		}, []string{want, want, want})
	}
	ft.Equal(t, "a destination from before", []string{
		ft.Fault(e.Templates.Refresh(ctx, earlier.ID, ordertemplate.RefreshParams{})), ft.Fault(e.Till.Apply(ctx, stray.ID, ft.Operator())),
	}, []string{refused, refused})
}
