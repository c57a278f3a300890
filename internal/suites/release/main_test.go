package release

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
)

const (
	module = "github.com/onramp/onramp"
	root   = "../../.."
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

// command runs a program in dir, and returns its standard output.
func command(t *testing.T, dir string, env []string, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

func goList(t *testing.T, args ...string) []string {
	t.Helper()
	return lines(command(t, root, nil, "go", append([]string{"list"}, args...)...))
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// publicPackages returns the import paths that a host can use.
func publicPackages(t *testing.T) []string {
	t.Helper()
	return slices.DeleteFunc(goList(t, "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./..."), func(path string) bool {
		return strings.Contains(path, "/internal/")
	})
}

// short drops the module's path from an import path.
func short(path string) string {
	if path == module {
		return "onramp"
	}
	return strings.TrimPrefix(path, module+"/")
}
