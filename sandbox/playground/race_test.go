//go:build race

package playground_test

// The race detector makes these tests several times as slow, so the longest do less.
const raceDetector = true
