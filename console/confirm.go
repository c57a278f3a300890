package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
)

// shown starts the name of the hidden field that holds a choice as it was previewed.
const shown = "shown-"

// ask shows an action's consequence and its form, under the error of an attempt
// if there was one, and under the subject's own warnings.
func (v *visit) ask(s screen, a action, err error) {
	page := webui.Page{Title: a.Label, Parent: webui.Link{Label: s.Title, Href: s.href}, Section: cmp.Or(s.Section, s.Parent.Href), Layout: webui.Narrow}
	status := http.StatusOK
	if err != nil {
		problem := v.site.Explain(v.r, err)
		status, page.Notices = problem.Status, []webui.Notice{problem.Notice()}
	}
	page.Notices = append(page.Notices, s.Notices...)
	question := webui.Panel{Statement: a.consequence, Facts: slices.Concat(s.subject, a.particulars), Table: a.table}
	if a.consequence != "" || len(a.choices) > 0 {
		question.Forms = []webui.Form{v.confirmation(s, a)}
	}
	page.Lead, page.Main = a.advice, []webui.Panel{question}
	v.site.Write(v.w, v.r, status, v.frame(), page)
}

// confirmation is one form, so that nothing that is typed on the page can be left behind.
func (v *visit) confirmation(s screen, a action) webui.Form {
	form := webui.Form{
		Action: s.href, Post: true, Hidden: url.Values{"do": {a.Name}, "seen": {s.version}}, Fields: slices.Concat(a.choices, a.fields),
		Cancel: webui.Link{Label: "Go back", Href: s.href},
	}
	for name, value := range a.hidden {
		form.Hidden.Set(name, value)
	}
	note := noteField()
	if a.noteHint != "" {
		note.Hint = noteLimit() + a.noteHint
	}
	form.Fields = append(form.Fields, note)
	if a.Override && a.override != "" {
		form.Fields = append(form.Fields, webui.Field{
			Kind: webui.Checkbox, Name: "override", Required: true,
			Label: "I have checked, and I override this safety check", Hint: webui.Capital(webui.Plain(a.override)),
		})
	}
	form.Fill(v.r.PostForm)
	if len(a.choices) > 0 { // the first button is the one that Enter presses
		form.Buttons = []webui.Button{{Label: a.preview, Name: "preview", Value: "yes", Unchecked: true}}
	}
	if a.consequence == "" {
		return form
	}
	for _, choice := range form.Fields[:len(a.choices)] {
		form.Hidden.Set(shown+choice.Name, choice.Value)
	}
	confirm := webui.Button{Label: a.Label, Tone: webui.Primary}
	if a.tone == webui.Danger {
		confirm.Tone = webui.Danger
	}
	form.Buttons = append(form.Buttons, confirm)
	return form
}

func noteField() webui.Field {
	return webui.Field{Kind: webui.TextArea, Name: "note", Label: "Note", Hint: noteLimit() + "It is recorded with your name."}
}

func noteLimit() string { return fmt.Sprintf("Optional, and at most %d characters. ", check.MaxNote) }

func (v *visit) note() string { return strings.ReplaceAll(v.param("note"), "\r\n", "\n") }
