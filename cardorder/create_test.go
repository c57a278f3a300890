package cardorder_test

import (
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestOnlyEligibleCustomersOrder(t *testing.T) {
	each(t, func(s shop) {
		for _, edit := range []func(*person){
			func(c *person) { c.KYC = onramp.KYCPending },
			func(c *person) { c.KYC = onramp.KYCRejected },
			func(c *person) { c.Country = "US" },
			func(c *person) { c.Country = "" },
		} {
			s.refuses(onramp.ErrCustomerNotEligible, "customerId", s.create(params{CustomerID: s.Customer(edit)}))
		}
		s.is(s.open(func(c *person) { c.Country = " ch " }), pending)

		id := s.Customer()
		s.down(sandbox.ProviderCustomers, true)
		s.refuses(onramp.ErrUnavailable, "", s.create(params{CustomerID: id}))
	})
}

func TestShippingAndName(t *testing.T) {
	each(t, func(s shop) {
		given := onramp.Address{Address1: ` Straße "1"; --`, Address2: "<b>\n", City: "Köln", PostalCode: "50667", State: strings.Repeat("x", 255), Country: " de"}
		o := s.do(s.create(params{CustomerID: s.Customer(), ShippingAddress: &given, EmbossedName: "Łąka-Weiß"}))
		given.Address1, given.Address2, given.Country = `Straße "1"; --`, "<b>", "DE"
		flowtest.Equal(s.T, "address", s.get(o).ShippingAddress, &given)
		flowtest.Equal(s.T, "name", o.EmbossedName, "LAKA-WEISS")

		o.EmbossedName = "NEW NAME"
		flowtest.Equal(s.T, "after a new name", s.do(s.update(o, cardorder.UpdateParams{EmbossedName: "new name"})), o)
		o.ShippingAddress = address("DE")
		flowtest.Equal(s.T, "after a new address", s.do(s.update(o, cardorder.UpdateParams{ShippingAddress: address("de")})), o)
		s.history(o, "created updated updated")

		long := s.open(func(c *person) { c.Name = strings.Repeat("Long ", 6) })
		flowtest.Equal(s.T, "a derived name that does not fit", long.EmbossedName, "")

		abroad := s.Customer(func(c *person) { c.Address = address("FR") })
		s.refuses(onramp.ErrInvalidArgument, "shippingAddress.country", s.create(params{CustomerID: abroad, ShippingAddress: address("DE")}))
		s.do(s.create(params{CustomerID: abroad, ShippingAddress: address("FR")}))
	})
}

func TestTermsAreFrozenInTheOrder(t *testing.T) {
	each(t, func(s shop) {
		before := s.open()
		s = s.with(func(w *wiring) {
			terms := &w.CardOrders.Terms
			terms.PhysicalPrice, terms.VirtualPrice = new(flowtest.Dec("50")), new(flowtest.Dec("0"))
			terms.ChainID, terms.Recipient, terms.Tokens = 1, stranger, terms.Tokens[1:]
		})
		flowtest.Equal(s.T, "the old order", s.get(before), before)
		s.answers("", s.attach(before, s.pay(before)))
		s.answers("", s.confirm(before))
		flowtest.Equal(s.T, "a new order", s.open().Payment, cardorder.PaymentInstructions{
			ChainID: 1, Asset: "eure", Token: eureV2, Decimals: 18, Recipient: stranger, AmountDue: onramp.Amount{Decimal: flowtest.Dec("50")},
		})
		free := s.do(s.create(params{CustomerID: s.Customer(), Virtual: true}))
		flowtest.Equal(s.T, "a free virtual card", s.do(s.confirm(free)).Status, ready)
	})
}

func TestIdempotencyKey(t *testing.T) {
	each(t, func(s shop) {
		request := params{IdempotencyKey: "key", CustomerID: s.Customer(), CouponCode: "once", EmbossedName: "Zoé", ShippingAddress: address("de")}
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.create(request))
		s.offer("ONCE", cardorder.Coupon{Amount: flowtest.Dec("1"), MaxUses: 1})
		first := s.do(s.create(request))

		s.do(s.update(first, cardorder.UpdateParams{EmbossedName: "LATER"}))
		s.Edit(request.CustomerID, func(c *person) { c.KYC = onramp.KYCRejected })
		request.CouponCode, request.EmbossedName, request.ShippingAddress = " ONCE ", "ZOE", address("DE")
		flowtest.Equal(s.T, "replay", s.do(s.create(request)), first)
		s.Edit(request.CustomerID, func(c *person) { c.KYC = onramp.KYCApproved })

		other := params{IdempotencyKey: "key", CustomerID: request.CustomerID, Virtual: true}
		s.Wait(24*time.Hour - time.Millisecond)
		s.refuses(onramp.ErrIdempotencyKeyReused, "idempotencyKey", s.create(other))
		s.do(s.create(params{IdempotencyKey: "key", CustomerID: s.Customer()}))
		s.Wait(time.Millisecond)
		flowtest.Equal(s.T, "a day later", s.do(s.create(other)).Virtual, true)
	})
}

func TestAnOrderThatCostsMoneyNeedsAWalletOnFile(t *testing.T) {
	inMemory(t, func(s shop) {
		s.offer("FREE", share("1"))
		s.offer("TEN", off("10"))
		for _, wallets := range [][]string{nil, {" "}, {"wlt_1"}} {
			id := s.Customer(func(c *person) { c.Wallets = wallets })
			s.refuses(onramp.ErrCustomerNotEligible, "customerId", s.create(params{CustomerID: id}))
			s.refuses(onramp.ErrCustomerNotEligible, "customerId", s.create(params{CustomerID: id, CouponCode: "TEN"}))
			free := s.do(s.create(params{CustomerID: id, CouponCode: "FREE"}))
			s.refuses(onramp.ErrCustomerNotEligible, "customerId", s.coupon(free, "TEN"))
			s.is(s.do(s.confirm(free)), ready)
		}
		s.with(anySender).open(noWallet)
	})
}

func TestACustomerCannotConfirmAStrangersPayment(t *testing.T) {
	inMemory(t, func(s shop) {
		payer, thief := s.do(s.create(params{CustomerID: s.Customer()})), s.do(s.create(params{CustomerID: s.Customer()}))
		hash := s.pay(payer)
		s.Edit(thief.CustomerID, noWallet)
		s.answers(onramp.ErrPaymentMismatch, s.confirm(s.do(s.attach(thief, hash))))
		s.is(s.do(s.attach(payer, hash), s.confirm(payer)), ready)
	})
}
