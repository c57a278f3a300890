// Package retail takes the messages of a retail network's tills, whichever flow a
// code belongs to. A host's adapter for the network passes each message on:
//
//	deposit, err := till.Deposit(ctx, retail.DepositParams{
//		Network: "greendot", Reference: "gd-1", Code: "483 291 057", Amount: decimal.NewFromInt(200),
//	})
//
// A network may ask first ([Service.Authorize]), take that back ([Service.Void]),
// and report cash taken ([Service.Deposit]). Its messages may be repeated, late or
// out of order. Together they build one [Deposit] for each payment reference.
//
// Cash that cannot buy crypto is not an error. The deposit is unapplied, with a
// [Reason], until an operator calls [Service.Apply] or [Service.Return].
package retail
