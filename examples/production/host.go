package main

import (
	"fmt"
	"log/slog"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/pricing/chainlink"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

// host is every provider and service, on one core.
type host struct {
	core *onramp.Core

	metrics *metrics

	// retiredWallet, cardWallet and cardOrders may be nil.
	wallet, retiredWallet, cardWallet *hotwallet.Wallet
	rates                             *chainlink.Source
	sanctions                         *sanctions

	transactions *transaction.Service
	till         *retail.Service
	cashIns      *cashin.Service
	templates    *ordertemplate.Service
	cardOrders   *cardorder.Service
	payouts      *payout.Service
	ledger       *ledger.Service
	settlements  *settlement.Service
	webhooks     *webhook.Service
}

func newHost(st store.Store, s settings, log *slog.Logger) (h *host, err error) {
	h = &host{metrics: &metrics{series: map[string]tally{}}}
	if h.core, err = onramp.New(onramp.Config{Store: st, Customers: s.customers, Logger: log, Observer: h.metrics.observe}); err != nil {
		return nil, err
	}
	if err := h.addProviders(s, log); err != nil {
		return nil, err
	}
	if err := h.addFlows(s); err != nil {
		return nil, err
	}
	return h, h.addBackOffice(s)
}

// addProviders contacts no node, so that the API starts while the node is down.
func (h *host) addProviders(s settings, log *slog.Logger) (err error) {
	feeds := chainlink.USDCOnPolygon()
	feeds.URL = s.nodeURL
	if h.rates, err = chainlink.New(feeds); err != nil {
		return fmt.Errorf("ONRAMP_RPC_URL: %w", err)
	}
	wallet := hotwallet.USDCOnPolygon()
	wallet.URL, wallet.Signer, wallet.DailyCap = s.nodeURL, s.signer, s.dailyCap
	if h.wallet, err = hotwallet.New(h.core, wallet); err != nil {
		return fmt.Errorf("the hot wallet: %w", err)
	}
	if s.retiredSigner != nil {
		wallet.Signer, wallet.Successor = s.retiredSigner, h.wallet
		if h.retiredWallet, err = hotwallet.New(h.core, wallet); err != nil {
			return fmt.Errorf("ONRAMP_RETIRED_KEY: %w", err)
		}
	}
	if s.cards != nil {
		if err := h.addCardWallet(s.cards); err != nil {
			return err
		}
	}
	if h.sanctions, err = loadSanctions(s.sdnDir, log); err != nil {
		return fmt.Errorf("ONRAMP_SDN_DIR: %w", err)
	}
	return nil
}

// addFlows holds the terms of business, which are yours to change.
func (h *host) addFlows(s settings) error {
	pricer, err := pricing.New(pricing.Config{
		Assets:  []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:   h.rates,
		OMSFees: []fees.Rule{fees.Percentage(decimal.New(2, -2)), fees.Fixed(decimal.NewFromInt(1))}, // 2 % + 1.00
	})
	if err != nil {
		return err
	}
	if h.transactions, err = transaction.New(h.core, transaction.Config{Deliverer: h.wallet, Routes: h.routes(), Screener: h.sanctions}); err != nil {
		return err
	}
	if err := h.addPayouts(s, pricer); err != nil {
		return err
	}
	network := retail.GreenDot(s.locations)
	network.Minimum = decimal.NewFromInt(20)
	if h.till, err = retail.New(h.core, retail.Config{Networks: []retail.Network{network}, Pricer: pricer}); err != nil {
		return err
	}
	if h.cashIns, err = cashin.New(h.core, cashin.Config{}); err != nil {
		return err
	}
	if h.templates, err = ordertemplate.New(h.core, ordertemplate.Config{}); err != nil || s.cards == nil {
		return err
	}
	return h.addCardOrders(s.cards)
}

// addPayouts pays each fee wallet daily, once it is owed 25 USDC.
func (h *host) addPayouts(s settings, pricer *pricing.Pricer) (err error) {
	usdc := pricing.USDCOnPolygon()
	config := payout.Config{Fees: &payout.Fees{Pricer: pricer, Asset: usdc.Code, Network: usdc.Network, Minimum: decimal.NewFromInt(25)}}
	for _, address := range s.treasury {
		config.Treasury = append(config.Treasury, payout.Treasury{Asset: usdc, Address: address})
	}
	if h.payouts, err = payout.New(h.core, config); err != nil {
		return fmt.Errorf("ONRAMP_TREASURY: %w", err)
	}
	return nil
}

// routes lists the deliverers besides the main wallet.
func (h *host) routes() (routes []transaction.Route) {
	if h.retiredWallet != nil {
		routes = append(routes, transaction.Route{Deliverer: h.retiredWallet, Retired: true})
	}
	if h.cardWallet != nil {
		routes = append(routes, transaction.Route{Deliverer: h.cardWallet, Network: "gnosis"})
	}
	return routes
}

func (h *host) addBackOffice(s settings) (err error) {
	if h.ledger, err = ledger.New(h.core, ledger.Config{}); err != nil {
		return err
	}
	if h.settlements, err = settlement.New(h.core, settlement.Config{}); err != nil {
		return err
	}
	endpoint := webhook.Endpoint{URL: s.webhookURL, Secrets: s.webhookSecrets}
	if h.webhooks, err = webhook.New(h.core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "backend", Handler: endpoint}}}); err != nil {
		return fmt.Errorf("ONRAMP_WEBHOOK_URL or a webhook secret: %w", err)
	}
	return nil
}
