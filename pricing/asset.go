package pricing

import (
	"cmp"
	"math/big"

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
}

// USDCOnPolygon returns the asset "usdc" on the network "polygon".
func USDCOnPolygon() Asset {
	return Asset{Code: "usdc", Network: "polygon", Decimals: 6, CheckAddress: CheckEVMAddress}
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

func (a Asset) checkDecimals() error {
	return check.That(a.Decimals >= 0 && a.Decimals <= maxDecimals, "Decimals", "must be from 0 to 36")
}

func (a Asset) is(code, network string) bool { return a.Code == code && a.Network == network }
