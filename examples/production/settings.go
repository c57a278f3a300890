package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// settings are what the environment says. README.md describes each.
type settings struct {
	addr, database           string
	nodeURL, sdnDir          string
	webhookURL               string
	webhookSecrets, treasury []string
	alerts                   service
	// retiredSigner and cards may be nil.
	signer, retiredSigner hotwallet.Signer
	cards                 *cardSettings
	dailyCap              decimal.Decimal
	customers             onramp.Customers
	callers               callers
	locations             retail.FixedLocations
	noWorker              bool
}

// readSettings reports every bad variable at once, and quotes no secret.
func readSettings(getenv func(string) string) (settings, error) {
	var faults []error
	required := func(name string) string {
		value := strings.TrimSpace(getenv(name))
		if value == "" {
			faults = append(faults, errors.New(name+" is required"))
		}
		return value
	}
	parse := func(name string, use func(string) error) {
		if value := required(name); value != "" {
			if err := use(value); err != nil {
				faults = append(faults, fmt.Errorf("%s: %w", name, err))
			}
		}
	}
	s := settings{
		addr:           cmp.Or(getenv("ONRAMP_ADDR"), "127.0.0.1:8080"),
		database:       required("ONRAMP_DATABASE"),
		nodeURL:        required("ONRAMP_RPC_URL"),
		sdnDir:         required("ONRAMP_SDN_DIR"),
		treasury:       strings.Fields(strings.ReplaceAll(getenv("ONRAMP_TREASURY"), ",", " ")),
		webhookURL:     required("ONRAMP_WEBHOOK_URL"),
		webhookSecrets: append([]string{required("ONRAMP_WEBHOOK_SECRET")}, strings.Fields(getenv("ONRAMP_WEBHOOK_OLD_SECRET"))...),
	}
	key := func(name string) (signer hotwallet.Signer) {
		parse(name, func(key string) (err error) {
			signer, err = hotwallet.NewHexSigner(key)
			return err
		})
		return signer
	}
	endpoint := func(name, what string) (found service) {
		parse(name, func(url string) (err error) {
			found, err = newService(what, url, &http.Client{Timeout: 15 * time.Second})
			return err
		})
		return found
	}
	s.signer, s.alerts = key("ONRAMP_PAYOUT_KEY"), endpoint("ONRAMP_ALERT_URL", "alert service")
	if getenv("ONRAMP_RETIRED_KEY") != "" {
		s.retiredSigner = key("ONRAMP_RETIRED_KEY")
	}
	if getenv("ONRAMP_CARD_RPC_URL")+getenv("ONRAMP_CARD_KEY")+getenv("ONRAMP_ISSUER_URL") != "" {
		s.cards = &cardSettings{required("ONRAMP_CARD_RPC_URL"), key("ONRAMP_CARD_KEY"), issuer{endpoint("ONRAMP_ISSUER_URL", "card issuer")}}
	}
	if getenv("ONRAMP_NO_WORKER") != "" {
		parse("ONRAMP_NO_WORKER", func(value string) (err error) {
			if s.noWorker, err = strconv.ParseBool(value); err != nil {
				return errors.New("must be true or false")
			}
			return nil
		})
	}
	parse("ONRAMP_DAILY_CAP", func(amount string) (err error) {
		if s.dailyCap, err = onramp.ParseAmount(amount); err == nil && !s.dailyCap.IsPositive() {
			return errors.New("must be more than zero")
		}
		return err
	})
	parse("ONRAMP_CUSTOMERS_URL", func(url string) (err error) {
		s.customers, err = newDirectory(url)
		return err
	})
	parse("ONRAMP_CALLERS_FILE", func(path string) (err error) {
		s.callers, err = readCallers(path)
		return err
	})
	parse("ONRAMP_LOCATIONS_FILE", func(path string) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		decoder := json.NewDecoder(file)
		decoder.DisallowUnknownFields()
		return decoder.Decode(&s.locations)
	})
	return s, errors.Join(faults...)
}
