//go:build race

package console_test

// The race detector makes these tests several times as slow, so the longest do less.
const raceDetector = true
