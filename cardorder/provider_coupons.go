package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Coupons looks up the host's coupons. The library counts their uses.
type Coupons interface {
	// Coupon returns [onramp.ErrNotFound] if the code is unknown, or not for this
	// customer or card. It changes nothing, and may be called again after an error.
	Coupon(ctx context.Context, request CouponRequest) (Coupon, error)
}

// CouponRequest asks about a coupon for one order.
type CouponRequest struct {
	// Code is in upper case, without outer spaces.
	Code       string
	CustomerID string
	Virtual    bool
}

// Coupon is a discount, which never exceeds the price. It has an Amount or a
// Rate, not both.
type Coupon struct {
	// Amount is in euros, with at most two places.
	Amount decimal.Decimal
	// Rate is a share of the price from 0 to 1, rounded half up to the cent.
	Rate decimal.Decimal
	// ValidFrom is the first instant of validity, and ExpiresAt the first after
	// it. Each is optional, and counts when the coupon is attached.
	ValidFrom time.Time
	ExpiresAt time.Time
	// MaxUses caps the orders that hold the coupon. Zero is no cap.
	MaxUses int
}

// Validate lets a host check a coupon before it offers it. The library treats a
// malformed one as a failure of [Coupons].
func (c Coupon) Validate() error {
	if err := cmp.Or(check.Cents("amount", c.Amount), check.NotNegative("rate", c.Rate)); err != nil {
		return err
	}
	return cmp.Or(
		check.That(c.Rate.LessThanOrEqual(decimal.NewFromInt(1)), "rate", "must be at most 1"),
		check.That(c.Amount.IsZero() || c.Rate.IsZero(), "rate", "must not be set beside amount"),
		check.That(c.MaxUses >= 0, "maxUses", "must not be negative"))
}

func (s *Service) lookUpCoupon(u *write.Unit, request CouponRequest) (*Coupon, error) {
	if s.config.Coupons == nil {
		return nil, nil
	}
	return write.LookUp(u, "Coupons.Coupon", request.Code, func(ctx context.Context) (Coupon, error) {
		coupon, err := s.config.Coupons.Coupon(ctx, request)
		if err != nil {
			return coupon, err
		}
		if err := coupon.Validate(); err != nil {
			return coupon, fmt.Errorf("malformed coupon: %w", err)
		}
		return coupon, nil
	})
}
