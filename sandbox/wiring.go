package sandbox

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
)

// The sandbox's retail networks.
const (
	// GreenDot is the Green Dot preset, with a minimum of 20.00.
	GreenDot = "greendot"
	// CornerShop takes 1.00 to 1,000.00, and 1,500.00 in 24 hours. It has a
	// 30-minute refresh window, and allows three unsealed templates.
	CornerShop = "cornershop"
	// Tienda takes 100.00 to 10,000.00 Mexican pesos. One peso buys 0.05 USDC, and
	// the OMS fees are 2 % + 20.00.
	Tienda = "tienda"
	// Konbini takes 1,000 to 50,000 yen. One yen buys 0.0065 USDC, and the OMS fees
	// are 2 % + 100.
	Konbini = "konbini"
)

// Wiring holds the settings of every service, filled in with the sandbox's.
type Wiring struct {
	Core onramp.Config
	// OnCore, if set, is called once the core exists and before any service does.
	// It can add a provider that needs the core, such as a hot wallet, and may
	// still change every setting but Core.
	OnCore func(*onramp.Core) error
	// Pricing makes Retail.Pricer, unless that is set.
	Pricing      pricing.Config
	Transactions transaction.Config
	Retail       retail.Config
	CashIns      cashin.Config
	Templates    ordertemplate.Config
	CardOrders   cardorder.Config
	// Payouts, Ledger and Settlements are nil at first. Set one to add that service.
	Payouts     *payout.Config
	Ledger      *ledger.Config
	Settlements *settlement.Config
}

// Wiring returns the sandbox's settings, with the world's simulated providers in
// them. A host's own wiring can take any of those, as in
// world.Wiring().Transactions.Deliverer.
func (w *World) Wiring() Wiring {
	p := providers{w}
	greenDot := retail.GreenDot(finder{p, GreenDot})
	greenDot.Minimum = decimal.NewFromInt(20)
	cornerShop := retail.Network{
		Name:            CornerShop,
		Minimum:         decimal.NewFromInt(1),
		Maximum:         decimal.NewFromInt(1000),
		Limits:          []retail.Limit{{Amount: decimal.NewFromInt(1500), Per: 24 * time.Hour}},
		RefreshWindow:   30 * time.Minute,
		ActiveTemplates: 3,
		Locations:       finder{p, CornerShop},
	}
	tienda := retail.Network{
		Name: Tienda, Currency: pesos, Minimum: decimal.NewFromInt(100), Maximum: decimal.NewFromInt(10_000), Locations: finder{p, Tienda},
	}
	konbini := retail.Network{
		Name: Konbini, Currency: yen, Minimum: decimal.NewFromInt(1000), Maximum: decimal.NewFromInt(50_000), Locations: finder{p, Konbini},
	}
	return Wiring{
		Core: onramp.Config{Store: w.store, Clock: w.clock, Customers: p},
		Pricing: pricing.Config{
			Assets: []pricing.Asset{
				pricing.USDCOnPolygon(),
				{Code: "eth", Network: "ethereum", Decimals: 18, CheckAddress: pricing.CheckEVMAddress, MinRate: decimal.New(1, -4), MaxRate: decimal.New(1, -3)},
			},
			Rates:   p,
			OMSFees: omsFees(1),
			Markets: markets(),
		},
		Transactions: transaction.Config{Deliverer: p, Screener: p},
		Retail:       retail.Config{Networks: []retail.Network{greenDot, cornerShop, tienda, konbini}, Wallets: p},
		Templates:    ordertemplate.Config{Initiator: p},
		CardOrders:   cardorder.Config{Terms: cardorder.GnosisPay(Recipient), Chain: p, Issuer: p, Activator: p, Coupons: p},
	}
}

// Treasury is the one address that the sandbox's treasury payouts go to.
const Treasury = "0x7777777777777777777777777777777777777777"

// Payouts returns settings for [Wiring.Payouts]: fee wallets are paid daily in "usdc"
// once they are owed 25, at the system's own rates, and "usdc" can go to the [Treasury].
func Payouts() *payout.Config {
	usdc := pricing.USDCOnPolygon()
	return &payout.Config{
		Fees:     &payout.Fees{Asset: usdc.Code, Network: usdc.Network, Minimum: decimal.NewFromInt(25)},
		Treasury: []payout.Treasury{{Asset: usdc, Address: Treasury}},
	}
}
