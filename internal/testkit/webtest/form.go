package webtest

import (
	"bytes"
	"html"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

// Form is a form as a browser would send it with one of its buttons.
type Form struct {
	Values    url.Values
	page      Page
	action    *url.URL
	post      bool
	multipart bool
	file      *string
}

var (
	forms      = regexp.MustCompile(`(?s)<form([^>]*)>(.*?)</form>`)
	buttons    = regexp.MustCompile(`(?s)<button([^>]*)>(.*?)</button>`)
	inputs     = regexp.MustCompile(`<input([^>]*)>`)
	textAreas  = regexp.MustCompile(`(?s)<textarea([^>]*)>(.*?)</textarea>`)
	selects    = regexp.MustCompile(`(?s)<select([^>]*)>(.*?)</select>`)
	options    = regexp.MustCompile(`<option([^>]*)>`)
	attributes = regexp.MustCompile(`([\w-]+)(?:="([^"]*)")?`)
)

func attributesOf(tag string) url.Values {
	all := url.Values{}
	for _, match := range attributes.FindAllStringSubmatch(tag, -1) {
		all.Set(match[1], html.UnescapeString(match[2]))
	}
	return all
}

// Form returns the form of the button with these words.
func (p Page) Form(button string) Form {
	p.b.t.Helper()
	for _, form := range forms.FindAllStringSubmatch(p.Body(), -1) {
		for _, match := range buttons.FindAllStringSubmatch(form[2], -1) {
			if words(match[2]) != button {
				continue
			}
			tag, values := attributesOf(form[1]), valuesOf(form[2])
			if pressed := attributesOf(match[1]); pressed.Has("name") {
				values.Set(pressed.Get("name"), pressed.Get("value"))
			}
			return Form{Values: values, page: p, action: p.resolve(tag.Get("action")), post: tag.Has("method"), multipart: tag.Has("enctype")}
		}
	}
	p.b.t.Fatalf("%s has no button %q:\n%s", p.URL, button, p.Text())
	return Form{}
}

func valuesOf(form string) url.Values {
	values := url.Values{}
	for _, match := range inputs.FindAllStringSubmatch(form, -1) {
		if input := attributesOf(match[1]); input.Get("type") != "checkbox" || input.Has("checked") {
			values.Set(input.Get("name"), input.Get("value"))
		}
	}
	for _, match := range textAreas.FindAllStringSubmatch(form, -1) {
		values.Set(attributesOf(match[1]).Get("name"), html.UnescapeString(match[2]))
	}
	for _, match := range selects.FindAllStringSubmatch(form, -1) {
		for i, tag := range options.FindAllStringSubmatch(match[2], -1) {
			if option := attributesOf(tag[1]); i == 0 || option.Has("selected") {
				values.Set(attributesOf(match[1]).Get("name"), option.Get("value"))
			}
		}
	}
	return values
}

// With returns the form with fields filled in. The pairs are names and values.
// A name that is not on the page ends the test.
func (f Form) With(pairs ...string) Form {
	f.page.b.t.Helper()
	f.Values = maps.Clone(f.Values)
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(f.page.HTML, `name="`+pairs[i]+`"`) {
			f.page.b.t.Fatalf("%s has no field %q:\n%s", f.page.URL, pairs[i], f.page.Text())
		}
		f.Values.Set(pairs[i], pairs[i+1])
	}
	return f
}

// Attach returns the form with a file in its field "file".
func (f Form) Attach(content string) Form {
	f.file = &content
	return f
}

// From returns the form as another browser would send it.
func (f Form) From(b *Browser) Form {
	f.page.b = b
	return f
}

// Submit sends the form.
func (f Form) Submit() Page {
	b := f.page.b
	b.t.Helper()
	switch {
	case !f.post:
		return f.page.Follow(f.action.Path + "?" + f.Values.Encode())
	case !f.multipart:
		return b.send(http.MethodPost, f.action, "application/x-www-form-urlencoded", strings.NewReader(f.Values.Encode()))
	}
	// Writes to a buffer do not fail.
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for name := range f.Values {
		_ = parts.WriteField(name, f.Values.Get(name))
	}
	if f.file != nil {
		part, _ := parts.CreateFormFile("file", "file.csv")
		_, _ = io.WriteString(part, *f.file)
	}
	_ = parts.Close()
	return b.send(http.MethodPost, f.action, parts.FormDataContentType(), &body)
}
