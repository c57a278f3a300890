// Package testenv decides what a test does without an outside program that it needs.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Missing skips the test, or fails it when CI is set, so that CI never passes
// by skipping. The hint says how to get what is missing.
func Missing(t testing.TB, what, hint string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing and CI is set: %s", what, hint)
	}
	t.Skipf("%s is missing: %s", what, hint)
}

// Program returns the path of a program on PATH, or ends the test as Missing does.
func Program(t testing.TB, name, hint string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name, hint)
	}
	return path
}
