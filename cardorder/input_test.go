package cardorder_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

func TestBadTextNamesItsFieldAndWritesNothing(t *testing.T) {
	each(t, func(s shop) {
		o, paid := s.open(), s.paid()
		carded := s.do(s.card(s.paid(), pin()))
		for _, bad := range []string{strings.Repeat("a", 256), "a\x00b", "a\xffb"} {
			invalid := func(param string, calls ...call) {
				s.T.Helper()
				for _, c := range calls {
					s.refuses(onramp.ErrInvalidArgument, param, c)
				}
			}
			id := o.CustomerID
			invalid("customerId", s.create(params{CustomerID: bad}))
			invalid("idempotencyKey", s.create(params{CustomerID: id, IdempotencyKey: bad}))
			invalid("couponCode", s.create(params{CustomerID: id, CouponCode: bad}), s.coupon(o, bad))
			invalid("embossedName", s.create(params{CustomerID: id, EmbossedName: bad}), s.update(o, cardorder.UpdateParams{EmbossedName: bad}))
			invalid("transactionHash", s.attach(o, bad), func() (order, error) { return s.CardOrders.FindByHash(s.ctx(), bad) })
			for line, a := range map[string]onramp.Address{
				"address1":   {Address1: bad, City: "c", Country: "DE"},
				"address2":   {Address1: "a", Address2: bad, City: "c", Country: "DE"},
				"city":       {Address1: "a", City: bad, Country: "DE"},
				"postalCode": {Address1: "a", City: "c", PostalCode: bad, Country: "DE"},
				"state":      {Address1: "a", City: "c", State: bad, Country: "DE"},
				"country":    {Address1: "a", City: "c", Country: bad},
			} {
				invalid("shippingAddress."+line, s.create(params{CustomerID: id, ShippingAddress: &a}), s.update(o, cardorder.UpdateParams{ShippingAddress: &a}))
			}
			for param, audit := range map[string]onramp.Audit{"actor": {Actor: bad}, "note": {Actor: "ops", Note: bad}} {
				invalid(param,
					func() (order, error) { return s.CardOrders.Cancel(s.ctx(), o.ID, audit) },
					func() (order, error) { return s.CardOrders.Refund(s.ctx(), paid.ID, audit) },
					func() (order, error) { return s.CardOrders.ActivateCard(s.ctx(), carded.ID, audit) })
			}
			invalid("id", s.confirm(order{ID: bad}), s.cancel(order{ID: bad}))
		}
		longest := strings.Repeat("a", 255)
		s.offer(longest, cardorder.Coupon{Rate: flowtest.Dec("1")})
		s.do(s.create(params{CustomerID: o.CustomerID, IdempotencyKey: longest, CouponCode: longest}))
	})
}

func TestMissingOrMisplacedInput(t *testing.T) {
	each(t, func(s shop) {
		o, paid := s.open(), s.paid()
		id := o.CustomerID
		virtual := s.do(s.create(params{CustomerID: id, Virtual: true}))
		ship := func(a *onramp.Address) call { return s.update(o, cardorder.UpdateParams{ShippingAddress: a}) }
		for param, calls := range map[string][]call{
			"id":         {s.confirm(order{})},
			"customerId": {s.create(params{}), s.create(params{CustomerID: "cst_nobody"})},
			"couponCode": {s.coupon(o, ""), s.coupon(o, " ")},
			"actor":      {func() (order, error) { return s.CardOrders.Refund(s.ctx(), paid.ID, onramp.Audit{}) }},
			"embossedName": {
				s.update(o, cardorder.UpdateParams{}), s.create(params{CustomerID: id, EmbossedName: " "}),
				s.create(params{CustomerID: id, EmbossedName: strings.Repeat("A", 27)}),
			},
			"transactionHash": {s.attach(o, ""), s.attach(o, unknownHash[2:]), s.attach(o, unknownHash[:65]), s.attach(o, unknownHash+"0")},
			"shippingAddress": {
				s.create(params{CustomerID: id, Virtual: true, ShippingAddress: address("DE")}),
				s.update(virtual, cardorder.UpdateParams{ShippingAddress: address("DE")}),
			},
			"shippingAddress.address1": {ship(&onramp.Address{})},
			"shippingAddress.city":     {ship(&onramp.Address{Address1: "a", City: " "})},
			"shippingAddress.country":  {ship(address("")), ship(address("DEU")), ship(address("D1")), ship(address("FR"))},
			"ctx": {func() (order, error) {
				return s.CardOrders.CreateCard(onramp.WithTx(s.ctx(), store.Tx{Store: s.Store}), paid.ID, cardorder.CreateCardParams{PIN: pin()})
			}},
		} {
			for _, c := range calls {
				s.refuses(onramp.ErrInvalidArgument, param, c)
			}
		}
		for _, c := range s.actions(order{ID: "co_none"}) {
			s.refuses(onramp.ErrNotFound, "id", c)
		}
	})
}

