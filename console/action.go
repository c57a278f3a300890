package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

// action is a change that a screen offers. Its button leads to a page that
// states the consequence, and the form on that page makes the change.
type action struct {
	staff.Action
	tone webui.Tone
	// allowed is the service's word on whether the action is possible now.
	allowed bool
	// consequence says what will happen, with the amount. advice says what to
	// check or do besides, and done is shown afterwards.
	consequence, advice, done string
	// particulars follow the screen's subject on the page that asks.
	particulars []webui.Fact
	fields      []webui.Field
	hidden      map[string]string
	// noteHint says what becomes of the note, if it is not kept for good in an event.
	noteHint string
	// override says why a safety check stands in the way, if one does.
	override string
	// choice is a panel whose form changes what the action is about, before it is confirmed.
	choice *webui.Panel
	// prepare completes the action, if that takes more reading.
	prepare func(*action) error
	run     func(onramp.Audit) error
}

func (a action) href(s screen) string {
	if strings.Contains(s.href, "?") {
		return s.href + "&do=" + a.Name
	}
	return s.href + "?do=" + a.Name
}

// act asks about the action that the request names or, for a POST, takes it.
func (v *visit) act(s screen, reread func(*visit) (screen, error)) error {
	i := slices.IndexFunc(s.actions, func(a action) bool { return a.Name == v.param("do") })
	if i < 0 {
		return webui.NoSuchPage()
	}
	a := s.actions[i]
	if !v.mayTake(a.Action) {
		return v.forbidden()
	}
	// The person agreed to what they saw. If the subject has changed since, even
	// back to the same status, they have to look again.
	if !a.allowed || v.posted() && v.param("seen") != s.version {
		v.tooLate(s, a)
		return nil
	}
	var err error
	if a.prepare != nil {
		err = a.prepare(&a)
	}
	if err != nil || !v.posted() {
		v.ask(s, a, err)
		return nil
	}
	err = a.run(onramp.Audit{Actor: v.caller.ID, Note: v.note(), Override: a.Override && v.param("override") != ""})
	if err == nil {
		webui.Announce(v.w, v.r, s.href, webui.Notice{Tone: webui.Good, Title: "Done.", Text: a.done})
		return nil
	}
	// Another request may have got in between the check above and the service's own.
	if errors.Is(err, onramp.ErrInvalidTransition) || errors.Is(err, onramp.ErrFrozen) {
		if now, err := reread(v); err == nil && now.version != s.version {
			v.tooLate(now, a)
			return nil
		}
	}
	if fault, ok := errors.AsType[*onramp.Error](err); ok && fault.Code == onramp.ErrOverrideRequired {
		a.override = fault.Message
	}
	v.ask(s, a, err)
	return nil
}

// tooLate answers a double click, a stale page, and the slower of two people.
func (v *visit) tooLate(s screen, a action) {
	since := s.history.Data
	if seen := slices.IndexFunc(since, func(e onramp.Event) bool { return e.ID == v.param("seen") }); seen >= 0 {
		since = since[:seen]
	}
	own := func(e onramp.Event) bool { return e.Name == a.Event && e.Actor == v.caller.ID }
	if v.posted() && slices.ContainsFunc(since, own) {
		webui.Announce(v.w, v.r, s.href, webui.Notice{Tone: webui.Good, Title: "Already done.", Text: a.done + " Sending the form again changed nothing."})
		return
	}
	text := fmt.Sprintf("“%s” has been done already, or is not possible now.", a.Label)
	if v.posted() && len(since) > 0 {
		// A person's action says more than what the worker made of it.
		change := since[max(0, slices.IndexFunc(since, func(e onramp.Event) bool { return e.Actor != "" }))]
		text = "This changed after you opened the page: " + describeEvent(change) + "."
	}
	s.status = http.StatusConflict
	s.Notices = slices.Insert(s.Notices, 0, webui.Notice{Tone: webui.Warning, Title: "Nothing was changed.", Text: text + " This page shows how things stand."})
	v.show(s)
}

// with adapts a service's method to an action's run.
func with[ID, T any](v *visit, method func(context.Context, ID, onramp.Audit) (T, error), id ID) func(onramp.Audit) error {
	return func(audit onramp.Audit) error {
		_, err := method(v.ctx, id, audit)
		return err
	}
}

// loggedNote is the noteHint of an action that [visit.logged] runs.
const loggedNote = "Optional. It is written to the server's log with your name. Keep customers' details out of it."

// logged runs an action that changes no resource, and so has no event to hold its
// actor and note. It writes them to the log instead.
func (v *visit) logged(subject string, run func() error) func(onramp.Audit) error {
	return func(audit onramp.Audit) error {
		if err := check.Operator(audit); err != nil {
			return err
		}
		if err := run(); err != nil {
			return err
		}
		cmp.Or(v.Logger, slog.Default()).InfoContext(v.ctx, "a member of staff acted in the console",
			"action", v.param("do"), "subject", subject, "actor", audit.Actor, "note", audit.Note)
		return nil
	}
}
