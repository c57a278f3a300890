package cardorder

import (
	"cmp"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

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
