package console

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/pricing"
)

// in returns what shows amounts of one currency or asset.
func in[T ~string](unit T) func(onramp.Amount) webui.Value {
	return func(amount onramp.Amount) webui.Value {
		return webui.Money(amount.Decimal, onramp.Currency(unit).String())
	}
}

// optional shows an amount that may be unset.
func optional(amount *onramp.Amount, show func(onramp.Amount) webui.Value) webui.Value {
	if amount == nil {
		return webui.Value{}
	}
	return show(*amount)
}

// purchase is what a cash-in, a template and a transaction have in common.
type purchase struct {
	currency     string
	cash, crypto pricing.Leg
	destination  onramp.Destination
	rates        pricing.Rates
	sponsoredGas *onramp.Amount
}

func (p purchase) paid() webui.Value { return in(p.currency)(p.cash.AmountGross) }

func (p purchase) bought() webui.Value {
	return webui.Money(p.crypto.AmountNet.Decimal, p.destination.Asset)
}

// delivery reads "192.00 USDC to 0x1111…111111".
func (p purchase) delivery() string { return delivery(p.bought(), p.destination) }

func delivery(amount webui.Value, to onramp.Destination) string {
	return fmt.Sprintf("%s to %s", amount, webui.Shorten(recipient(to)))
}

// recipient returns whichever form of wallet a destination has.
func recipient(to onramp.Destination) string {
	return to.Wallet.BlockchainAddress + to.Wallet.ID + to.Wallet.ExternalAccount
}

func (p purchase) where() webui.Fact {
	return fact("Destination", webui.Code(recipient(p.destination)).With(strings.ToUpper(p.destination.Asset)+" on "+p.destination.Network))
}

// price itemises the way from cash to crypto.
func (p purchase) price(hint string) webui.Panel {
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Cash"), p.paid())
	fee := func(label string, amount decimal.Decimal) {
		if !amount.IsZero() {
			table.Add(webui.Text(label), webui.Money(amount.Neg(), p.currency))
		}
	}
	fee("OMS fee", p.cash.FeesDeducted.OMS.Decimal)
	fee("Developer fee", p.cash.FeesDeducted.Developer.Decimal)
	fee("Gas", p.cash.FeesDeducted.Gas.Decimal)
	table.Add(webui.Text("Converted").With(fmt.Sprintf("1 %s buys %s %s", p.paid().Unit, p.rates.ExchangeRate, p.bought().Unit)), in(p.currency)(p.cash.AmountNet))
	table.AddTotal(webui.Text("Crypto for the customer"), p.bought())
	if p.sponsoredGas != nil && !p.sponsoredGas.IsZero() {
		table.Add(webui.Text("Gas paid by the developer"), in(p.currency)(*p.sponsoredGas))
	}
	return webui.Panel{Title: "Price", Hint: hint, Table: table}
}
