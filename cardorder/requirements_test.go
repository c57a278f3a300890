package cardorder_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func (s shop) lacks(want string, c call) checked {
	s.T.Helper()
	refusal := s.refuses(onramp.ErrRequirementsUnmet, "", c)
	flowtest.Equal(s.T, "unmet", fmt.Sprint(refusal.err.Unmet), "["+want+"]")
	return refusal
}

func TestConfirmRequirements(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid(func(c *person) { c.PhoneVerified, c.SourceOfFunds, c.Address = false, false, nil })
		flowtest.Equal(s.T, "status", o.Status, unconfirmed)
		passing := s.must(onramp.EventData[order](s.History(o.ID)[2]))
		flowtest.Equal(s.T, "on the way", passing.Status, cardorder.StatusTransactionComplete)

		s.lacks("phone source_of_funds shipping_address", s.verify(o))
		s.Edit(o.CustomerID, func(c *person) { c.PhoneVerified = true })
		s.lacks("source_of_funds shipping_address", s.verify(o))
		s.do(s.update(o, cardorder.UpdateParams{ShippingAddress: address("DE")}))
		s.lacks("source_of_funds", s.verify(o))
		s.Edit(o.CustomerID, func(c *person) { c.SourceOfFunds = true })
		s.do(s.verify(o))
		s.history(o, "created updated transactionComplete confirmationRequired updated ready")
	})
}

func TestShippingAddressIsNeededOnlyForAPhysicalCard(t *testing.T) {
	each(t, func(s shop) {
		id := s.Customer(func(c *person) { c.Address = nil })
		s.is(s.ReadyOrder(params{CustomerID: id, Virtual: true}), ready)
		o := s.ReadyOrder(params{CustomerID: id})
		s.lacks("shipping_address", s.verify(o))
		s.Edit(id, func(c *person) { c.Address = address("DE") })
		flowtest.Equal(s.T, "address", s.do(s.verify(o)).ShippingAddress, address("DE"))
	})
}

func TestFreeOrderIsVerifiedToo(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FREE", share("1"))
		s.history(s.do(s.confirm(s.open(noPhone, referred("FREE")))), "created transactionComplete confirmationRequired")
	})
}

func TestCardChecksTheCustomerAfresh(t *testing.T) {
	each(t, func(s shop) {
		for _, c := range []struct {
			want string
			edit func(*person)
		}{
			{"kyc", func(c *person) { c.KYC = onramp.KYCRejected }},
			{"risk_score", func(c *person) { c.RiskScore = onramp.RiskRed }},
			{"risk_score", func(c *person) { c.RiskScore = "" }},
			{"phone", noPhone},
			{"name", func(c *person) { c.Name = " " }},
			{"country", func(c *person) { c.Country = "US" }},
			{"address", func(c *person) { c.Address = nil }},
			{"address", func(c *person) { c.Address = &onramp.Address{} }},
			{"shipping_address", func(c *person) { c.Address = address("FR") }},
		} {
			o := s.paid()
			s.Edit(o.CustomerID, c.edit)
			s.lacks(c.want, s.card(o, pin()))
			flowtest.Equal(s.T, "cards", s.cards(o), 0)
		}
		s.answers("", s.card(s.paid(func(c *person) { c.RiskScore = onramp.RiskOrange }), pin()))
	})
}

func TestEveryUnmetConditionIsReportedAtOnce(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid(func(c *person) { c.Name = "名前" })
		s.lacks("embossed_name pin", s.card(o, cardorder.EncryptedPIN{}))

		forgetful := s.with(func(w *wiring) {
			w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) {
				return onramp.Customer{}, onramp.ErrNotFound
			})
		})
		refusal := s.lacks("kyc risk_score phone name country address embossed_name shipping_address pin", forgetful.card(o, cardorder.EncryptedPIN{}))
		flowtest.Equal(s.T, "as the customer is told", fmt.Sprint(refusal.err.CustomerView().Unmet),
			"[kyc phone name country address embossed_name shipping_address pin]")
	})
}
