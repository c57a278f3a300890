package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// ConfirmRequirements makes a CONFIRMATIONREQUIRED order ready, or returns
// [onramp.ErrRequirementsUnmet] with all that it still needs: a verified phone,
// a source of funds and, for a physical card, a shipping address.
func (s *Service) ConfirmRequirements(ctx context.Context, id string) (Order, error) {
	return s.command(ctx, "cardorder.ConfirmRequirements", id, ActionConfirmRequirements, func(u *write.Unit, r *record) error {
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
func (r *record) unverified(customer onramp.Customer) (u unmet) {
	u.need(onramp.RequirementPhone, customer.PhoneVerified)
	u.need(onramp.RequirementSourceOfFunds, customer.SourceOfFunds)
	u.need(onramp.RequirementShippingAddress, r.Virtual || r.Shipping != nil)
	return u
}

// unfit lists what keeps a ready order from having its card.
func (s *Service) unfit(r *record, customer onramp.Customer, pin EncryptedPIN) (u unmet) {
	u.need(onramp.RequirementKYC, customer.KYC == onramp.KYCApproved)
	u.need(onramp.RequirementRiskScore, customer.RiskScore == onramp.RiskGreen || customer.RiskScore == onramp.RiskOrange)
	u.need(onramp.RequirementPhone, customer.PhoneVerified)
	u.need(onramp.RequirementName, visible(customer.Name) != "")
	u.need(onramp.RequirementCountry, s.config.Terms.supports(customer.Country))
	u.need(onramp.RequirementAddress, kycAddress(customer) != nil)
	u.need(onramp.RequirementEmbossedName, r.EmbossedName != "")
	u.need(onramp.RequirementShippingAddress, r.Virtual || r.Shipping.inHomeCountry(customer))
	u.need(onramp.RequirementPIN, r.Virtual || s.config.AllowNoPIN || pin != EncryptedPIN{})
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
