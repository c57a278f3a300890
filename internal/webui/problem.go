package webui

import (
	"errors"
	"net/http"
	"regexp"
	"strings"

	"github.com/onramp/onramp"
)

// Problem is an error in words for a person: what went wrong, and what to do.
type Problem struct {
	Status      int
	Title, Text string
}

func (p Problem) Error() string { return p.Title }

// Notice returns the problem as a message on a page.
func (p Problem) Notice() Notice { return Notice{Tone: Danger, Title: p.Title + ".", Text: p.Text} }

// NoSuchPage is the problem of an address that leads nowhere.
func NoSuchPage() Problem {
	return Problem{http.StatusNotFound, "There is no such page", "Check the address, or go to the start."}
}

// Explain puts an error into words. The cause of an outage goes only to the log.
func (s *Site) Explain(r *http.Request, err error) Problem {
	if problem, ok := errors.AsType[Problem](err); ok {
		return problem
	}
	fault, ok := errors.AsType[*onramp.Error](err)
	if !ok || fault.Code == onramp.ErrUnavailable {
		s.log.ErrorContext(r.Context(), "a page failed", "site", s.name, "method", r.Method, "path", r.URL.EscapedPath(), "error", err)
		if r.Method == http.MethodPost {
			return Problem{http.StatusServiceUnavailable, "The database or a provider did not answer",
				"The change may or may not have been made. It is safe to submit this form again."}
		}
		return Problem{http.StatusServiceUnavailable, "The database or a provider did not answer",
			"Reload the page in a moment. The server's log has the cause."}
	}
	switch fault.Code {
	case onramp.ErrNotFound:
		return Problem{http.StatusNotFound, "Nothing was found", sentence(fault.Message) + " Check the id, or search for it."}
	case onramp.ErrInvalidArgument:
		return Problem{http.StatusBadRequest, "Check what you entered", sentence(strings.TrimSpace(fieldName(fault.Param) + " " + fault.Message))}
	}
	if cause, ok := errors.AsType[*onramp.TransitionError](err); ok && fault.Message == cause.Error() { // which is made of constants
		return Problem{http.StatusUnprocessableEntity, "That is not possible now", "Nothing was changed. Reload the page to see how things stand."}
	}
	text := sentence(fault.Message)
	for _, unmet := range fault.Unmet {
		text += " Still needed: " + strings.ToLower(Words(unmet)) + "."
	}
	if fault.Retryable() {
		return Problem{http.StatusConflict, "Not yet: " + strings.ToLower(Words(fault.Code)), text + " Try again in a moment."}
	}
	return Problem{http.StatusUnprocessableEntity, "Refused: " + strings.ToLower(Words(fault.Code)), text}
}

func sentence(text string) string { return Capital(strings.TrimSuffix(Plain(text), ".")) + "." }

// fieldName turns a path such as "Transfers[0].amount" into "the amount".
func fieldName(param string) string {
	name, _, _ := strings.Cut(param[strings.LastIndexByte(param, '.')+1:], "[")
	switch name {
	case "":
		return ""
	case "q":
		return "the search"
	case "from", "to":
		return "the date “" + name + "”"
	}
	return "the " + strings.ToLower(Words(name))
}

// constant matches a name such as "code_expired", but no id: those have digits,
// or are the host's own, such as "wlt_main".
var constant = regexp.MustCompile(`\b[a-z]+(_[a-z]+)+\b`)

// Plain spells out the constants in a service's message.
func Plain(message string) string {
	return constant.ReplaceAllStringFunc(message, func(name string) string {
		if strings.HasPrefix(name, "wlt_") || strings.HasPrefix(name, "cst_") {
			return name
		}
		return strings.ReplaceAll(name, "_", " ")
	})
}
