// Package transaction turns cash that a till has taken into crypto. A host gives it a
// [Deliverer], and usually a [Screener]:
//
//	transactions, err := transaction.New(core, transaction.Config{Deliverer: custodian, Screener: screener})
//
// A host creates no transaction: a paid cash-in or order template does. The core's
// worker screens each [Transaction], and then asks the deliverer to send the crypto
// under a key that never changes. While the outcome is unknown the worker keeps asking
// and never refunds, so a customer is not both paid and refunded.
//
// Operators end a review with [Service.Approve] or [Service.Reject], and record a
// refund with [Service.CompleteRefund]. Show a customer only [Transaction.CustomerView].
//
// [StateMachine] has the rules alone, and needs no store. Package deliverertest checks
// a host's deliverer against the contract.
package transaction
