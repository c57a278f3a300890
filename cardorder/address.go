package cardorder

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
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

// withPostcodes lists the countries whose post needs a postcode. Ireland's does
// not, and an address in a country that is not listed is taken as it is.
const withPostcodes = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IT LT LU LV MT NL PL PT RO SE SI SK IS LI NO GB CH " +
	"AD AR AU BR CA IN JP MC MX NZ SG SM US"

// newAddress checks an address that a caller gives for shipping. Nil gives nil.
func newAddress(given *onramp.Address) (*storedAddress, error) {
	a, err := tidyAddress(given)
	if a != nil {
		err = cmp.Or(a.printable(),
			check.That(a.PostalCode != "" || !strings.Contains(withPostcodes, a.Country), "postalCode", "is required in "+a.Country))
	}
	if err != nil {
		return nil, check.Under(paramShipping, err)
	}
	return a, nil
}

// tidyAddress puts each field on one line, and checks that none is missing.
func tidyAddress(given *onramp.Address) (*storedAddress, error) {
	if given == nil {
		return nil, nil
	}
	a := &storedAddress{
		Address1: visible(given.Address1), Address2: visible(given.Address2), City: visible(given.City),
		PostalCode: visible(given.PostalCode), State: visible(given.State), Country: visible(given.Country),
	}
	if err := cmp.Or(
		check.Required("address1", a.Address1),
		check.Text("address2", a.Address2),
		check.Required("city", a.City),
		check.Text("postalCode", a.PostalCode),
		check.Text("state", a.State),
		checkCountry("country", a.Country),
	); err != nil {
		return nil, err
	}
	a.Country = strings.ToUpper(check.Fold(a.Country))
	return a, nil
}

func (a *storedAddress) printable() error {
	return cmp.Or(
		checkPrintable("address1", a.Address1), checkPrintable("address2", a.Address2), checkPrintable("city", a.City),
		checkPrintable("postalCode", a.PostalCode), checkPrintable("state", a.State))
}

func (a *storedAddress) shown() *onramp.Address {
	if a == nil {
		return nil
	}
	return new(onramp.Address(*a))
}

// kycAddress returns the customer's verified address, or nil if it is incomplete.
func kycAddress(customer onramp.Customer) *storedAddress {
	address, _ := tidyAddress(customer.Address)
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
func (r *orderRecord) shipTo(address *storedAddress, customer onramp.Customer) error {
	r.Shipping = address
	return cmp.Or(
		check.That(!r.Virtual, paramShipping, "does not apply to a virtual card"),
		check.That(address.inHomeCountry(customer), paramShipping+".country", "must be the country of the customer's verified address"))
}

func checkCountry(param, country string) error {
	code := check.Fold(country)
	return check.That(len(code) == 2 && strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") == "", param, "must be a two-letter code like DE")
}

func sameCountry(a, b string) bool { return check.Fold(visible(a)) == check.Fold(visible(b)) }

// visible returns pasted text as its author saw it: on one line, with single
// spaces, and without the invisible characters that web pages and chat apps add.
func visible(text string) string {
	if check.Text("", text) != nil {
		return text // for the caller's check to refuse
	}
	return strings.Join(strings.Fields(dropInvisible(text)), " ")
}

func dropInvisible(text string) string {
	return strings.Map(func(r rune) rune {
		if kernel.Invisible(r) {
			return -1
		}
		return r
	}, text)
}

// checkPrintable refuses what a shipping label cannot show: emoji and other
// pictures, and control characters.
func checkPrintable(param, text string) error {
	unprintable := func(r rune) bool {
		if strings.ContainsRune("°№℅", r) { // symbols that addresses use
			return false
		}
		const firstEmoji, lastEmoji = 0x1F000, 0x1FAFF // with room for those that Unicode has yet to add
		return unicode.In(r, unicode.So, unicode.Me, unicode.Co, unicode.Cc) || r >= firstEmoji && r <= lastEmoji
	}
	return check.That(!strings.ContainsFunc(text, unprintable), param, "must not have emoji or control characters")
}
