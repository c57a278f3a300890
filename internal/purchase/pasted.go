package purchase

import (
	"strings"
	"unicode"
)

// Visible returns pasted or scanned text without outer spaces, and without the
// characters that nobody can see, such as a zero-width space or a direction mark.
func Visible(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r >= ' ' && r <= '~' || unicode.IsSpace(r) ||
			!unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			return r
		}
		return -1
	}, text))
}
