package mixed

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/onramp/onramp/internal/suites/mixed/host"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

// releasedCommit is the previous release.
const releasedCommit = "af3d30bc1a53e7f934749f9ccb2d84a01c6b1b43"

// hostEnv makes the test binary run as today's host.
const hostEnv = "ONRAMP_MIXED_HOST"

const releasedMain = `package main

import (
	"os"

	"github.com/onramp/onramp/host"
)

func main() { os.Exit(host.Main()) }
`

var server pgtest.Shared

func TestMain(m *testing.M) {
	if os.Getenv(hostEnv) != "" {
		os.Exit(host.Main())
	}
	os.Exit(server.Run(m))
}

// buildRelease compiles package host against the previous release, and returns
// the program. With -trimpath the build cache ignores the temporary directory,
// so a later run only links.
func buildRelease(t *testing.T) string {
	t.Helper()
	git := testenv.Program(t, "git", "install it")
	archive, err := exec.CommandContext(t.Context(), git, "-C", "../../..", "archive", "--format=zip", "-0", releasedCommit).Output()
	if err != nil {
		testenv.Missing(t, fmt.Sprintf("commit %.7s", releasedCommit), "run the tests in a full clone of the repository")
	}
	source, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	must(t, err)
	dir := t.TempDir()
	must(t, os.CopyFS(dir, source))
	must(t, os.CopyFS(filepath.Join(dir, "host"), os.DirFS("host")))
	must(t, os.Mkdir(filepath.Join(dir, "cmd"), 0o700))
	must(t, os.WriteFile(filepath.Join(dir, "cmd", "main.go"), []byte(releasedMain), 0o600))

	program := filepath.Join(dir, "released.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", program, "./cmd")
	build.Dir, build.Env = dir, append(os.Environ(), "GOWORK=off")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building the previous release: %v\n%s", err, output)
	}
	return program
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
