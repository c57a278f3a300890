package cardorder

import (
	"strings"
	"unicode"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// visible returns pasted text as its author saw it: on one line, with single
// spaces, and without the invisible characters that web pages and chat apps add.
func visible(text string) string {
	if check.Text("", text) != nil {
		return text // for the caller's check to refuse
	}
	return strings.Join(strings.Fields(dropInvisible(text)), " ")
}

func dropInvisible(text string) string {
	return strings.Map(func(r rune) rune {
		if kernel.Invisible(r) {
			return -1
		}
		return r
	}, text)
}

// checkPrintable refuses what a shipping label cannot show: emoji and other
// pictures, and control characters.
func checkPrintable(param, text string) error {
	unprintable := func(r rune) bool {
		if strings.ContainsRune("°№℅", r) { // symbols that addresses use
			return false
		}
		const firstEmoji, lastEmoji = 0x1F000, 0x1FAFF // with room for those that Unicode has yet to add
		return unicode.In(r, unicode.So, unicode.Me, unicode.Co, unicode.Cc) || r >= firstEmoji && r <= lastEmoji
	}
	return check.That(!strings.ContainsFunc(text, unprintable), param, "must not have emoji or control characters")
}
