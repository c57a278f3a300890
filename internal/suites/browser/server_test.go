package browser

import (
	"bufio"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../../.."

// serve builds and starts the sandbox server, and returns its address and the
// sign-in link that it prints.
func serve(t *testing.T, flags []string) (address, signInLink string) {
	t.Helper()
	program := filepath.Join(t.TempDir(), "server")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-C", root, "-o", program, "./examples/server").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	server := exec.CommandContext(t.Context(), program, append(flags, "-addr", "127.0.0.1:0", "-store", "memory")...)
	server.Stderr = t.Output()
	out, err := server.StdoutPipe()
	check(t, err)
	check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the end of the test has killed it

	link := regexp.MustCompile(`http://\S+/sign-in\S+`)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if signInLink = link.FindString(lines.Text()); signInLink != "" {
			address, _, _ = strings.Cut(signInLink, "/playground/")
			return address, signInLink
		}
	}
	t.Fatal("the server ended without printing a sign-in link")
	return "", ""
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
