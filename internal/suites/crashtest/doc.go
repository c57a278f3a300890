// Package crashtest kills real processes, and fills real disks, under the load
// of the simulation's world, and holds what is left to the simulation's audit.
// It is all tests.
//
//	go test ./internal/suites/crashtest -kills 50 -v
package crashtest
