package sandboxhttp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/sandbox"
)

// scripts are a provider's behaviors, by the words that a client uses for them.
type scripts map[string]sandbox.Behavior

func deliveryScripts() scripts {
	return scripts{"ok": sandbox.Succeed, "revert": sandbox.Refuse, "timeout": sandbox.TimeOut, "pending": sandbox.StayPending}
}

func answerScripts() scripts {
	return scripts{"ok": sandbox.Succeed, "reject": sandbox.Refuse, "timeout": sandbox.TimeOut}
}

func (s scripts) check(param string, word *string) error {
	return check.That(word == nil || s[*word] != "", param, fmt.Sprintf("must be one of %q", slices.Sorted(maps.Keys(s))))
}

func (s scripts) set(field *sandbox.Behavior, word *string) {
	if word != nil {
		*field = s[*word]
	}
}

func (s scripts) word(behavior sandbox.Behavior) *string {
	for word := range s {
		if s[word] == behavior {
			return &word
		}
	}
	return nil
}
