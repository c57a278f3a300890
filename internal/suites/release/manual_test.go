package release

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// files returns the text of the repository's files with this suffix, by path.
func files(t *testing.T, suffix string) map[string]string {
	texts, repository := map[string]string{}, os.DirFS(root)
	err := fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if !entry.IsDir() && strings.HasSuffix(name, suffix) {
			texts[name] = string(flowtest.Must(fs.ReadFile(repository, name))(t))
		}
		return nil
	})
	if err != nil || len(texts) == 0 {
		t.Fatalf("found no %s files: %v", suffix, err)
	}
	return texts
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }

func TestGoInTheManualIsAnExcerptOfCompiledCode(t *testing.T) {
	var source strings.Builder
	for _, text := range files(t, ".go") {
		source.WriteString(squeeze(text) + "\n")
	}
	for page, text := range files(t, ".md") {
		for _, block := range regexp.MustCompile("(?s)```go\\s(.*?)```").FindAllStringSubmatch(text, -1) {
			if !strings.Contains(source.String(), squeeze(block[1])) {
				t.Errorf("%s has Go that is in no source file:\n%s", page, block[1])
			}
		}
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages := files(t, ".md")
	for page, text := range pages {
		prose := regexp.MustCompile("(?s)```.*?```").ReplaceAllString(text, "")
		for _, link := range regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`).FindAllStringSubmatch(prose, -1) {
			target := page
			if link[1] != "" {
				target = path.Join(path.Dir(page), link[1])
			}
			if _, err := os.Stat(path.Join(root, target)); err != nil || link[2] != "" && !slices.Contains(anchors(pages[target]), link[2]) {
				t.Errorf("%s has a dead link: %s", page, link[0])
			}
		}
	}
}

func anchors(text string) (anchors []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*?)\r?$`).FindAllStringSubmatch(text, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestTheManualLeavesNothingOut(t *testing.T) {
	pages := files(t, ".md")
	mentions := func(page, text string) {
		if !strings.Contains(pages[page], text) {
			t.Errorf("%s does not mention %s", page, text)
		}
	}
	for page := range pages {
		if strings.HasPrefix(page, "docs/") {
			mentions("README.md", "("+page+")")
		}
	}
	for _, example := range flowtest.Must(os.ReadDir(root + "/examples"))(t) {
		if example.IsDir() {
			mentions("examples/README.md", "("+example.Name()+")")
		}
	}
	for _, code := range regexp.MustCompile(`ErrorCode = "(\w+)"`).FindAllStringSubmatch(files(t, ".go")["errors.go"], -1) {
		mentions("docs/errors.md", "| `"+code[1]+"` |")
	}
	for _, name := range onramp.EventNames() {
		_, happening, _ := strings.Cut(strings.Replace(string(name), "fiatToCrypto.", "", 1), ".")
		mentions("docs/events.md", happening)
	}
}

func TestEveryPackageHasACommentAndAnExample(t *testing.T) {
	for _, line := range goList(t, "-f", "{{if not .Doc}}{{.ImportPath}}{{end}}{{if not .GoFiles}} is only tests{{end}}", "./...") {
		if !strings.HasSuffix(line, " is only tests") {
			t.Errorf("%s has no package comment", line)
		}
	}
	withExample := map[string]bool{}
	for name, text := range files(t, "_test.go") {
		if strings.Contains(text, "\nfunc Example") && strings.Contains(text, "// Output:") {
			withExample[path.Join(module, path.Dir(name))] = true
		}
	}
	for _, pkg := range publicPackages(t) {
		if !withExample[pkg] {
			t.Errorf("%s has no Example with an output", pkg)
		}
	}
}
