package cardorder

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
)

// Terms say what a card costs, how it is paid for, and who may have one. None
// has a default, since a wrong one would send customers' money astray.
type Terms struct {
	// PhysicalPrice and VirtualPrice are in euros, and may be zero but not nil.
	PhysicalPrice *decimal.Decimal
	VirtualPrice  *decimal.Decimal
	ChainID       uint64
	// Tokens are the accepted contracts, each worth a euro. Orders show the first.
	Tokens []Token
	// Recipient is the host's address. Use it for nothing else: any earlier
	// transfer to it from a customer's wallet can pay for an order.
	Recipient string
	// Countries are the supported ISO 3166-1 alpha-2 codes.
	Countries []string
	// AllowUnknownSender lets a customer with no wallet on file pay from any,
	// with a transfer at most five minutes older than the order. Such a
	// customer could claim a stranger's payment before the stranger does.
	// Without it, see that a wallet is on file before a customer pays.
	AllowUnknownSender bool
}

// Token is an ERC-20 contract.
type Token struct {
	Address string
	// Decimals is from 2 to 36.
	Decimals int32
}

// GnosisPay returns terms that model Gnosis Pay's card orders: 30.23 EURe on
// Gnosis Chain, in the EEA, the United Kingdom and Switzerland.
//
// The recipient is the address at which the host is paid. The terms allow unknown
// senders; see [Terms.AllowUnknownSender], and switch it off if you can.
func GnosisPay(recipient string) Terms {
	return Terms{
		PhysicalPrice: new(decimal.New(3023, -2)),
		VirtualPrice:  new(decimal.New(3023, -2)),
		ChainID:       100,
		Tokens:        []Token{{Address: "0xcB444e90D8198415266c6a2724b7900fb12FC56E", Decimals: 18}, EUReV2()},
		Recipient:     recipient,
		Countries: strings.Fields(
			"AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK IS LI NO GB CH"),
		AllowUnknownSender: true,
	}
}

// EUReV2 returns the newer EURe contract on Gnosis Chain. [GnosisPay] accepts it
// beside the older one, and listing it again does no harm. A transfer through the
// older contract is logged by both, and counts once.
func EUReV2() Token {
	return Token{Address: "0x420CA0f9B9b604cE0fd9C18EF134C705e5Fa3430", Decimals: 18}
}

func (t Terms) faults() []error {
	faults := []error{
		checkPrice("Terms.PhysicalPrice", t.PhysicalPrice),
		checkPrice("Terms.VirtualPrice", t.VirtualPrice),
		check.That(t.ChainID != 0, "Terms.ChainID", "is required"),
		check.That(len(t.Tokens) > 0, "Terms.Tokens", "is required"),
		t.checkRecipient(),
		check.That(len(t.Countries) > 0, "Terms.Countries", "is required"),
	}
	for i, token := range t.Tokens {
		param := fmt.Sprintf("Terms.Tokens[%d]", i)
		faults = append(faults,
			checkAccount(param+".Address", token.Address),
			check.That(token.Decimals >= 2 && token.Decimals <= 36, param+".Decimals", "must be from 2 to 36"))
	}
	for i, country := range t.Countries {
		faults = append(faults, checkCountry(fmt.Sprintf("Terms.Countries[%d]", i), country))
	}
	return faults
}

func (t Terms) checkRecipient() error {
	const param = "Terms.Recipient"
	if err := cmp.Or(eth.CheckAddress(t.Recipient), eth.CheckRecipient(t.Recipient)); err != nil {
		return check.Invalid(param, "%v", err)
	}
	isToken := slices.ContainsFunc(t.Tokens, func(token Token) bool { return eth.SameAddress(token.Address, t.Recipient) })
	return check.That(!isToken, param, "must not be a token's contract, where payments would be lost")
}

func checkPrice(param string, price *decimal.Decimal) error {
	if price == nil {
		return check.Invalid(param, "is required")
	}
	return check.Cents(param, *price)
}

func checkAccount(param, address string) error {
	if err := eth.CheckAddress(address); err != nil {
		return check.Invalid(param, "%v", err)
	}
	return nil
}

// clone detaches the terms from memory that the host could change.
func (t Terms) clone() Terms {
	t.PhysicalPrice, t.VirtualPrice = new(*t.PhysicalPrice), new(*t.VirtualPrice)
	t.Tokens, t.Countries = slices.Clone(t.Tokens), slices.Clone(t.Countries)
	return t
}

func (t Terms) supports(country string) bool {
	return slices.ContainsFunc(t.Countries, func(c string) bool { return sameCountry(c, country) })
}

func (t Terms) freeze(virtual bool) frozenTerms {
	frozen := frozenTerms{ChainID: t.ChainID, Recipient: t.Recipient, AllowUnknownSender: t.AllowUnknownSender}
	if frozen.Price.Decimal = *t.PhysicalPrice; virtual {
		frozen.Price.Decimal = *t.VirtualPrice
	}
	for _, token := range t.Tokens {
		if frozen.token(token.Address) < 0 {
			frozen.Tokens = append(frozen.Tokens, frozenToken(token))
		}
	}
	return frozen
}
