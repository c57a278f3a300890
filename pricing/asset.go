package pricing

import (
	"cmp"
	"math/big"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/number"
)

// maxDecimals is well above any token's, and keeps results a bounded size.
const maxDecimals = 36

// Asset is a crypto asset on one network.
type Asset struct {
	// Code and Network ignore case and outer spaces.
	Code    string
	Network string
	// Decimals is the number of places in one base unit: 6 for USDC.
	Decimals int32
	// CheckAddress says what is wrong with an address on this network, or
	// returns nil. Without it the asset cannot be sent to a raw address.
	CheckAddress func(address string) error
	// Contract is the token's own address, if it has one. It is refused as the
	// destination of any purchase.
	Contract string

	// MinRate and MaxRate are the [Bounds] for dollars: for ETH between 1,000 and
	// 10,000 USD they are 0.0001 and 0.001. Both are required, unless the rates
	// are [FixedRates] or nothing is sold for dollars.
	MinRate decimal.Decimal
	MaxRate decimal.Decimal
	// MaxQuoteAge is the oldest that a dated quote may be: five minutes by default.
	// If it is set, a quote with no [Quote.At] counts as no answer too.
	MaxQuoteAge time.Duration
}

// USDCOnPolygon returns the asset "usdc" on the network "polygon". One dollar
// may buy from 0.95 to 1.05 of it.
func USDCOnPolygon() Asset {
	return Asset{
		Code: "usdc", Network: "polygon", Decimals: 6, CheckAddress: CheckEVMAddress,
		Contract: "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359",
		MinRate:  decimal.New(95, -2), MaxRate: decimal.New(105, -2),
	}
}

// CheckEVMAddress checks an address on an Ethereum-like network. It refuses the
// zero address, and one in mixed case that fails its EIP-55 checksum.
func CheckEVMAddress(address string) error { return eth.CheckAddress(address) }

// BaseUnits returns an amount as a whole number of the asset's smallest unit.
// It refuses one that is negative or has more places than the asset.
func (a Asset) BaseUnits(amount decimal.Decimal) (*big.Int, error) {
	if err := cmp.Or(a.checkDecimals(), check.NotNegative("amount", amount)); err != nil {
		return nil, err
	}
	if !number.HasPlaces(amount, a.Decimals) {
		return nil, check.Invalid("amount", "must have at most %d decimal places", a.Decimals)
	}
	return amount.Shift(a.Decimals).BigInt(), nil
}

func (a Asset) key() string { return check.Fold(a.Code) + "/" + check.Fold(a.Network) }

func (a Asset) bounds() Bounds { return Bounds{MinRate: a.MinRate, MaxRate: a.MaxRate} }

func (a Asset) faults() []error {
	return slices.Concat(
		[]error{check.Required("Code", a.Code), check.Required("Network", a.Network), a.checkDecimals(), check.Text("Contract", a.Contract)},
		a.bounds().faults(),
		[]error{check.Duration("MaxQuoteAge", a.MaxQuoteAge)})
}

func (a Asset) checkDecimals() error {
	return check.That(a.Decimals >= 0 && a.Decimals <= maxDecimals, "Decimals", "must be from 0 to 36")
}
