package cardorder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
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
	Currency   onramp.Currency
}

// Coupon is a discount, which never exceeds the price. It has an Amount or a
// Rate, not both.
type Coupon struct {
	// Amount is in the order's currency, in whole units of its smallest coin.
	Amount decimal.Decimal
	// Rate is a share of the price from 0 to 1, rounded half up to that coin.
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
	if err := cmp.Or(check.NotNegative("amount", c.Amount), check.NotNegative("rate", c.Rate)); err != nil {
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
		if err := cmp.Or(coupon.Validate(), check.SumIn("amount", coupon.Amount, request.Currency)); err != nil {
			return coupon, fmt.Errorf("malformed coupon: %w", err)
		}
		return coupon, nil
	})
}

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
	return s.orders.Do(ctx, "cardorder.AttachCoupon", id, ActionAttachCoupon, func(u *write.Unit, r *orderRecord) error {
		if r.Coupon == code {
			return nil
		}
		wasFree := r.amountDue().IsZero()
		if err := giveBackCoupon(u, r); err != nil {
			return err
		}
		if err := s.redeem(u, r, code); err != nil {
			return err
		}
		if wasFree {
			customer, err := customerOf(u, r)
			if err := cmp.Or(err, r.checkPayable(customer)); err != nil {
				return err
			}
		}
		return s.move(u, r, ActionAttachCoupon, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

func couponCode(text string) string { return strings.ToUpper(strings.TrimSpace(dropInvisible(text))) }

func (s *Service) openingCoupon(u *write.Unit, r *orderRecord, given, referral string) error {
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
func (s *Service) redeem(u *write.Unit, r *orderRecord, code string) error {
	coupon, err := s.lookUpCoupon(u, CouponRequest{Code: code, CustomerID: r.CustomerID, Virtual: r.Virtual, Currency: r.Terms.Currency})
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
	r.Coupon, r.Discount.Decimal = code, decimal.Min(price, coupon.Amount.Add(price.Mul(coupon.Rate).Round(r.Terms.Currency.Decimals())))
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

func countUse(u *write.Unit, r *orderRecord, code string, maxUses int) error {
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
func giveBackCoupon(u *write.Unit, r *orderRecord) error {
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
