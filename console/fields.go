package console

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/onramp/onramp/internal/webui"
)

// period reads the days "from" and "to" as the start of the first and the end
// of the last, which is excluded. A day that is not given is the zero time.
func (v *visit) period() (from, to time.Time, err error) {
	from, fromErr := v.date("from")
	to, toErr := v.date("to")
	if !to.IsZero() {
		if to.Before(from) {
			return from, to, mistyped("The last day must not be before the first.")
		}
		to = to.AddDate(0, 0, 1)
	}
	return from, to, errors.Join(fromErr, toErr)
}

func (v *visit) date(name string) (time.Time, error) {
	if v.param(name) == "" {
		return time.Time{}, nil
	}
	day, err := time.Parse(time.DateOnly, v.param(name))
	if err != nil {
		return day, mistyped(fmt.Sprintf("The date “%s” must be written like 2026-01-31.", name))
	}
	return day, nil
}

// lastInstant turns the excluded end of a period into an inclusive bound.
func lastInstant(end time.Time) time.Time {
	if end.IsZero() {
		return end
	}
	return end.Add(-time.Nanosecond)
}

func mistyped(advice string) error {
	return webui.Problem{Status: http.StatusBadRequest, Title: "Check what you entered", Text: advice}
}

func dateField(name, label string) webui.Field {
	return webui.Field{Kind: webui.Date, Name: name, Label: label}
}

func customerField() webui.Field { return webui.Field{Name: "customer", Label: "Customer id"} }

// choiceField is a filter that may be left at "Any".
func choiceField[T ~string](name, label string, words func(T) string, choices ...T) webui.Field {
	field := webui.Field{Name: name, Label: label, Options: []webui.Option{{Label: "Any"}}}
	for _, choice := range choices {
		field.Options = append(field.Options, webui.Option{Value: string(choice), Label: words(choice)})
	}
	return field
}

func statusField[T ~string](badge func(T) webui.Value, statuses ...T) webui.Field {
	return choiceField("status", "Status", func(status T) string { return badge(status).Text }, statuses...)
}
