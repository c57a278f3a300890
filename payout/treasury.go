package payout

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// Treasury is one of the host's own addresses, for one asset.
type Treasury struct {
	// Asset needs a Code, a Network, its Decimals and a CheckAddress.
	Asset   pricing.Asset
	Address string
}

func (s *Service) checkTreasury(t Treasury) error {
	_, decimalsFault := t.Asset.BaseUnits(decimal.Zero)
	return cmp.Or(
		check.Required("Asset.Code", t.Asset.Code),
		check.Required("Asset.Network", t.Asset.Network),
		check.Under("Asset", decimalsFault),
		check.That(t.Asset.CheckAddress != nil, "Asset.CheckAddress", "is required"),
		checkAddress("Address", t.Asset, t.Address),
		s.checkDeliverer("Asset", t.Asset.Code, t.Asset.Network))
}

// checkAddress refuses an address at which an asset would be lost.
func checkAddress(param string, asset pricing.Asset, address string) error {
	if asset.CheckAddress == nil {
		return check.Invalid(param, "is an address, and %s cannot be sent to one", asset.Code)
	}
	if err := cmp.Or(asset.CheckAddress(address), eth.CheckRecipient(address)); err != nil {
		return check.Invalid(param, "%v", err)
	}
	return check.That(canonical(address) != canonical(asset.Contract), param, "is the token's own contract")
}

// Treasuries returns the addresses that [Service.SendToTreasury] sends to.
func (s *Service) Treasuries() []Treasury { return slices.Clone(s.treasury) }

// TreasuryParams describes a treasury payout.
type TreasuryParams struct {
	// IdempotencyKey is required, and is never forgotten: the payout's key at the deliverer
	// derives from the first person's. After a restore, make the first call with that key again.
	IdempotencyKey string
	// Payee, Asset and Network pick one of [Config.Treasury]. Each may be left out
	// if the others leave only one.
	Payee, Asset, Network string
	// Amount is in whole tokens, such as 2500.50.
	Amount decimal.Decimal
	// Audit must name an actor.
	Audit onramp.Audit
}

// SendToTreasury sends the host's own money to one of its addresses. It takes two
// people: the first call is [onramp.ErrApprovalRequired], and a call by another actor
// within a day, for the same address and amount, makes the payout.
func (s *Service) SendToTreasury(ctx context.Context, params TreasuryParams) (Payout, error) {
	const operation = "payout.SendToTreasury"
	if err := cmp.Or(check.Required("idempotencyKey", params.IdempotencyKey), check.Operator(params.Audit), check.Positive("amount", params.Amount)); err != nil {
		return Payout{}, err
	}
	key := deriveKey(ReasonTreasury, params.IdempotencyKey)
	return write.UpdateOrRefuse(ctx, s.core, operation, func(u *write.Unit) (Payout, error) {
		r, err := s.newTreasuryPayout(params)
		if err != nil {
			return Payout{}, err
		}
		if first, err := firstWithKey(u, key, r); err != nil || first.ID != "" {
			return first, err
		}
		if err := checkRoom(u, r.Payee); err != nil {
			return Payout{}, err
		}
		requested, err := write.SecondPerson(u, params.Audit, write.Proposal{
			Action: operation, Amount: r.Amount, Asset: r.Destination.Asset, Key: key,
			Terms: map[string]string{"asset": r.Destination.Asset, "chain": r.Destination.Network, "address": r.Payee},
		})
		if err != nil {
			return Payout{}, err
		}
		// The request's key is sent, since after a restore somebody else may agree to it.
		requested = cmp.Or(requested, key)
		if first, err := firstWithKey(u, requested, r); err != nil || first.ID != "" {
			return first, err
		}
		err = s.add(u, r, requested, params.Audit)
		u.Put(&keyClaim{key, r.ID})
		return r.view(), err
	})
}

func (s *Service) newTreasuryPayout(params TreasuryParams) (*record, error) {
	matches := slices.DeleteFunc(s.Treasuries(), func(t Treasury) bool {
		return canonical(cmp.Or(params.Payee, t.Address)) != canonical(t.Address) ||
			cmp.Or(check.Fold(params.Asset), t.Asset.Code) != t.Asset.Code ||
			cmp.Or(check.Fold(params.Network), t.Asset.Network) != t.Asset.Network
	})
	if err := cmp.Or(
		check.That(len(matches) > 0, "payee", "is not a treasury address for this asset and network"),
		check.That(len(matches) < 2, "payee", "must name one treasury address, together with asset and network"),
	); err != nil {
		return nil, err
	}
	asset, address := matches[0].Asset, matches[0].Address
	_, err := asset.BaseUnits(params.Amount)
	return &record{
		Reason: ReasonTreasury, Payee: address, Amount: onramp.Amount{Decimal: params.Amount},
		Destination: purchase.Destination{Asset: asset.Code, Network: asset.Network, Decimals: asset.Decimals, Address: address},
	}, err
}

// firstWithKey returns the payout that a repeated call has made already, if any.
func firstWithKey(u *write.Unit, key string, wanted *record) (Payout, error) {
	claim, err := write.Find[keyClaim](u, key)
	if claim == nil {
		return Payout{}, err
	}
	first, err := write.Follow[record](u, claim.PayoutID)
	if err != nil {
		return Payout{}, err
	}
	if first.Destination != wanted.Destination || !first.Amount.Equal(wanted.Amount.Decimal) {
		return Payout{}, check.Refuse(onramp.ErrIdempotencyKeyReused, "idempotencyKey", "was already used with other input")
	}
	u.Pin(claim)
	return first.view(), nil
}
