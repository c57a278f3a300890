package cardorder_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/sandbox"
)

const usdc = "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359"

func pricedIn(currency onramp.Currency, asset, token, price string) func(*wiring) {
	return func(w *wiring) {
		terms := &w.CardOrders.Terms
		terms.Currency, terms.Asset, terms.PhysicalPrice, terms.VirtualPrice = currency, asset, new(flowtest.Dec(price)), new(flowtest.Dec(price))
		terms.ChainID, terms.Network, terms.Tokens = 137, "polygon", []cardorder.Token{{Address: token, Decimals: 6}}
		w.Ledger = new(ledger.Config)
	}
}

func TestACardInAnotherToken(t *testing.T) {
	for _, c := range []struct {
		currency                 onramp.Currency
		asset, token, price, due string
	}{
		{"USD", "USDC", usdc, "9.99", "4.99"},
		{"jpy", "jpyc", stranger, "1501", "750"},
		{"eur", "eurc", stranger, "9.99", "4.99"},
	} {
		t.Run(c.asset, func(t *testing.T) {
			inMemory(t, func(s shop) {
				s.offer("HALF", share("0.5"))
				o := s.ReadyOrder(params{CustomerID: s.Customer(), CouponCode: "HALF"})
				p, currency, asset := s.payment(o.TransactionHash), c.currency.String(), strings.ToLower(c.asset)
				flowtest.Equal(s.T, "figures", fmt.Sprint(o.Currency, " ", o.TotalAmount, o.Payment.AmountDue, o.AmountPaid, " ", o.Payment.Asset),
					currency+" "+c.price+" "+c.due+" "+c.due+" "+asset)
				flowtest.Equal(s.T, "the payment", fmt.Sprint(p.Currency, " ", p.Applied, " ", p.Asset), currency+" "+c.due+" "+asset)
				for _, resource := range []any{o, p} {
					text := string(flowtest.Must(json.Marshal(resource))(s.T))
					flowtest.Equal(s.T, "has the vendor's names: "+text, strings.Contains(text, `EUR"`), currency == "eur")
				}
				s.Wait(time.Minute)
				flowtest.Equal(s.T, "the books", s.balances(), map[string]string{
					"card_treasury " + asset: flowtest.Dec(c.due).String(), "card_sales " + asset: flowtest.Dec(c.due).Neg().String(),
				})
			}, pricedIn(c.currency, c.asset, c.token, c.price))
		})
	}
}

// balances returns the ledger's balances that are not zero, by account type and asset.
func (s shop) balances() map[string]string {
	s.T.Helper()
	balances := map[string]string{}
	for _, b := range flowtest.Must(s.Ledger.Balances(s.ctx(), ledger.BalancesParams{}))(s.T).Data {
		if !b.Balance.IsZero() {
			balances[string(b.Account.Type)+" "+b.Asset] = b.Balance.Decimal.String()
		}
	}
	return balances
}

func TestTermsMustNameTheirMoney(t *testing.T) {
	for _, c := range []struct {
		currency                  onramp.Currency
		asset, token, price, want string
	}{
		{"", "", usdc, "9.99", "Terms.Tokens[0].Address"},
		{"usd", "usdc", eure, "9.99", "Terms.Tokens[0].Address"},
		{"", "usdc", usdc, "9.99", "Terms.Currency"},
		{"dollars", "usdc", usdc, "9.99", "Terms.Currency"},
		{"usd", "", stranger, "9.99", "Terms.Asset"},
		{"usd", "us dc", usdc, "9.99", "Terms.Asset"},
		{"jpy", "jpyc", stranger, "9.99", "Terms.PhysicalPrice"},
	} {
		_, err := sandbox.New(sandbox.Config{Customize: pricedIn(c.currency, c.asset, c.token, c.price)})
		flowtest.Equal(t, fmt.Sprint(c), flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, c.want)
	}
}

func TestAPaymentPaysOnlyAnOrderInItsAsset(t *testing.T) {
	inMemory(t, func(s shop) {
		p := s.unused()
		inDollars := s.with(pricedIn("usd", "usdc", usdc, "9.99"), func(w *wiring) { w.CardOrders.Terms.ChainID = 100 })
		s.refuses(onramp.ErrInvalidArgument, "order", s.apply(p, inDollars.open()))
	})
}
