package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/onramp/onramp"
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
	// particulars and table follow the screen's subject on the page that asks.
	particulars []webui.Fact
	table       *webui.Table
	fields      []webui.Field
	hidden      map[string]string
	// noteHint says what becomes of the note, if it is not kept for good in an event.
	noteHint string
	// override says why a safety check stands in the way, if one does.
	override string
	// choices are the fields that the consequence depends on. After a change to one,
	// the person sees the new consequence before they can confirm. preview is the
	// button that asks for it.
	choices []webui.Field
	preview string
	// queue is where the next item of this kind of work waits.
	queue onramp.Queue
	// prepare completes the action, if that takes more reading.
	prepare func(*action) error
	run     func(onramp.Audit) error
	// outcome, if set, replaces the notice that says "Done." It is called after run.
	outcome func() webui.Notice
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
	stale := v.posted() && v.param("seen") != s.version
	if !a.allowed || stale && v.didAlready(s, a) {
		if a.prepare != nil { // only that would say which of its outcomes came about
			a.done = ""
		}
		v.tooLate(s, a)
		return nil
	}
	v.confirm(s, a, stale, reread)
	return nil
}

// confirm takes an action if the form agrees to what would happen now, and otherwise asks.
func (v *visit) confirm(s screen, a action, stale bool, reread func(*visit) (screen, error)) {
	var err error
	if a.prepare != nil {
		err = a.prepare(&a)
	}
	switch {
	case err != nil || !v.posted():
	case v.param("preview") != "":
		v.r.PostForm.Del("override") // it was given for another choice
	case stale:
		err = v.askAgain(v.whatChanged(s, a) + " Check it, and confirm again.")
	case a.run == nil || slices.ContainsFunc(a.choices, func(f webui.Field) bool { return v.param(f.Name) != v.param(shown+f.Name) }):
		err = v.askAgain("This is what would happen with what you entered. Check it, and confirm.")
	default:
		v.take(s, a, reread)
		return
	}
	v.ask(s, a, err)
}

// take runs an action that has been confirmed.
func (v *visit) take(s screen, a action, reread func(*visit) (screen, error)) {
	err := a.run(onramp.Audit{Actor: v.caller.ID, Note: v.note(), Override: a.Override && v.param("override") != ""})
	fault, _ := errors.AsType[*onramp.Error](err)
	switch fault = cmp.Or(fault, new(onramp.Error)); {
	case err == nil:
		notice := webui.Notice{Tone: webui.Good, Title: "Done.", Text: a.done, Link: v.nextIn(a.queue, s.href)}
		if a.outcome != nil {
			notice = a.outcome()
		}
		webui.Announce(v.w, v.r, s.href, notice)
		return
	case fault.Code == onramp.ErrApprovalRequired:
		webui.Announce(v.w, v.r, s.href, webui.Notice{
			Tone: webui.Warning, Title: "This takes a second person.", Link: queueLink(onramp.QueueApprovals),
			Text: "Your request is recorded, and no money has moved. A colleague can carry it out within a day.",
		})
		return
	case fault.Code == onramp.ErrInvalidTransition || fault.Code == onramp.ErrFrozen:
		// Another request may have got in between the check of the version and the service's own.
		if now, err := reread(v); err == nil && now.version != s.version {
			v.tooLate(now, a)
			return
		}
	case fault.Code == onramp.ErrTermsChanged:
		err = v.askAgain("The terms changed after you opened the page: " + fault.Message + ". Check them, and confirm again.")
	case fault.Code == onramp.ErrOverrideRequired:
		a.override = fault.Message
	}
	v.ask(s, a, err)
}

// askAgain is the problem of a form that was confirmed on other facts than today's.
// What was typed stays, but an override has to be given anew.
func (v *visit) askAgain(text string) error {
	v.r.PostForm.Del("override")
	return webui.Problem{Status: http.StatusConflict, Title: "Nothing was changed", Text: text}
}

// sinceSeen returns the events that came after the form was drawn, newest first.
func (v *visit) sinceSeen(s screen) []onramp.Event {
	if seen := slices.IndexFunc(s.history.Data, func(e onramp.Event) bool { return e.ID == v.param("seen") }); seen >= 0 {
		return s.history.Data[:seen]
	}
	return s.history.Data
}

// didAlready reports whether a form repeats what has been done since it was drawn.
// An action with no event changes nothing but its screen's version.
func (v *visit) didAlready(s screen, a action) bool {
	own := func(e onramp.Event) bool { return e.Name == a.Event && e.Actor == v.caller.ID }
	return v.posted() && (a.Event == "" && len(s.history.Data) == 0 || slices.ContainsFunc(v.sinceSeen(s), own))
}

func (v *visit) whatChanged(s screen, a action) string {
	since := v.sinceSeen(s)
	if !v.posted() || len(since) == 0 {
		return fmt.Sprintf("“%s” has been done already, or is not possible now.", a.Label)
	}
	// A person's action says more than what the worker made of it.
	change := since[max(0, slices.IndexFunc(since, func(e onramp.Event) bool { return e.Actor != "" }))]
	return "This changed after you opened the page: " + describeEvent(change) + "."
}

// tooLate answers a double click, a stale page, and the slower of two people.
func (v *visit) tooLate(s screen, a action) {
	if v.didAlready(s, a) {
		webui.Announce(v.w, v.r, s.href, webui.Notice{
			Tone: webui.Good, Title: "Already done.", Text: strings.TrimSpace(a.done + " Sending the form again changed nothing."), Link: v.nextIn(a.queue, s.href),
		})
		return
	}
	s.status = http.StatusConflict
	s.Notices = slices.Insert(s.Notices, 0, webui.Notice{
		Tone: webui.Warning, Title: "Nothing was changed.", Text: v.whatChanged(s, a) + " This page shows how things stand.", Link: v.nextIn(a.queue, s.href),
	})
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
const loggedNote = "It is written to the server's log with your name. Keep customers' details out of it."

// logged is the run of an action that has no event.
func (v *visit) logged(subject string, run func() error) func(onramp.Audit) error {
	return func(audit onramp.Audit) error {
		return staff.Logged(v.ctx, v.Logger, v.param("do"), subject, audit, run)
	}
}
