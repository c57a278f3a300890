// Package onramp is the shared core of an embeddable library for three flows:
//
//   - [github.com/onramp/onramp/cashin]: cash deposited at a shop's till becomes crypto.
//   - [github.com/onramp/onramp/ordertemplate]: the same for an exact amount, with a
//     barcode and a limit on how many a customer has open.
//   - [github.com/onramp/onramp/cardorder]: a payment card is ordered and paid for on-chain.
//
// Each flow's package has its rules, which are pure functions, and a service that
// stores its resources by those rules.
//
// # The rules alone
//
// The rules need no store, clock or context. Every flow has a [StateMachine]:
//
//	next, err := cashin.StateMachine().Next(cashin.StatusPending, cashin.ActionPay) // completed
//
// Packages fees and pricing work out what a sum of cash buys, ordertemplate.Evict
// says which templates make room for a new one, and cardorder.CheckPayment says
// whether a chain transaction pays an order.
//
// # The services
//
// A host picks a store, makes one [Core], and builds the services that it needs on
// it. The two cash flows need transaction, which delivers the crypto, and retail,
// which answers the tills:
//
//	core, err := onramp.New(onramp.Config{Store: st, Customers: directory})
//	_, err = transaction.New(core, transaction.Config{Deliverer: custodian})
//	till, err := retail.New(core, retail.Config{Networks: networks, Pricer: pricer})
//	cashIns, err := cashin.New(core, cashin.Config{})
//	go core.Run(ctx)
//
// The host's own systems are providers: small interfaces such as [Customers] and
// transaction.Deliverer. A purchase then takes two calls, and the worker that
// [Core.Run] starts does the rest:
//
//	cashIn, err := cashIns.Create(ctx, order) // the customer gets a code
//	deposit, err := till.Deposit(ctx, cash)   // the till reports the cash
//
// The package's example is the whole program. Every other package is optional:
// webhooks, a hot wallet, a ledger, payouts, an HTTP API and a console.
//
// # Why nothing is lost or paid twice
//
// Every change is one atomic commit that includes its [Event]. A call that moves
// money is made only after its intent is committed, under a key that comes from the
// payment itself, and so stays the same on every retry and after a restored backup.
// An unknown outcome is asked about again, and never refunded. So any number of
// processes may share a store, and any of them may die at any moment.
//
// # Errors
//
// Every service returns an [Error], whose code works with [errors.Is]. After one
// that is [Error.Retryable], repeat the call with the same idempotency key. Cash
// that buys nothing is not an error: the shop has it, so it becomes a deposit that
// waits for a person.
//
// # What waits for a person
//
// [Core.Backlog] counts everything that does, in queues such as [QueueUnappliedCash],
// and each queue has an action that ends the wait. An action takes an [Audit], which
// says who and why. One that could pay twice needs [Audit.Override], and a very large
// one needs a second person: see [Approval]. Operators also have [Core.Pause],
// [Core.Search] and [Core.Erase].
//
// A customer must not learn of a compliance review, so show customers and support
// staff only the matching [View] of events and queues, and a resource's CustomerView.
//
// # Testing a host
//
// [github.com/onramp/onramp/sandbox] wires every service to simulated
// providers and a clock that a test can move. Packages storetest, deliverertest and
// issuertest each check one of the host's own implementations with one call.
package onramp
