package cardorder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
)

// The currency and the asset of terms that name neither.
const (
	euro onramp.Currency = "eur"
	eure string          = "eure"
)

const gnosisChain = 100

// Terms say what a card costs, how it is paid for, and who may have one. The
// prices, the chain, the tokens, the recipient and the countries have no default,
// since a wrong one would send customers' money astray.
type Terms struct {
	// Currency is that of the prices. Asset is what the books and payouts call the
	// Tokens, such as "usdc". Name both, or neither for euros paid in "eure".
	Currency onramp.Currency
	Asset    string
	// PhysicalPrice and VirtualPrice may be zero, but not nil.
	PhysicalPrice *decimal.Decimal
	VirtualPrice  *decimal.Decimal

	ChainID uint64
	// Network is what your deliverer calls that chain: "gnosis" by default for
	// chain 100. Only [ReturnPaymentParams.Send] needs it.
	Network string
	// Tokens are the asset's contracts. One token is worth one unit of the currency.
	// Orders show the first.
	Tokens []Token
	// Recipient is the host's address. Use it for nothing else: any earlier
	// transfer to it from a customer's wallet can pay for an order.
	Recipient string

	// Countries are the supported ISO 3166-1 alpha-2 codes.
	Countries []string
	// AllowUnknownSender lets a customer with no wallet on file order a card, and pay
	// from any wallet, with a transfer at most five minutes older than the order.
	// Such a customer could claim a stranger's payment before the stranger does.
	// Turning it off holds for open orders too.
	AllowUnknownSender bool
}

// Token is an ERC-20 contract.
type Token struct {
	Address string
	// Decimals is at most 36. It is at least 2, and at least the currency's.
	Decimals int32
}

// GnosisPay returns terms that model Gnosis Pay's card orders: 30.23 EURe on
// Gnosis Chain, in the EEA, the United Kingdom and Switzerland. The recipient is
// the address at which the host is paid.
//
// EURe has two contracts, and the terms accept both. A transfer through the older
// one is logged by both, and counts once.
func GnosisPay(recipient string) Terms {
	return Terms{
		PhysicalPrice: new(decimal.New(3023, -2)),
		VirtualPrice:  new(decimal.New(3023, -2)),
		ChainID:       gnosisChain,
		Tokens: []Token{
			{Address: "0xcB444e90D8198415266c6a2724b7900fb12FC56E", Decimals: 18},
			{Address: "0x420CA0f9B9b604cE0fd9C18EF134C705e5Fa3430", Decimals: 18},
		},
		Recipient: recipient,
		Countries: strings.Fields(
			"AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK IS LI NO GB CH"),
	}
}

func (t Terms) currency() onramp.Currency { return onramp.Currency(cmp.Or(t.Currency, euro).String()) }

func (t Terms) asset() string { return cmp.Or(check.Fold(t.Asset), eure) }

func (t Terms) supports(country string) bool {
	return slices.ContainsFunc(t.Countries, func(c string) bool { return sameCountry(c, country) })
}

// faults lists every bad setting.
func (t Terms) faults() []error {
	faults := []error{
		check.Currency("Terms.Currency", t.currency()),
		check.That(t.Currency != "" || t.asset() == eure, "Terms.Currency", "is required beside Terms.Asset"),
		check.That(t.asset() != eure || t.currency() == euro, "Terms.Asset", "must name a token that is worth one "+t.currency().String()),
		check.That(strings.Trim(t.asset(), "abcdefghijklmnopqrstuvwxyz0123456789._-") == "", "Terms.Asset", `must be a code such as "usdc"`),
		check.Text("Terms.Asset", t.Asset),
		t.checkPrice("Terms.PhysicalPrice", t.PhysicalPrice),
		t.checkPrice("Terms.VirtualPrice", t.VirtualPrice),
		check.That(t.ChainID != 0, "Terms.ChainID", "is required"),
		check.Text("Terms.Network", t.Network),
		check.That(len(t.Tokens) > 0, "Terms.Tokens", "is required"),
		t.checkRecipient(),
		check.That(len(t.Countries) > 0, "Terms.Countries", "is required"),
	}
	for i, token := range t.Tokens {
		param, fewest := fmt.Sprintf("Terms.Tokens[%d]", i), max(t.currency().Decimals(), 2)
		faults = append(faults,
			t.checkContract(param+".Address", token.Address),
			check.That(token.Decimals >= fewest && token.Decimals <= 36, param+".Decimals", fmt.Sprintf("must be from %d to 36", fewest)))
	}
	for i, country := range t.Countries {
		faults = append(faults, checkCountry(fmt.Sprintf("Terms.Countries[%d]", i), country))
	}
	return faults
}

