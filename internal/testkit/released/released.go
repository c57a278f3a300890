// Package released builds programs against earlier releases, for the migration's tests.
package released

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/testenv"
)

// The commits of the releases, by the stored format that each introduced.
const (
	Format1 = "af3d30b"
	Format2 = "3ab37d4"
)

// Build lays files over a release's source at dir, runs the go command with args
// there, and returns the program. With -trimpath the build cache ignores the
// temporary directory, so a later run only links.
func Build(t *testing.T, commit, dir string, files fs.FS, args ...string) string {
	t.Helper()
	git, source := testenv.Program(t, "git", "install it"), t.TempDir()
	var archive []byte
	top, err := exec.CommandContext(t.Context(), git, "rev-parse", "--show-toplevel").Output()
	if err == nil {
		archive, err = exec.CommandContext(t.Context(), git, "-C", strings.TrimSpace(string(top)), "archive", "--format=zip", "-0", commit).Output()
	}
	if err != nil {
		testenv.Missing(t, "commit "+commit, "run the tests in a full clone of the repository")
	}
	release, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err == nil {
		err = os.CopyFS(source, release)
	}
	if err == nil {
		err = os.CopyFS(filepath.Join(source, dir), files)
	}
	if err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(source, commit+".exe")
	build := exec.CommandContext(t.Context(), "go", append(args, "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", program)...)
	build.Dir, build.Env = filepath.Join(source, dir), append(os.Environ(), "GOWORK=off")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building against %s: %v\n%s", commit, err, output)
	}
	return program
}
