// Package purchase is the stored form of what the cash flows have in common: an
// order, its price, and the code that a customer takes to the till.
package purchase

import (
	"cmp"
	"maps"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/pricing"
)

// Order is who buys what, and on which terms.
type Order struct {
	CustomerID string `json:"customerId"`
	// Network is the retail network that takes the cash.
	Network string `json:"network,omitempty"`
	// Currency is the network's. In a request, it is the one that the caller named, if any.
	Currency      onramp.Currency   `json:"currency,omitzero"`
	Destination   Destination       `json:"destination"`
	DeveloperFees []Fee             `json:"developerFees,omitempty"`
	OMSFees       []Fee             `json:"omsFees,omitempty"`
	SponsorGas    bool              `json:"sponsorGas,omitempty"`
	Metadata      map[string]string `json:"metadata,omitempty"`
}

// Request is an order as a caller gives it.
type Request struct {
	CustomerID    string
	SourceAsset   string
	Destination   onramp.Destination
	DeveloperFees []fees.Rule
	SponsorGas    bool
	Metadata      map[string]string
}

// Order checks all that needs no configuration, and returns the order in
// canonical form. The till has yet to fill in its network and fix its terms.
func (r Request) Order() (Order, error) {
	destination, err := NewDestination(r.Destination)
	if err := cmp.Or(
		check.Required("customerId", r.CustomerID),
		check.Currency(paramCurrency, onramp.Currency(r.SourceAsset)),
		err,
		check.Fees("developerFees", r.DeveloperFees),
		check.Metadata(r.Metadata),
	); err != nil {
		return Order{}, err
	}
	return Order{
		CustomerID:    r.CustomerID,
		Currency:      onramp.Currency(r.SourceAsset),
		Destination:   destination,
		DeveloperFees: Fees(r.DeveloperFees),
		SponsorGas:    r.SponsorGas,
		Metadata:      maps.Clone(r.Metadata),
	}, nil
}

const paramCurrency = "source.asset"

// In returns the order in its network's currency. It refuses one that names another.
func (o Order) In(currency onramp.Currency) (Order, error) {
	err := cmp.Or(
		check.SameCurrency(paramCurrency, o.Currency, currency),
		check.EachFee("developerFees", o.DeveloperFees, func(f Fee) error { return check.SameCurrency("currency", f.Currency, currency) }))
	o.Currency = onramp.Currency(currency.String())
	return o, err
}

// Terms returns the terms as they were fixed.
func (o Order) Terms() pricing.Terms {
	return pricing.Terms{
		Currency:      o.Currency,
		Asset:         pricing.Asset{Code: o.Destination.Asset, Network: o.Destination.Network, Decimals: o.Destination.Decimals},
		DeveloperFees: o.DeveloperRules(),
		OMSFees:       o.rules(o.OMSFees),
		SponsorGas:    o.SponsorGas,
	}
}

// ShownMetadata returns a copy of the metadata that is never nil, so that it is
// an object in JSON.
func (o Order) ShownMetadata() map[string]string {
	metadata := make(map[string]string, len(o.Metadata))
	maps.Copy(metadata, o.Metadata)
	return metadata
}

// Destination is where the crypto goes.
type Destination struct {
	Asset    string `json:"asset"`
	Network  string `json:"network"`
	Decimals int32  `json:"decimals,omitempty"`
	Wallet   string `json:"wallet,omitempty"`
	Address  string `json:"address,omitempty"`
	Account  string `json:"account,omitempty"`
}

// The paths of the three ways to name a wallet.
const (
	ParamWallet  = "destination.wallet.wallet"
	ParamAddress = "destination.wallet.blockchainAddress"
	ParamAccount = "destination.wallet.externalAccount"
)

// NewDestination checks the shape of a destination, and puts it in canonical form.
func NewDestination(d onramp.Destination) (Destination, error) {
	w, named := d.Wallet, 0
	for _, name := range []string{w.ID, w.BlockchainAddress, w.ExternalAccount} {
		if name != "" {
			named++
		}
	}
	address := Visible(w.BlockchainAddress) // addresses are pasted
	return Destination{Asset: check.Fold(d.Asset), Network: check.Fold(d.Network), Wallet: w.ID, Address: address, Account: w.ExternalAccount},
		cmp.Or(
			check.Required("destination.asset", d.Asset),
			check.Required("destination.network", d.Network),
			check.That(named == 1, "destination.wallet", "must have exactly one of wallet, blockchainAddress and externalAccount"),
			checkID(ParamWallet, w.ID, "wlt_"),
			checkID(ParamAccount, w.ExternalAccount, "cpBcAddr_"),
			check.Text(ParamAddress, w.BlockchainAddress),
			check.That(address != "" || w.BlockchainAddress == "", ParamAddress, "must not be blank"),
		)
}

func checkID(param, id, prefix string) error {
	return cmp.Or(check.Text(param, id), check.That(id == "" || strings.HasPrefix(id, prefix), param, "must start with "+prefix))
}

// Shown returns the destination as a resource shows it.
func (d Destination) Shown() onramp.Destination {
	return onramp.Destination{
		Asset:   d.Asset,
		Network: d.Network,
		Wallet:  onramp.Wallet{ID: d.Wallet, BlockchainAddress: d.Address, ExternalAccount: d.Account},
	}
}
