package cardorder

import (
	"cmp"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

const paramShipping = "shippingAddress"

type storedAddress struct {
	Address1   string `json:"address1"`
	Address2   string `json:"address2,omitempty"`
	City       string `json:"city"`
	PostalCode string `json:"postalCode,omitempty"`
	State      string `json:"state,omitempty"`
	Country    string `json:"country"`
}

// newAddress checks an address that a card can be sent to. Nil gives nil.
func newAddress(a *onramp.Address) (*storedAddress, error) {
	if a == nil {
		return nil, nil
	}
	if err := cmp.Or(
		check.Required("address1", a.Address1),
		check.Text("address2", a.Address2),
		check.Required("city", a.City),
		check.Text("postalCode", a.PostalCode),
		check.Text("state", a.State),
		checkCountry("country", a.Country),
	); err != nil {
		return nil, check.Under(paramShipping, err)
	}
	stored := storedAddress(*a)
	stored.Country = strings.ToUpper(check.Fold(a.Country))
	return &stored, nil
}

func (a *storedAddress) shown() *onramp.Address {
	if a == nil {
		return nil
	}
	return new(onramp.Address(*a))
}

// kycAddress returns the customer's verified address, or nil if there is none
// that a card could be sent to.
func kycAddress(customer onramp.Customer) *storedAddress {
	address, _ := newAddress(customer.Address)
	return address
}

// inHomeCountry reports whether a card may be sent to an address.
func (a *storedAddress) inHomeCountry(customer onramp.Customer) bool {
	home := customer.Country
	if verified := kycAddress(customer); verified != nil {
		home = verified.Country
	}
	return a != nil && sameCountry(a.Country, home)
}

// shipTo sets the address that a caller gave.
func (r *record) shipTo(address *storedAddress, customer onramp.Customer) error {
	r.Shipping = address
	return cmp.Or(
		check.That(!r.Virtual, paramShipping, "does not apply to a virtual card"),
		check.That(address.inHomeCountry(customer), paramShipping+".country", "must be the country of the customer's verified address"))
}

func checkCountry(param, country string) error {
	code := check.Fold(country)
	return check.That(len(code) == 2 && strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") == "", param, "must be a two-letter code like DE")
}

func sameCountry(a, b string) bool { return check.Fold(a) == check.Fold(b) }
