package main

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// cardSettings turn card orders on. Customers pay the signer's address in EURe on
// Gnosis Chain, and what is returned goes back from that address.
type cardSettings struct {
	nodeURL string
	signer  hotwallet.Signer
	issuer  issuer
}

func (c cardSettings) terms() cardorder.Terms { return cardorder.GnosisPay(c.signer.Address()) }

func (h *host) addCardWallet(c *cardSettings) (err error) {
	terms := c.terms()
	current := terms.Tokens[len(terms.Tokens)-1] // EURe's newer contract
	if h.cardWallet, err = hotwallet.New(h.core, hotwallet.Config{
		URL: c.nodeURL, Signer: c.signer, ChainID: terms.ChainID, GasAsset: "xdai",
		Token: current.Address, Asset: pricing.Asset{Code: "eure", Network: "gnosis", Decimals: current.Decimals},
	}); err != nil {
		return fmt.Errorf("ONRAMP_CARD_RPC_URL: %w", err)
	}
	return nil
}

func (h *host) addCardOrders(c *cardSettings) error {
	chain, err := evm.New(evm.Config{URL: c.nodeURL})
	if err != nil {
		return fmt.Errorf("ONRAMP_CARD_RPC_URL: %w", err)
	}
	h.cardOrders, err = cardorder.New(h.core, cardorder.Config{Terms: c.terms(), Chain: chain, Issuer: c.issuer})
	return err
}

// issuer is the host's adapter for its card processor. It takes a request with POST
// URL, and looks one up with GET URL?key=KEY. It must keep [cardorder.Issuer]'s contract.
type issuer struct{ service }

func (i issuer) IssueCard(ctx context.Context, r cardorder.CardRequest) (result cardorder.CardResult, err error) {
	err = i.call(ctx, http.MethodPost, nil, map[string]any{
		"key": r.Key, "customerId": r.CustomerID, "virtual": r.Virtual, "embossedName": r.EmbossedName, "shippingAddress": r.ShippingAddress,
		"pin": map[string]string{"encryptedKey": r.PIN.Key, "encryptedPin": r.PIN.PIN, "iv": r.PIN.IV},
	}, &result)
	return result, err
}

func (i issuer) FindCard(ctx context.Context, key string) (result cardorder.CardResult, err error) {
	err = i.call(ctx, http.MethodGet, url.Values{"key": {key}}, nil, &result)
	return result, err
}
