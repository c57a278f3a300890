// Package onramp is the shared core of an embeddable library for three flows:
//
//   - [github.com/onramp/onramp/cashin]: cash deposited at a retail till becomes crypto.
//   - [github.com/onramp/onramp/ordertemplate]: the same for an exact amount, with a
//     barcode and a limit on how many a customer has open.
//   - [github.com/onramp/onramp/cardorder]: a payment card is ordered and paid for on-chain.
//
// A host picks a store, makes one [Core], builds the services that it needs on
// it, and keeps [Core.Run] going. The two cash flows need transaction.New and then
// retail.New first. Every other package is optional: webhooks, a hot wallet, a
// ledger, an HTTP API, a console and more.
//
// This package also holds what all the flows share: [Error], [Event], [Amount],
// [Customer], [Destination] and [Paging]. The operator's tools that span the flows
// are methods of the core: [Core.Backlog], [Core.Pause], [Core.Search] and [Core.Erase].
//
// Every change is one atomic commit that includes its event. A call that moves
// money is made only after its intent is committed, under a key that stays the
// same on every retry. So any number of instances may share a store, and any of
// them may die at any moment.
//
// To try the flows, or to test a host, start with
// [github.com/onramp/onramp/sandbox], which simulates every provider.
package onramp
