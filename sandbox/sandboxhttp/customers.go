package sandboxhttp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/sandbox"
)

// customerFields are what a client may set. One that is absent stays as it is.
type customerFields struct {
	KYC                *onramp.KYCStatus `json:"kyc"`
	RiskScore          *onramp.RiskScore `json:"riskScore"`
	PhoneVerified      *bool             `json:"phoneVerified"`
	SourceOfFunds      *bool             `json:"sourceOfFunds"`
	Name               *string           `json:"name"`
	Country            *string           `json:"country"`
	ReferralCouponCode *string           `json:"referralCouponCode"`
	Wallets            *[]string         `json:"wallets"`
	Limits             *[]limit          `json:"limits"`
	Review             *bool             `json:"review"`
	Delivery           *string           `json:"delivery"`
	Initiation         *string           `json:"initiation"`
	Issuer             *string           `json:"issuer"`
}

type customerBody struct {
	customerFields
	Address httpx.Nullable[onramp.Address] `json:"address"`
}

type customerReply struct {
	ID string `json:"id"`
	customerFields
	Address    *onramp.Address `json:"address"`
	Token      string          `json:"token"`
	Deliveries int             `json:"deliveries"`
	Cards      int             `json:"cards"`
}

func (s *Server) addCustomer(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[customerBody](r)
	if err := cmp.Or(err, body.check()); err != nil {
		return httpx.Reply{}, err
	}
	customer, err := s.system.World.AddCustomer(r.Context(), body.apply, func(c *sandbox.Customer) {
		if !body.Address.Given {
			c.Address.Country = c.Country
		}
	})
	return httpx.Created(s.describe(customer, sandbox.Tally{}), err)
}

func (s *Server) updateCustomer(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[customerBody](r)
	id := r.Param("id")
	if err := cmp.Or(err, body.check(), check.Text("id", id)); err != nil {
		return httpx.Reply{}, err
	}
	if _, err := s.system.World.UpdateCustomer(r.Context(), id, body.apply); err != nil {
		return httpx.Reply{}, err
	}
	return s.getCustomer(r)
}

func (s *Server) getCustomer(r httpx.Request) (httpx.Reply, error) {
	id := r.Param("id")
	if err := check.Text("id", id); err != nil {
		return httpx.Reply{}, err
	}
	customer, err := s.system.World.Customer(r.Context(), id)
	tally, tallyErr := s.system.World.Tally(r.Context(), id)
	return httpx.OK(s.describe(customer, tally), cmp.Or(err, tallyErr))
}

func (s *Server) describe(c sandbox.Customer, tally sandbox.Tally) customerReply {
	return customerReply{
		ID: c.ID,
		customerFields: customerFields{
			KYC: &c.KYC, RiskScore: &c.RiskScore, PhoneVerified: &c.PhoneVerified, SourceOfFunds: &c.SourceOfFunds,
			Name: &c.Name, Country: &c.Country, ReferralCouponCode: null.IfZero(c.ReferralCouponCode),
			Wallets: new(append([]string{}, c.Wallets...)), Limits: new(limitsOf(c.Limits)), Review: &c.Review,
			Delivery:   deliveryScripts().word(c.Delivery),
			Initiation: answerScripts().word(c.Initiation),
			Issuer:     answerScripts().word(c.Issuing),
		},
		Address:    c.Address,
		Token:      s.Token(httpapi.Caller{Role: httpapi.RoleCustomer, ID: c.ID}),
		Deliveries: tally.Deliveries,
		Cards:      tally.Cards,
	}
}

func (b customerBody) check() error {
	var c sandbox.Customer
	b.apply(&c)
	address := cmp.Or(c.Address, &onramp.Address{})
	kyc := []onramp.KYCStatus{onramp.KYCApproved, onramp.KYCPending, onramp.KYCRejected, sandbox.KYCUnanswered}
	faults := []error{
		check.That(b.KYC == nil || slices.Contains(kyc, c.KYC), "kyc", fmt.Sprintf("must be one of %q", kyc)),
		check.Text("riskScore", string(c.RiskScore)),
		check.Text("name", c.Name),
		check.Text("country", c.Country),
		check.Text("referralCouponCode", c.ReferralCouponCode),
		check.Under("address", cmp.Or(
			check.Text("address1", address.Address1), check.Text("address2", address.Address2), check.Text("city", address.City),
			check.Text("postalCode", address.PostalCode), check.Text("state", address.State), check.Text("country", address.Country))),
		deliveryScripts().check("delivery", b.Delivery),
		answerScripts().check("initiation", b.Initiation),
		answerScripts().check("issuer", b.Issuer),
	}
	for i, wallet := range c.Wallets {
		faults = append(faults, check.That(eth.CheckAddress(strings.ToLower(wallet)) == nil,
			fmt.Sprintf("wallets[%d]", i), "must be an address: 0x and 40 hexadecimal digits"))
	}
	if b.Limits != nil {
		for i, l := range *b.Limits {
			faults = append(faults, check.Under(fmt.Sprintf("limits[%d]", i), l.check()))
		}
	}
	return cmp.Or(faults...)
}

func (b customerBody) apply(c *sandbox.Customer) {
	set(&c.KYC, b.KYC)
	set(&c.RiskScore, b.RiskScore)
	set(&c.PhoneVerified, b.PhoneVerified)
	set(&c.SourceOfFunds, b.SourceOfFunds)
	set(&c.Name, b.Name)
	set(&c.ReferralCouponCode, b.ReferralCouponCode)
	set(&c.Wallets, b.Wallets)
	set(&c.Review, b.Review)
	deliveryScripts().set(&c.Delivery, b.Delivery)
	answerScripts().set(&c.Initiation, b.Initiation)
	answerScripts().set(&c.Issuing, b.Issuer)
	if b.Country != nil {
		c.Country = strings.ToUpper(strings.TrimSpace(*b.Country))
	}
	if b.Limits != nil {
		c.Limits = nil
		for _, l := range *b.Limits {
			c.Limits = append(c.Limits, l.parsed())
		}
	}
	if b.Address.Given {
		c.Address = b.Address.Value
	}
}

func set[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}
