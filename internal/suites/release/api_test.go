package release

import (
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/golden"
)

const listing = root + "/api.txt"

// TestTheAPIOnlyGrows compares the code with the checked-in listing. Updating
// adds new entries, and never removes one.
func TestTheAPIOnlyGrows(t *testing.T) {
	released := lines(string(flowtest.Must(os.ReadFile(listing))(t)))
	current := slices.Concat(goAPI(t), routes(t), serverFlags(t))
	for _, entry := range missing(released, current) {
		t.Errorf("removed or changed, which breaks programs written against a release: %s", entry)
	}
	added := missing(current, released)
	if golden.Updating() {
		text := strings.Join(slices.Sorted(slices.Values(append(released, added...))), "\n") + "\n"
		if err := os.WriteFile(listing, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, entry := range added {
		t.Errorf("not in api.txt; if it is meant to last, run this test with ONRAMP_UPDATE=1: %s", entry)
	}
	for _, entry := range current {
		if strings.Contains(entry, "internal/") {
			t.Errorf("exposes an internal type: %s", entry)
		}
	}
}

func missing(entries, from []string) []string {
	return slices.DeleteFunc(slices.Clone(entries), func(entry string) bool { return slices.Contains(from, entry) })
}

func goAPI(t *testing.T) (entries []string) {
	packages, exports := publicPackages(t), map[string]string{}
	for _, line := range goList(t, append([]string{"-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, packages...)...) {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range packages {
		entries = append(entries, describe(flowtest.Must(compiled.Import(path))(t))...)
	}
	return entries
}

func routes(t *testing.T) (entries []string) {
	var spec struct {
		Paths map[string]map[string]json.RawMessage
	}
	if err := json.Unmarshal(flowtest.Must(os.ReadFile(root+"/httpapi/openapi.json"))(t), &spec); err != nil {
		t.Fatal(err)
	}
	for path, item := range spec.Paths {
		for _, method := range []string{"get", "post", "put", "patch", "delete"} {
			if item[method] != nil {
				entries = append(entries, fmt.Sprintf("route: %s %s", strings.ToUpper(method), path))
			}
		}
	}
	return entries
}

func serverFlags(t *testing.T) (entries []string) {
	cmd := exec.CommandContext(t.Context(), "go", "run", "./examples/server", "-h")
	cmd.Dir = root
	usage := flowtest.Must(cmd.CombinedOutput())(t)
	for _, flag := range regexp.MustCompile(`(?m)^  (-[\w-]+)`).FindAllSubmatch(usage, -1) {
		entries = append(entries, "server flag: "+string(flag[1]))
	}
	return entries
}

func TestTheListingTellsABreakFromGrowth(t *testing.T) {
	const before = `package p
		type Provider interface{ Do(id string) error }
		type Params struct{ ID string "json:\"id\"" }
		type Service struct{}
		func (*Service) Get(id string) {}
		const Open = "open"`
	for _, tt := range []struct {
		name, old, new string
		breaks         bool
	}{
		{"a new field", `type Params struct{`, `type Params struct{ Note string;`, false},
		{"a new method", `const Open`, `func (*Service) List() {}; const Open`, false},
		{"a renamed parameter", `Get(id string)`, `Get(key string)`, false},
		{"a new method on an interface", `interface{`, `interface{ Undo();`, true},
		{"a new parameter", `Get(id string)`, `Get(id string, n int)`, true},
		{"a removed method", `Get(`, `get(`, true},
		{"another JSON name", `\"id\"`, `\"key\"`, true},
		{"another constant", `"open"`, `"OPEN"`, true},
		{"a struct that == no longer takes", `type Params struct{`, `type Params struct{ Tags []string;`, true},
	} {
		broken := missing(describe(compile(t, before)), describe(compile(t, strings.Replace(before, tt.old, tt.new, 1))))
		if diff := cmp.Diff(tt.breaks, len(broken) > 0); diff != "" {
			t.Errorf("%s loses %q: %s", tt.name, broken, diff)
		}
	}
}
