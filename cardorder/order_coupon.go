package cardorder

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const paramCoupon = "couponCode"

// AttachCouponParams names a coupon.
type AttachCouponParams struct {
	// Code ignores case and outer spaces.
	Code string
}

// AttachCoupon applies a coupon to an unpaid order, in place of any other. A
// customer can use a coupon on one order only.
func (s *Service) AttachCoupon(ctx context.Context, id string, params AttachCouponParams) (Order, error) {
	if err := check.Required(paramCoupon, visible(params.Code)); err != nil {
		return Order{}, err
	}
	code := couponCode(params.Code)
	return s.command(ctx, "cardorder.AttachCoupon", id, ActionAttachCoupon, func(u *write.Unit, r *record) error {
		if r.Coupon == code {
			return nil
		}
		if err := giveBackCoupon(u, r); err != nil {
			return err
		}
		if err := s.redeem(u, r, code); err != nil {
			return err
		}
		return s.move(u, r, ActionAttachCoupon, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

func couponCode(text string) string { return strings.ToUpper(strings.TrimSpace(dropInvisible(text))) }

func (s *Service) openingCoupon(u *write.Unit, r *record, given, referral string) error {
	if given != "" {
		return s.redeem(u, r, given)
	}
	if check.Required("", visible(referral)) != nil {
		return nil //nolint:nilerr // no referral, or none that could be a code
	}
	if err := s.redeem(u, r, couponCode(referral)); !errors.Is(err, onramp.ErrCouponInvalid) {
		return err
	}
	return nil
}

// redeem puts a coupon on an order. If it refuses, it has changed nothing.
func (s *Service) redeem(u *write.Unit, r *record, code string) error {
	coupon, err := s.lookUpCoupon(u, CouponRequest{Code: code, CustomerID: r.CustomerID, Virtual: r.Virtual})
	switch {
	case err != nil:
		return err
	case coupon == nil:
		return invalidCoupon("is not a known coupon")
	case u.Now.Before(coupon.ValidFrom):
		return invalidCoupon("is not valid yet")
	case !coupon.ExpiresAt.IsZero() && !u.Now.Before(coupon.ExpiresAt):
		return invalidCoupon("has expired")
	}
	if err := countUse(u, r, code, coupon.MaxUses); err != nil {
		return err
	}
	price := r.Terms.Price.Decimal
	r.Coupon, r.Discount.Decimal = code, decimal.Min(price, coupon.Amount.Add(price.Mul(coupon.Rate).Round(2)))
	return nil
}

func invalidCoupon(why string) error { return check.Refuse(onramp.ErrCouponInvalid, paramCoupon, why) }

// couponUses guards a coupon's cap. Every use rewrites it, so two at once
// cannot both be the last. It counts without a cap too, as one may be set later.
type couponUses struct {
	ID   string `json:"id"`
	Code string `json:"code"`
	Uses int    `json:"uses"`
}

func (g *couponUses) Place() kernel.Place { return kernel.Place{Kind: kernel.KindCouponUses, ID: g.ID} }

// redemption claims a coupon for one order of one customer.
type redemption struct {
	ID      string `json:"id"`
	OrderID string `json:"orderId"`
}

func (c *redemption) Place() kernel.Place { return kernel.Place{Kind: kernel.KindRedemption, ID: c.ID} }

func countUse(u *write.Unit, r *record, code string, maxUses int) error {
	guard, err := write.Find[couponUses](u, ids.Hash(code))
	if err != nil {
		return err
	}
	guard = cmp.Or(guard, &couponUses{ID: ids.Hash(code), Code: code})
	claim := &redemption{ID: ids.Hash(code, r.CustomerID), OrderID: r.ID}
	switch earlier, err := write.Find[redemption](u, claim.ID); {
	case err != nil:
		return err
	case earlier != nil:
		return invalidCoupon("is already on another order of this customer")
	case maxUses > 0 && guard.Uses >= maxUses:
		return invalidCoupon("has been used up")
	}
	guard.Uses++
	u.Put(guard)
	u.Put(claim)
	return nil
}

// giveBackCoupon frees the use that an order holds, if it holds one. The order
// goes on showing the code.
func giveBackCoupon(u *write.Unit, r *record) error {
	if r.Coupon == "" {
		return nil
	}
	guard, err := write.Follow[couponUses](u, ids.Hash(r.Coupon))
	if err != nil {
		return err
	}
	claim, err := write.Find[redemption](u, ids.Hash(r.Coupon, r.CustomerID))
	if claim == nil || claim.OrderID != r.ID {
		return err
	}
	guard.Uses--
	u.Put(guard)
	u.Delete(claim)
	return nil
}
