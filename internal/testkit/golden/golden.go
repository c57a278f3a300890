// Package golden keeps generated text in step with the code that it describes.
// With ONRAMP_UPDATE set, a test rewrites the text instead of comparing it.
package golden

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Updating reports whether tests should rewrite what they generate.
func Updating() bool { return os.Getenv("ONRAMP_UPDATE") != "" }

// Diagram fails the test unless the page's first Mermaid block is the diagram.
func Diagram(t *testing.T, page, diagram string) {
	t.Helper()
	const opening, closing = "```mermaid\n", "```"
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	before, rest, opened := strings.Cut(string(text), opening)
	drawn, after, closed := strings.Cut(rest, closing)
	if !opened || !closed {
		t.Fatalf("%s has no Mermaid block", page)
	}
	if Updating() {
		if err := os.WriteFile(page, []byte(before+opening+diagram+closing+after), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(diagram, drawn); diff != "" {
		t.Errorf("the diagram in %s is stale; run this test with ONRAMP_UPDATE=1 (-table +page):\n%s", page, diff)
	}
}
