package webui

import "net/url"

// Form is a form. With Post it changes something; otherwise it filters a page.
type Form struct {
	Action string
	Post   bool
	// Upload sends the form as multipart/form-data.
	Upload bool
	// Inline puts the fields and buttons in a row.
	Inline  bool
	Hidden  url.Values
	Fields  []Field
	Buttons []Button
	Cancel  Link
}

// Field is one input, with its label.
type Field struct {
	Kind        FieldKind
	Name, Label string
	Value, Hint string
	Options     []Option
	Required    bool
}

// FieldKind is the control that a field shows. A field with options is a
// drop-down list, and any other is a line of text by default.
type FieldKind string

// The kinds of field.
const (
	Date     FieldKind = "date"
	Decimal  FieldKind = "decimal"
	Checkbox FieldKind = "checkbox"
	TextArea FieldKind = "textarea"
	File     FieldKind = "file"
)

// Option is a choice in a drop-down list.
type Option struct{ Value, Label string }

// Button submits a form, and adds its own name and value if it has them.
type Button struct {
	Label, Name, Value string
	Tone               Tone
	// Unchecked sends the form even if a required field is empty.
	Unchecked bool
}

// Fill gives the form's fields the values that were submitted, so that nobody
// has to type them again after a refusal.
func (f *Form) Fill(submitted url.Values) {
	for i, field := range f.Fields {
		// A browser leaves out a box that was cleared.
		if submitted.Has(field.Name) || field.Kind == Checkbox && len(submitted) > 0 {
			f.Fields[i].Value = submitted.Get(field.Name)
		}
	}
}

// Href returns a link to a page of the same site. The pairs are the names and
// values of its query; one with an empty value is left out.
func Href(page string, pairs ...string) string {
	separator := "?"
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			page += separator + url.QueryEscape(pairs[i]) + "=" + url.QueryEscape(pairs[i+1])
			separator = "&"
		}
	}
	return page
}
