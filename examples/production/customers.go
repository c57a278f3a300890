package main

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// directory asks the host's own service about a customer, with GET URL?id=ID.
// If your customers are in a database that this process can reach, query that.
type directory struct{ service }

func newDirectory(address string) (directory, error) {
	s, err := newService("customer service", address, &http.Client{Timeout: 2 * time.Second}) // a till is waiting
	return directory{s}, err
}

func (d directory) Customer(ctx context.Context, id string) (onramp.Customer, error) {
	var body struct {
		KYC        onramp.KYCStatus `json:"kyc"`
		DailyLimit *decimal.Decimal `json:"dailyLimit"`
		// The rest is for card orders.
		Name          string           `json:"name"`
		Country       string           `json:"country"`
		Address       *onramp.Address  `json:"address"`
		Wallets       []string         `json:"wallets"`
		RiskScore     onramp.RiskScore `json:"riskScore"`
		PhoneVerified bool             `json:"phoneVerified"`
		SourceOfFunds bool             `json:"sourceOfFunds"`
	}
	if err := d.call(ctx, http.MethodGet, url.Values{"id": {id}}, nil, &body); err != nil {
		return onramp.Customer{}, err
	} else if body.KYC == "" {
		return onramp.Customer{}, d.fault("gave no kyc field")
	}
	customer := onramp.Customer{
		KYC: body.KYC, Name: body.Name, Country: body.Country, Address: body.Address, Wallets: body.Wallets,
		RiskScore: body.RiskScore, PhoneVerified: body.PhoneVerified, SourceOfFunds: body.SourceOfFunds,
	}
	if body.DailyLimit != nil {
		customer.Limits = []onramp.Limit{{Amount: *body.DailyLimit, Per: 24 * time.Hour}}
	}
	return customer, nil
}
