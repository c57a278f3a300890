//go:build !race

package playground_test

const raceDetector = false
