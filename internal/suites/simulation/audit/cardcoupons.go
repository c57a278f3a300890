package audit

import (
	"context"
	"errors"

	"github.com/onramp/onramp/cardorder"
)

// CheckCoupons checks the coupon caps alone, after a commit that could exceed one.
func (a *Auditor) CheckCoupons(ctx context.Context) error {
	orders, err := collect(a.host.CardOrders.All(ctx, cardorder.ListParams{}))
	r := review{rules: a.rules, invariant: "coupon cap"}
	r.couponCap(orders)
	return errors.Join(append(r.breaches, err)...)
}

func (r *review) couponCap(orders []cardorder.Order) {
	uses, used := map[string]int{}, map[[2]string]bool{}
	for _, o := range orders {
		if o.CouponCode == "" || o.Status == cardorder.StatusCancelled || o.Status == cardorder.StatusFailedTransaction {
			continue
		}
		use := [2]string{o.CouponCode, o.CustomerID}
		if uses[o.CouponCode]++; uses[o.CouponCode] > r.rules.CouponCap {
			r.breach("%s is on %d orders", o.CouponCode, uses[o.CouponCode])
		}
		if used[use] {
			r.breach("%s is on two orders of %s", o.CouponCode, o.CustomerID)
		}
		used[use] = true
	}
}
