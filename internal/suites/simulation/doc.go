// Package simulation runs several instances of the library on one store, under
// faults, in an order that a seed decides. It is all tests.
//
// Package world supplies the customers, tills, operators and providers, and
// package audit the invariants. This one is the stage: a scheduler that lets one
// call through at a time, and the faults that it deals out.
//
//	go test ./internal/suites/simulation -run Seeds -first 1000 -seeds 5000
//	go test ./internal/suites/simulation -run Seeds -seed 1234 -v
package simulation
