package purchase

import (
	"strings"
	"unicode"

	"github.com/onramp/onramp/internal/kernel"
)

// Visible returns pasted or scanned text without outer spaces, and without the
// characters that nobody can see, such as a zero-width space or a direction mark.
func Visible(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if kernel.Invisible(r) || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, text))
}
