package retail

import (
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// Wallets vouches for the wallet ids and saved accounts that only the host knows.
type Wallets interface {
	// CanReceive reports whether the destination's wallet or external account
	// exists, is this customer's, and takes the asset on that network. It
	// changes nothing, and may be called again after an error.
	CanReceive(ctx context.Context, customerID string, destination onramp.Destination) (bool, error)
}

// till is the port through which the flows open their orders.
type till struct{ *Service }

func (t till) Network(name string) (port.Network, error) {
	n, err := t.network(name)
	return port.Network{
		Name: n.Name, Currency: n.Currency, Minimum: n.Minimum, Maximum: n.Maximum,
		RefreshWindow: n.RefreshWindow, ActiveTemplates: n.ActiveTemplates, Sealed: n.Sealed,
	}, err
}

func (t till) FixTerms(u *write.Unit, order purchase.Order) (purchase.Order, error) {
	terms, err := t.pricer.Terms(pricing.TermsParams{Asset: order.Destination.Asset, Network: order.Destination.Network, Currency: order.Currency})
	if err != nil {
		return purchase.Order{}, err
	}
	if !t.transactions.Delivers(terms.Asset.Code, terms.Asset.Network) {
		return purchase.Order{}, check.Invalid("destination.asset", "has no deliverer on %s", terms.Asset.Network)
	}
	if err := t.checkNotPaused(u, order); err != nil { // before any provider, which may be down
		return purchase.Order{}, err
	}
	order.Destination.Decimals, order.OMSFees = terms.Asset.Decimals, purchase.Fees(terms.OMSFees)
	if _, err := u.ApprovedCustomer(order.CustomerID); err != nil {
		return purchase.Order{}, err
	}
	if address := order.Destination.Address; address != "" {
		return order, t.checkAddress(terms.Asset, address)
	}
	return order, t.vouch(u, order)
}

func (s *Service) checkAddress(asset pricing.Asset, address string) error {
	if asset.CheckAddress == nil {
		return check.Invalid(purchase.ParamAddress, "is not accepted for %s on %s", asset.Code, asset.Network)
	}
	if err := asset.CheckAddress(address); err != nil {
		return check.Invalid(purchase.ParamAddress, "%v", err)
	}
	return s.checkReachable(address)
}

// checkReachable refuses a well-formed address that nobody could spend from.
func (s *Service) checkReachable(address string) error {
	err := eth.CheckRecipient(address)
	for _, asset := range s.pricer.Assets() {
		if err == nil && eth.SameAddress(address, asset.Contract) {
			err = eth.ContractError(asset.Code + " on " + asset.Network)
		}
	}
	if err != nil {
		return check.Invalid(purchase.ParamAddress, "%v", err)
	}
	return nil
}

func (t till) vouch(u *write.Unit, order purchase.Order) error {
	to, param := order.Destination, purchase.ParamWallet
	if to.Account != "" {
		param = purchase.ParamAccount
	}
	if t.wallets == nil {
		return check.Invalid(param, "is not accepted, as the till has no Wallets to vouch for it: give a blockchainAddress")
	}
	ok, err := write.Ask(u, "Wallets.CanReceive", to.Wallet+to.Account+" "+to.Asset+" "+to.Network, func(ctx context.Context) (bool, error) {
		return t.wallets.CanReceive(ctx, order.CustomerID, to.Shown())
	})
	if err != nil {
		return err
	}
	return check.That(ok, param, "is unknown, or cannot receive this asset for this customer")
}

func (t till) Estimate(u *write.Unit, order purchase.Order, amount decimal.Decimal, param string) (purchase.Price, error) {
	network, err := t.network(order.Network)
	if err != nil {
		return purchase.Price{}, err
	}
	if err := check.CashIn(param, amount, network.Currency); err != nil {
		return purchase.Price{}, err
	}
	switch network.outOfRange(amount) {
	case ReasonAboveMaximum:
		return purchase.Price{}, check.Invalid(param, "must be at most %s on %s", network.Currency.Amount(network.Maximum), network.Name)
	case ReasonBelowMinimum:
		return purchase.Price{}, check.Invalid(param, "must be at least %s on %s", network.Currency.Amount(network.Minimum), network.Name)
	}
	price, err := t.price(u, order, amount)
	if fault := (*onramp.Error)(nil); errors.As(err, &fault) && fault.Code == onramp.ErrFeesExceedAmount {
		fault.Param = param
	}
	return price, err
}

// price prices cash on an order's fixed terms, at the current quote.
func (s *Service) price(u *write.Unit, order purchase.Order, amount decimal.Decimal) (purchase.Price, error) {
	terms := order.Terms()
	question := terms.Asset.Code + " " + terms.Asset.Network + " " + order.Currency.String() + " " + number.Format(amount, 2)
	quote, err := write.Ask(u, "RateSource.Quote", question, func(ctx context.Context) (pricing.Quote, error) {
		return s.pricer.Quote(ctx, pricing.QuoteRequest{Asset: terms.Asset, Currency: order.Currency, Gross: amount, Now: s.core.Now()})
	})
	if err != nil {
		return purchase.Price{}, err
	}
	price, err := terms.Price(amount, quote)
	return purchase.NewPrice(price), err
}
