package cardorder_test

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestPastedAddress(t *testing.T) {
	inMemory(t, func(s shop) {
		fields := func(a *onramp.Address) map[string]*string {
			return map[string]*string{"address1": &a.Address1, "address2": &a.Address2, "city": &a.City, "postalCode": &a.PostalCode, "state": &a.State}
		}
		o := s.open()
		for field := range fields(address("DE")) {
			for pasted, want := range map[string]string{
				"Weg 1\r\nHinterhaus\r\n":               "Weg 1 Hinterhaus",
				"\ufeff\u202aWeg\u00a01\u2028\tb\u200b": "Weg 1 b",
				"n° 3, 2.º, № 7 ½":                      "n° 3, 2.º, № 7 ½",
				"\U0001f4b8 Weg":                        "",
				"Weg \u2764\ufe0f":                      "",
				"Weg 1\ufe0f\u20e3":                     "",
				"\U0001f1e9\U0001f1ea":                  "",
				"Weg\x1b[0m":                            "",
			} {
				given := address("\u200bDE")
				*fields(given)[field] = pasted
				for _, c := range []call{s.create(params{CustomerID: o.CustomerID, ShippingAddress: given}), s.update(o, cardorder.UpdateParams{ShippingAddress: given})} {
					if want == "" {
						s.refuses(onramp.ErrInvalidArgument, "shippingAddress."+field, c)
					} else {
						flowtest.Equal(s.T, field, *fields(s.do(c).ShippingAddress)[field], want)
					}
				}
			}
		}
	})
}

func TestPostcodeIsRequiredWhereThePostNeedsOne(t *testing.T) {
	inMemory(t, func(s shop) {
		for _, country := range cardorder.GnosisPay(recipient).Countries {
			home := address(country)
			home.PostalCode = " \u200b"
			id := s.Customer(func(c *person) { c.Country, c.Address = country, home })
			flowtest.Equal(s.T, "a verified address is taken as it is", s.do(s.create(params{CustomerID: id})).ShippingAddress.Country, country)
			if given := s.create(params{CustomerID: id, ShippingAddress: home}); country == "IE" {
				s.do(given)
			} else {
				s.refuses(onramp.ErrInvalidArgument, "shippingAddress.postalCode", given)
			}
		}
	})
}

func TestPastedTextInTheCustomersFile(t *testing.T) {
	inMemory(t, func(s shop) {
		s.offer("TEN", off("10"))
		o := s.open(func(c *person) {
			c.Name, c.Country, c.ReferralCouponCode, c.Wallets = "Sam Example, Jr.\u200b", "DE\u200b", "ten\u2060", []string{"\ufeff" + wallet}
			c.Address.Address1 = "Weg 1\r\nHinterhaus"
		})
		flowtest.Equal(s.T, "the order", []string{o.EmbossedName, o.CouponCode, o.ShippingAddress.Address1}, []string{"SAM EXAMPLE JR.", "TEN", "Weg 1 Hinterhaus"})
		s.do(s.coupon(o, "\u200bten\n"), s.attach(o, s.send(wallet, "20.23")+"\u200b\r\n"), s.confirm(o))
		s.refuses(onramp.ErrInvalidArgument, "couponCode", s.coupon(s.open(), "\u200b"))

		pictured := func(c *person) { c.Address.City = "Neustadt \U0001f3e0" }
		s.is(s.paid(pictured), unconfirmed) // it waits for a shipping address
		s.do(s.card(s.ReadyOrder(params{CustomerID: s.Customer(pictured), Virtual: true}), pin()))
	})
}
