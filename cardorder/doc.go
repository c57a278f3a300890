// Package cardorder sells a payment card for a token transfer on a chain.
//
//	order, err := orders.Create(ctx, cardorder.CreateParams{CustomerID: id, Virtual: true})
//	// The customer pays order.Payment from their wallet, which gives a hash.
//	order, err = orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash})
//	order, err = orders.ConfirmPayment(ctx, order.ID)
//	order, err = orders.CreateCard(ctx, order.ID, cardorder.CreateCardParams{})
//
// An order that a coupon has made free needs no hash, but is confirmed too. A
// customer with more to verify also needs [Service.ConfirmRequirements], and a
// physical card needs [Service.ActivateCard] once it has arrived.
//
// One hash pays one order, and one payment yields one card. All money that reaches
// the host's address is recorded as a [CardPayment], whether or not it pays an
// order, and an operator can return it with [Service.ReturnPayment].
//
// # The rules alone
//
// [StateMachine], [CheckPayment] and [UnmetRequirements] need no store, clock or
// context. The [Service] decides by the same rules.
package cardorder
