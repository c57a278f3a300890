package cardorder

import (
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// UnmetRequirements returns all that keeps a paid order from having its card, or
// nil. Of the terms, only Countries count, and of the order only Virtual,
// EmbossedName and ShippingAddress. The PIN may be empty.
//
// Never show a customer [onramp.RequirementRiskScore].
func UnmetRequirements(terms Terms, order Order, customer onramp.Customer, pin EncryptedPIN) []onramp.Requirement {
	var u unmet
	u.need(onramp.RequirementKYC, customer.KYC == onramp.KYCApproved)
	u.need(onramp.RequirementRiskScore, customer.RiskScore == onramp.RiskGreen || customer.RiskScore == onramp.RiskOrange)
	u.need(onramp.RequirementPhone, customer.PhoneVerified)
	u.need(onramp.RequirementName, visible(customer.Name) != "")
	u.need(onramp.RequirementCountry, terms.supports(customer.Country))
	u.need(onramp.RequirementAddress, kycAddress(customer) != nil)
	u.need(onramp.RequirementEmbossedName, order.EmbossedName != "")
	u.need(onramp.RequirementShippingAddress, order.Virtual || (*storedAddress)(order.ShippingAddress).inHomeCountry(customer))
	u.need(onramp.RequirementPIN, order.Virtual || pin != EncryptedPIN{})
	return u
}

// checkRequirements is [UnmetRequirements] under the service's settings.
func (s *Service) checkRequirements(r *orderRecord, customer onramp.Customer, pin EncryptedPIN) error {
	waived := func(requirement onramp.Requirement) bool {
		return s.config.AllowNoPIN && requirement == onramp.RequirementPIN
	}
	return unmet(slices.DeleteFunc(UnmetRequirements(s.config.Terms, r.view(), customer, pin), waived)).err()
}

// ConfirmRequirements makes a CONFIRMATIONREQUIRED order ready, or returns
// [onramp.ErrRequirementsUnmet] with all that it still needs: a verified phone,
// a source of funds and, for a physical card, a shipping address.
func (s *Service) ConfirmRequirements(ctx context.Context, id string) (Order, error) {
	return s.orders.Do(ctx, "cardorder.ConfirmRequirements", id, ActionConfirmRequirements, func(u *write.Unit, r *orderRecord) error {
		customer, err := customerOf(u, r)
		if err != nil {
			return err
		}
		r.fillFrom(customer)
		if err := r.unverified(customer).err(); err != nil {
			return err
		}
		return s.move(u, r, ActionConfirmRequirements, onramp.EventCardOrderReady, onramp.Audit{})
	})
}

// unverified lists what keeps a paid order from being ready.
func (r *orderRecord) unverified(customer onramp.Customer) (u unmet) {
	u.need(onramp.RequirementPhone, customer.PhoneVerified)
	u.need(onramp.RequirementSourceOfFunds, customer.SourceOfFunds)
	u.need(onramp.RequirementShippingAddress, r.Virtual || r.Shipping != nil)
	return u
}

type unmet []onramp.Requirement

func (u *unmet) need(requirement onramp.Requirement, met bool) {
	if !met {
		*u = append(*u, requirement)
	}
}

func (u unmet) err() error {
	if len(u) == 0 {
		return nil
	}
	return &onramp.Error{Code: onramp.ErrRequirementsUnmet, Message: "the order does not meet every requirement", Unmet: u}
}