func (t Terms) checkPrice(param string, price *decimal.Decimal) error {
	if price == nil {
		return check.Invalid(param, "is required")
	}
	return check.SumIn(param, *price, t.currency())
}

// network returns the name of the terms' chain, or "". Gnosis Chain needs none, so
// that terms made from the preset for another chain do not keep a wrong name.
func (t Terms) network() string {
	if t.Network == "" && t.ChainID == gnosisChain {
		return "gnosis"
	}
	return check.Fold(t.Network)
}

// checkContract also refuses a well-known token that is not the asset, which the
// books would call by a wrong name.
func (t Terms) checkContract(param, address string) error {
	if err := eth.CheckAddress(address); err != nil {
		return check.Invalid(param, "%v", err)
	}
	name := eth.TokenName(address)
	return check.That(name == "" || strings.HasPrefix(name, "EURe") == (t.asset() == eure), param,
		fmt.Sprintf("is %s, but the asset is %s: set Terms.Asset and Terms.Currency", name, t.asset()))
}

func (t Terms) checkRecipient() error {
	if err := t.canReceive(t.Recipient); err != nil {
		return check.Invalid("Terms.Recipient", "%v", err)
	}
	return nil
}

// canReceive refuses an address at which tokens would be lost.
func (t Terms) canReceive(address string) error {
	if err := cmp.Or(eth.CheckAddress(address), eth.CheckRecipient(address)); err != nil {
		return err
	}
	if slices.ContainsFunc(t.Tokens, func(token Token) bool { return eth.SameAddress(token.Address, address) }) {
		return errors.New("must not be a token's contract, where payments would be lost")
	}
	return nil
}

// clone detaches the terms from memory that the host could change.
func (t Terms) clone() Terms {
	t.PhysicalPrice, t.VirtualPrice = new(*t.PhysicalPrice), new(*t.VirtualPrice)
	t.Tokens, t.Countries = slices.Clone(t.Tokens), slices.Clone(t.Countries)
	return t
}

// paymentTerms are the part of the [Terms] that an order keeps from its creation.
type paymentTerms struct {
	Price              onramp.Amount   `json:"price"`
	Currency           onramp.Currency `json:"currency"`
	Asset              string          `json:"asset"`
	ChainID            uint64          `json:"chainId"`
	Tokens             []storedToken   `json:"tokens"`
	Recipient          string          `json:"recipient"`
	AllowUnknownSender bool            `json:"allowUnknownSender,omitempty"`
}

type storedToken struct {
	Address  string `json:"address"`
	Decimals int32  `json:"decimals"`
}

func (t Terms) forCard(virtual bool) paymentTerms {
	price := t.PhysicalPrice
	if virtual {
		price = t.VirtualPrice
	}
	terms := paymentTerms{
		Price: t.currency().Amount(*price), Currency: t.currency(), Asset: t.asset(),
		ChainID: t.ChainID, Recipient: t.Recipient, AllowUnknownSender: t.AllowUnknownSender,
	}
	for _, token := range t.Tokens {
		if terms.tokenIndex(token.Address) < 0 {
			terms.Tokens = append(terms.Tokens, storedToken(token))
		}
	}
	return terms
}

// tokenIndex returns a contract's place among the accepted tokens, or -1.
func (t paymentTerms) tokenIndex(address string) int {
	return slices.IndexFunc(t.Tokens, func(token storedToken) bool { return eth.SameAddress(token.Address, address) })
}
