package sandbox

import (
	"cmp"
	"context"
	"strings"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
)

// SetCoupon adds a coupon, or replaces the one with this code.
func (w *World) SetCoupon(ctx context.Context, code string, coupon cardorder.Coupon) error {
	if err := cmp.Or(check.Required("code", code), coupon.Validate()); err != nil {
		return err
	}
	return set(ctx, w, kindCoupon, ids.Hash(strings.ToUpper(strings.TrimSpace(code))), coupon)
}

func (p providers) Coupon(ctx context.Context, request cardorder.CouponRequest) (cardorder.Coupon, error) {
	if err := p.reach(ctx, ProviderCoupons); err != nil {
		return cardorder.Coupon{}, err
	}
	coupon, _, err := load[cardorder.Coupon](ctx, p.World, kindCoupon, ids.Hash(request.Code))
	return coupon, err
}
