package cardorder_test

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func off(amount string) cardorder.Coupon { return cardorder.Coupon{Amount: flowtest.Dec(amount)} }
func share(rate string) cardorder.Coupon { return cardorder.Coupon{Rate: flowtest.Dec(rate)} }
func single() cardorder.Coupon           { return cardorder.Coupon{Amount: flowtest.Dec("5"), MaxUses: 1} }
func referred(code string) func(*person) { return func(c *person) { c.ReferralCouponCode = code } }

func TestDiscounts(t *testing.T) {
	each(t, func(s shop) {
		for _, c := range []struct {
			coupon        cardorder.Coupon
			discount, due string
		}{
			{off("10"), "10.00", "20.23"},
			{off("30.23"), "30.23", "0.00"},
			{off("99"), "30.23", "0.00"},
			{share("0.5"), "15.12", "15.11"}, // 15.115
			{share("0.1"), "3.02", "27.21"},  // 3.023
			{share("1"), "30.23", "0.00"},
			{cardorder.Coupon{}, "0.00", "30.23"},
		} {
			s.offer("CODE", c.coupon)
			o := s.do(s.coupon(s.open(), " cOde "))
			flowtest.Equal(s.T, "code, total, discount and due",
				[]string{o.CouponCode, o.TotalAmount.String(), o.TotalDiscount.String(), o.Payment.AmountDue.String()},
				[]string{"CODE", "30.23", c.discount, c.due})
		}
	})
}

func TestRateAgreesWithIntegerArithmetic(t *testing.T) {
	s, random := shop{Env: flowtest.New(t, flowtest.Memory(t))}, rand.New(rand.NewPCG(1, 2))
	for range 50 {
		cents, permille := random.Int64N(10_000), random.Int64N(1001)
		s.Env = s.Instance(func(w *wiring) { w.CardOrders.Terms.PhysicalPrice = new(decimal.New(cents, -2)) })
		s.offer("RATE", cardorder.Coupon{Rate: decimal.New(permille, -3)})
		flowtest.Equal(t, "discount", s.open(referred("RATE")).TotalDiscount.Decimal, decimal.New((cents*permille+500)/1000, -2))
	}
}

func TestCouponValidity(t *testing.T) {
	each(t, func(s shop) {
		from := s.Clock.Now().Add(time.Hour)
		s.offer("HOUR", cardorder.Coupon{Rate: flowtest.Dec("1"), ValidFrom: from, ExpiresAt: from.Add(time.Hour)})
		first, last, late := s.open(), s.open(), s.open()
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(first, "UNKNOWN"))
		s.Wait(time.Hour - time.Millisecond)
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(first, "HOUR"))
		s.Wait(time.Millisecond)
		s.do(s.coupon(first, "HOUR"))
		s.Wait(time.Hour - time.Millisecond)
		s.do(s.coupon(last, "HOUR"))
		s.Wait(time.Millisecond)
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(late, "HOUR"))
		flowtest.Equal(s.T, "an order that got it in time", s.do(s.confirm(last)).Status, ready)

		s.offer("EVER", off("1"))
		s = s.with(func(w *wiring) { w.CardOrders.Coupons = nil })
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(late, "EVER"))
	})
}

func TestUseIsGivenBack(t *testing.T) {
	each(t, func(s shop) {
		s.offer("OTHER", off("1"))
		for name, end := range map[string]func(shop, order){
			"replaced": func(s shop, o order) {
				flowtest.Equal(s.T, "discount", s.do(s.coupon(o, "OTHER")).TotalDiscount.String(), "1.00")
			},
			"cancelled": func(s shop, o order) { s.do(s.cancel(o)) },
			"abandoned": func(s shop, _ order) { s.Wait(30 * 24 * time.Hour) },
			"failed":    func(s shop, o order) { s.revert(o) },
			"refunded":  func(s shop, o order) { s.do(s.attach(o, s.pay(o)), s.confirm(o), s.refund(o)) },
		} {
			s.run(name, func(s shop) {
				s.offer(name, single())
				holder := s.do(s.create(params{CustomerID: s.Customer(), CouponCode: name}))
				another := s.create(params{CustomerID: s.Customer(), CouponCode: name})
				s.refuses(onramp.ErrCouponInvalid, "couponCode", another)
				end(s, holder)
				s.do(s.create(params{CustomerID: holder.CustomerID, CouponCode: name}))
				s.refuses(onramp.ErrCouponInvalid, "couponCode", another)
			})
		}
	})
}

