package console

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/webui"
)

// ask shows an action's consequence and its form, under the error of an attempt
// if there was one.
func (v *visit) ask(s screen, a action, err error) {
	page := webui.Page{Title: a.Label, Parent: webui.Link{Label: s.Title, Href: s.href}, Section: cmp.Or(s.Section, s.Parent.Href), Layout: webui.Narrow}
	status := http.StatusOK
	if err != nil {
		problem := v.site.Explain(v.r, err)
		status, page.Notices = problem.Status, []webui.Notice{problem.Notice()}
	}
	question := webui.Panel{Statement: a.consequence, Facts: slices.Concat(s.subject, a.particulars)}
	if a.consequence != "" {
		page.Lead, question.Forms = a.advice, []webui.Form{v.confirmation(s, a)}
	}
	page.Main = []webui.Panel{question}
	if a.choice != nil {
		page.Main = append(page.Main, *a.choice)
	}
	v.site.Write(v.w, v.r, status, v.frame(), page)
}

func (v *visit) confirmation(s screen, a action) webui.Form {
	form := webui.Form{
		Action: s.href, Post: true, Hidden: url.Values{"do": {a.Name}, "seen": {s.version}}, Fields: slices.Clone(a.fields),
		Buttons: []webui.Button{{Label: a.Label, Tone: webui.Primary}}, Cancel: webui.Link{Label: "Go back", Href: s.href},
	}
	if a.tone == webui.Danger {
		form.Buttons[0].Tone = webui.Danger
	}
	for name, value := range a.hidden {
		form.Hidden.Set(name, value)
	}
	note := noteField()
	note.Hint = cmp.Or(a.noteHint, note.Hint)
	form.Fields = append(form.Fields, note)
	if a.Override && a.override != "" {
		form.Fields = append(form.Fields, webui.Field{
			Kind: webui.Checkbox, Name: "override", Required: true,
			Label: "I have checked, and I override this safety check", Hint: webui.Capital(a.override),
		})
	}
	form.Fill(v.r.PostForm)
	return form
}

func noteField() webui.Field {
	return webui.Field{Kind: webui.TextArea, Name: "note", Label: "Note", Hint: "Optional. It is recorded with your name."}
}

func (v *visit) note() string { return strings.ReplaceAll(v.param("note"), "\r\n", "\n") }
