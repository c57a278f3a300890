//go:build !race

package testenv

// Race is true under the race detector, which makes tests about ten times as slow.
const Race = false