func TestUseIsGivenBackOnce(t *testing.T) {
	each(t, func(s shop) {
		s.offer("ONE", single())
		first := s.revert(s.open(referred("ONE")))
		s.do(s.create(params{CustomerID: first.CustomerID, CouponCode: "ONE"}), s.cancel(first))
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(s.open(), "ONE"))
	}, wideCancel)
}

func TestCustomerUsesACouponOnOneOrder(t *testing.T) {
	each(t, func(s shop) {
		s.offer("MANY", off("1"))
		s.offer("ONE", single())
		first := s.do(s.coupon(s.open(), "MANY"))
		flowtest.Equal(s.T, "attached again", s.do(s.coupon(first, "many")), first)
		s.history(first, "created updated")

		second := s.do(s.create(params{CustomerID: first.CustomerID, CouponCode: "ONE"}))
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(second, "MANY"))
		s.do(s.attach(first, s.pay(first)), s.confirm(first), s.card(first, pin()))
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.coupon(second, "MANY"))
	})
}

func TestReferralCode(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FRIEND", single())
		s.offer("GIVEN", off("1"))
		id := s.Customer(referred(" friend "))
		flowtest.Equal(s.T, "a given code wins", s.do(s.create(params{CustomerID: id, CouponCode: "given"})).CouponCode, "GIVEN")
		s.refuses(onramp.ErrCouponInvalid, "couponCode", s.create(params{CustomerID: id, CouponCode: "UNKNOWN"}))

		s.down(sandbox.ProviderCoupons, true) // an outage must not cost the customer the discount
		s.refuses(onramp.ErrUnavailable, "", s.create(params{CustomerID: id}))
		s.down(sandbox.ProviderCoupons, false)
		flowtest.Equal(s.T, "the referral", s.do(s.create(params{CustomerID: id})).CouponCode, "FRIEND")

		for _, unusable := range []string{"FRIEND", "UNKNOWN", " ", strings.Repeat("a", 256)} {
			o := s.open(referred(unusable))
			flowtest.Equal(s.T, "code and due", o.CouponCode+o.Payment.AmountDue.String(), "30.23")
		}
	})
}

type fixedCoupon cardorder.Coupon

func (c fixedCoupon) Coupon(context.Context, cardorder.CouponRequest) (cardorder.Coupon, error) {
	return cardorder.Coupon(c), nil
}

func TestMalformedCouponIsTheProvidersFault(t *testing.T) {
	each(t, func(s shop) {
		o, huge, tiny := s.open(), decimal.New(1, 1_000_000_000), decimal.New(1, -1_000_000_000)
		for param, coupons := range map[string][]cardorder.Coupon{
			"amount":  {off("-1"), off(strings.Repeat("9", 41)), {Amount: huge}, {Amount: tiny}},
			"rate":    {share("-0.1"), share("1.01"), {Rate: huge}, {Rate: tiny}, {Amount: flowtest.Dec("1"), Rate: flowtest.Dec("0.1")}},
			"maxUses": {{MaxUses: -1}},
		} {
			for _, coupon := range coupons {
				flowtest.Equal(s.T, "field", flowtest.Refused(s.T, coupon.Validate(), onramp.ErrInvalidArgument).Param, param)
				s.refuses(onramp.ErrUnavailable, "", s.with(func(w *wiring) { w.CardOrders.Coupons = fixedCoupon(coupon) }).coupon(o, "ANY"))
			}
		}
		halfACent := s.with(func(w *wiring) { w.CardOrders.Coupons = fixedCoupon(off("0.005")) })
		s.refuses(onramp.ErrUnavailable, "", halfACent.coupon(o, "ANY"))
	})
}
