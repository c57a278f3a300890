package cardorder_test

import (
	"fmt"
	"testing"

	"github.com/onramp/onramp/cardorder"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// A second confirmation ends the watch, which leaves the slow one nothing to write
// but the payment. Then an operator spends the payment elsewhere, and refunds it.
func TestASlowConfirmationDoesNotTakeARefundedPaymentFromItsOrder(t *testing.T) {
	t.Parallel()
	interrupt := func(first, second int64) (reached bool) {
		e := ft.New(t, ft.Memory(t))
		ctx, customer := t.Context(), e.Customer(otherWallet)
		ft.Must(0, e.World.SetCoupon(ctx, "TEN", cardorder.Coupon{Amount: ft.Dec("10")}))(t)
		dear := ft.Must(e.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: customer, Virtual: true}))(t)
		cheap := ft.Must(e.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: customer, Virtual: true, CouponCode: "TEN"}))(t)
		transfer := sandbox.Transfer{Token: dear.Payment.Token, From: sandbox.Payer, To: dear.Payment.Recipient, Amount: ft.Dec("25")}
		hash := ft.Must(e.World.Mine(ctx, sandbox.ChainTransaction{Transfers: []sandbox.Transfer{transfer}}))(t)
		ft.Must(e.CardOrders.AttachTransaction(ctx, dear.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
		confirm := func(e *ft.Env) { _, _ = e.CardOrders.ConfirmPayment(ctx, dear.ID) } // 25.00 is too little
		payment := func() cardorder.CardPayment {
			return ft.Must(e.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{TransactionHash: hash}))(t).Data[0]
		}
		spent := &ft.Interrupted{Store: e.Store, At: second, Do: func() {
			ft.Must(e.CardOrders.ApplyPayment(ctx, payment().ID, cardorder.ApplyPaymentParams{OrderID: cheap.ID, Audit: ft.Operator()}))(t)
			ft.Must(e.CardOrders.Refund(ctx, cheap.ID, ft.Operator()))(t)
		}}
		confirm(e.Instance((&ft.Interrupted{Store: spent, At: first, Do: func() { confirm(e) }}).Wire))
		if spent.Reached() {
			got := payment()
			ft.Equal(t, fmt.Sprint("steps ", first, second), []string{got.OrderID, string(got.Reason)}, []string{cheap.ID, "order_closed"})
		}
		return spent.Reached()
	}
	for first := int64(1); interrupt(first, first); first++ {
		for second := first + 1; interrupt(first, second); {
			second++
		}
	}
}
