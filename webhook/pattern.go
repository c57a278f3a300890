package webhook

import (
	"path"
	"strings"

	"github.com/onramp/onramp"
)

// pattern is in the syntax of path.Match, with * as the only special character.
type pattern string

func newPattern(text string) pattern {
	// The documents of the flows that are modelled spell this one both ways.
	if rest, ok := strings.CutPrefix(text, "cashIn."); ok {
		text = string(onramp.ResourceCashIn) + "." + rest
	}
	return pattern(strings.NewReplacer(`\`, `\\`, `?`, `\?`, `[`, `\[`).Replace(text))
}

func (p pattern) matches(name onramp.EventName) bool {
	matched, _ := path.Match(string(p), string(name)) // it is escaped, and so well formed
	return matched
}
