package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// directory asks the host's own service about a customer, with GET URL?id=ID.
// If your customers are in a database that this process can reach, query that.
type directory struct {
	url    url.URL
	client *http.Client
}

func newDirectory(address string) (directory, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return directory{}, errors.New("must be an http or https URL")
	}
	return directory{*u, &http.Client{Timeout: 2 * time.Second}}, nil // a till is waiting
}

func (d directory) Customer(ctx context.Context, id string) (onramp.Customer, error) {
	query := d.url.Query()
	query.Set("id", id)
	d.url.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, d.url.String(), nil)
	if err != nil {
		return onramp.Customer{}, err
	}
	reply, err := d.client.Do(request)
	if err != nil {
		// The outer error quotes the URL, which may hold a key.
		return onramp.Customer{}, fmt.Errorf("the customer service did not answer: %w", errors.Unwrap(err))
	}
	defer reply.Body.Close()

	var body struct {
		KYC        onramp.KYCStatus `json:"kyc"`
		DailyLimit *decimal.Decimal `json:"dailyLimit"`
	}
	switch {
	case reply.StatusCode == http.StatusNotFound:
		return onramp.Customer{}, onramp.ErrNotFound
	case reply.StatusCode != http.StatusOK: // an outage must not read as "no such customer"
		return onramp.Customer{}, fmt.Errorf("the customer service answered %d", reply.StatusCode)
	case json.NewDecoder(io.LimitReader(reply.Body, 1<<20)).Decode(&body) != nil, body.KYC == "":
		return onramp.Customer{}, errors.New("the customer service's reply is not JSON with a kyc field")
	}
	customer := onramp.Customer{KYC: body.KYC}
	if body.DailyLimit != nil {
		customer.Limits = []onramp.Limit{{Amount: *body.DailyLimit, Per: 24 * time.Hour}}
	}
	return customer, nil
}
