// Package payouts tests the hot wallet as a whole: in two processes against a real
// node behind a faulty proxy, and in a seeded simulation against a model chain.
// It also holds the wallet's benchmark.
//
//	go test ./internal/suites/payouts -run Simulation -seeds 2000
//	go test ./internal/suites/payouts -run Simulation -seed 17 -v
//	go test ./internal/suites/payouts -run '^$' -bench . -benchtime 1x
package payouts
