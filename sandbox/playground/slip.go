package playground

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
)

// slip is what a customer takes to a shop: a cash-in or an order template.
type slip struct {
	id, kind, customerID, status   string
	network, code, store, currency string
	cash                           pricing.Leg
	storeFee, total                *onramp.Amount
	destination                    pricing.Destination
	expiresAt                      time.Time
	transactionID                  string
}

// wish is what a customer asks for.
type wish struct {
	customerID, network, asset string
	amount                     decimal.Decimal
	template                   bool
}

func issueSlip(ctx context.Context, system *sandbox.System, w wish) (slip, error) {
	to := onramp.Destination{Asset: w.asset, Wallet: onramp.Wallet{BlockchainAddress: walletOf(w.customerID)}}
	for _, asset := range system.Pricer.Assets() {
		if asset.Code == w.asset {
			to.Network = asset.Network
		}
	}
	developerFees := []fees.Rule{feeToWallet(fees.Percentage(decimal.New(1, -2))), fees.Fixed(decimal.NewFromInt(1))}
	if w.template {
		t, err := system.Templates.Create(ctx, ordertemplate.CreateParams{
			CustomerID: w.customerID, RetailNetwork: w.network, Amount: w.amount, Destination: to, DeveloperFees: developerFees,
		})
		return templateSlip(t), err
	}
	store := sandbox.Locations(w.network)[0]
	c, err := system.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID: w.customerID, IndicatedAmount: &w.amount, Destination: to, DeveloperFees: developerFees,
		Location: cashin.Location{ID: store.ID, Reference: store.Reference},
	})
	return cashInSlip(c), err
}

// feeToWallet directs a fee to a wallet, so that it is paid out if the system has payouts.
func feeToWallet(rule fees.Rule) fees.Rule {
	rule.Wallet = "wlt_developer"
	return rule
}

// walletOf makes up an address for a customer.
func walletOf(customerID string) string {
	hash := sha256.Sum256([]byte(customerID))
	return fmt.Sprintf("0x%x", hash[:20])
}

func findSlip(ctx context.Context, system *sandbox.System, id string) (slip, error) {
	if c, err := system.CashIns.Get(ctx, id); !errors.Is(err, onramp.ErrNotFound) {
		return cashInSlip(c), err
	}
	t, err := system.Templates.Get(ctx, id)
	return templateSlip(t), err
}

func cashInSlip(c cashin.CashIn) slip {
	return slip{
		id: c.ID, currency: c.Source.Asset, kind: "cash-in", customerID: c.CustomerID, status: string(c.Status), network: c.RetailNetwork, code: c.Instructions.Code, store: c.Instructions.LocationName,
		cash: c.Source.Leg, storeFee: c.StoreFee, total: c.TotalToBring, destination: c.Destination, expiresAt: c.Instructions.ExpiresAt, transactionID: c.TransactionID,
	}
}

func templateSlip(t ordertemplate.Template) slip {
	return slip{
		id: t.ID, currency: t.Source.Asset, kind: "template", customerID: t.CustomerID, status: strings.ToLower(string(t.Status)), network: t.RetailNetwork, code: t.Barcode, store: "Any shop of the network",
		cash: t.Source.Leg, storeFee: t.StoreFee, total: t.TotalToBring, destination: t.Destination, expiresAt: t.ExpiresAt, transactionID: t.TransactionID,
	}
}
