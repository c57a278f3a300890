package webhook

import (
	"path"
	"slices"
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

// inFirstRelease reports whether the event was there from the start. Never add to it.
func inFirstRelease(name onramp.EventName) bool {
	happenings := map[onramp.ResourceType]string{
		onramp.ResourceCashIn:        "created refreshed completed expired",
		onramp.ResourceTransaction:   "processing underReview reviewApproved delayed completed failed refundCompleted",
		onramp.ResourceOrderTemplate: "created updated consumed delayed completed rejected expired deleted",
		onramp.ResourceDeposit:       "authorized declined voided lapsed applied unapplied returned voidRefused",
		onramp.ResourceCardOrder:     "created updated transactionComplete confirmationRequired ready cardCreated cardActivated cancelled failed",
	}
	return slices.Contains(strings.Fields(happenings[name.ResourceType()]), strings.TrimPrefix(path.Ext(string(name)), "."))
}