func TestZeroService(t *testing.T) {
	s := shop{flowtest.New(t, memory.New()), new(tape), new(tape)}
	s.CardOrders = new(cardorder.Service)
	calls := s.actions(order{ID: "co_1"})
	calls["create"] = s.create(params{CustomerID: "c"})
	calls["get"] = func() (order, error) { return s.CardOrders.Get(s.ctx(), "co_1") }
	calls["find"] = func() (order, error) { return s.CardOrders.FindByHash(s.ctx(), unknownHash) }
	calls["allowed"] = func() (order, error) { _, err := s.CardOrders.Allowed(s.ctx(), "co_1"); return order{}, err }
	calls["list"] = func() (order, error) {
		_, err := s.CardOrders.List(s.ctx(), cardorder.ListParams{})
		return order{}, err
	}
	for _, c := range calls {
		s.refuses(onramp.ErrInvalidArgument, "service", c)
	}
}

func TestNewReportsEveryBadSetting(t *testing.T) {
	core := func() *onramp.Core {
		nobody := func(context.Context, string) (onramp.Customer, error) { return onramp.Customer{}, onramp.ErrNotFound }
		return flowtest.Must(onramp.New(onramp.Config{Store: memory.New(), Customers: onramp.CustomersFunc(nobody)}))(t)
	}
	config := func(edit func(*cardorder.Terms)) cardorder.Config {
		c := cardorder.Config{Terms: cardorder.GnosisPay(sandbox.Recipient), Chain: chainFunc(func(uint64, string) (cardorder.Receipt, error) { return cardorder.Receipt{}, nil }), Issuer: issuer{}}
		edit(&c.Terms)
		return c
	}
	prices := func(physical, virtual decimal.Decimal) cardorder.Config {
		return config(func(t *cardorder.Terms) { t.PhysicalPrice, t.VirtualPrice = &physical, &virtual })
	}
	const bothPrices = "Terms.PhysicalPrice Terms.VirtualPrice"
	for _, c := range []struct {
		core   *onramp.Core
		config cardorder.Config
		want   string
	}{
		{new(onramp.Core), cardorder.Config{AbandonAfter: -time.Hour},
			bothPrices + " Terms.ChainID Terms.Tokens Terms.Recipient Terms.Countries core Chain Issuer AbandonAfter"},
		{core(), cardorder.Config{
			Terms: cardorder.GnosisPay(sandbox.Recipient), Chain: chainFunc(nil), Issuer: (*issuer)(nil),
			Activator: activatorFunc(nil), Coupons: (*struct{ cardorder.Coupons })(nil),
		}, "Chain Issuer Activator Coupons"},
		{core(), cardorder.Config{Terms: cardorder.GnosisPay(sandbox.Recipient), ScanFrom: 1}, "Chain Issuer ScanFrom"},
		{core(), config(func(t *cardorder.Terms) { t.Recipient = "0x000000000000000000000000000000000000dead" }), "Terms.Recipient"},
		{core(), prices(flowtest.Dec("-1"), flowtest.Dec("30.235")), bothPrices},
		{core(), prices(decimal.New(1, 1_000_000_000), decimal.New(1, -1_000_000_000)), bothPrices},
		{core(), config(func(t *cardorder.Terms) { t.Recipient = strings.ToLower(eure) }), "Terms.Recipient"},
		{core(), config(func(t *cardorder.Terms) {
			t.Recipient = strings.Replace(recipient, "D", "d", 1)
			t.Tokens = []cardorder.Token{{Address: eure, Decimals: 1}, {Address: "0x" + strings.Repeat("0", 40), Decimals: 37}}
			t.Countries = []string{" de ", "DEU"}
		}), "Terms.Recipient Terms.Tokens[0].Decimals Terms.Tokens[1].Address Terms.Tokens[1].Decimals Terms.Countries[1]"},
	} {
		_, err := cardorder.New(c.core, c.config)
		joined, ok := err.(interface{ Unwrap() []error })
		if !ok {
			t.Fatalf("got %v, want faults in %s", err, c.want)
		}
		var got []string
		for _, fault := range joined.Unwrap() {
			got = append(got, flowtest.Refused(t, fault, onramp.ErrInvalidArgument).Param)
		}
		flowtest.Equal(t, "settings at fault", strings.Join(got, " "), c.want)
	}
}

func TestGnosisPayCountries(t *testing.T) {
	const union = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
	flowtest.Equal(t, "countries", strings.Join(cardorder.GnosisPay(sandbox.Recipient).Countries, " "), union+" IS LI NO GB CH")
}
