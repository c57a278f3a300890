package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

const paramCoupon = "couponCode"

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

// AttachCouponParams names a coupon.
type AttachCouponParams struct {
	// Code ignores case and outer spaces.
	Code string
}

// AttachCoupon applies a coupon to an unpaid order, in place of any other. A
// customer can use a coupon on one order only.
func (s *Service) AttachCoupon(ctx context.Context, id string, params AttachCouponParams) (Order, error) {
	if err := check.Required(paramCoupon, params.Code); err != nil {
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

func couponCode(text string) string { return strings.ToUpper(strings.TrimSpace(text)) }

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

func invalidCoupon(why string) error { return check.Refuse(onramp.ErrCouponInvalid, paramCoupon, why) }
