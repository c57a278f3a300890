package settlement

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// dateParts matches a day, hours and minutes, seconds, AM or PM, and a zone.
var dateParts = regexp.MustCompile(`^(.+?)(?:[T ,]+(\d\d?:\d\d)(:\d\d)?[.\d]* ?([AaPp][Mm]\b)? ?(.*))?$`)

// readDate returns a row's date. It is only shown, so one that is in any doubt is left out.
func (r *reader) readDate(row row) time.Time {
	parts := dateParts.FindStringSubmatch(strings.TrimSpace(row.cell(r.date) + " " + row.cell(r.time)))
	if parts == nil {
		return time.Time{}
	}
	form := "15:04:05"
	if parts[4] != "" {
		form = "3:04:05PM"
	}
	at, err := time.Parse(form, cmp.Or(parts[2], "0:00")+cmp.Or(parts[3], ":00")+strings.ToUpper(parts[4]))
	day, zone := r.readDay(parts[1]), r.readZone(cmp.Or(parts[5], row.cell(r.zone)))
	if err != nil || day.IsZero() || zone == nil || check.Time("", day) != nil {
		return time.Time{}
	}
	return time.Date(day.Year(), day.Month(), day.Day(), at.Hour(), at.Minute(), at.Second(), 0, zone).UTC()
}

// readDay reads the layout's form, or a usual one. 01/02/2026 has two readings, and
// only one of them can be within two weeks of the end of the file's period.
func (r *reader) readDay(text string) time.Time {
	for _, form := range []string{r.layout.DateForm, time.DateOnly} {
		if day, err := time.Parse(form, text); err == nil {
			return day
		}
	}
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), " ")
	for _, form := range []string{"2006 1 2", "20060102", "1 2 2006", "2 1 2006", "1 2 06", "2 1 06", "2 Jan 2006", "2 Jan 06", "Jan 2 2006", "January 2 2006"} {
		if day, err := time.Parse(form, text); err == nil && day.Sub(r.periodEnd).Abs() < 14*24*time.Hour {
			return day
		}
	}
	return time.Time{}
}

// readZone reads an offset or a common abbreviation, or returns nil.
func (r *reader) readZone(text string) *time.Location {
	switch text {
	case "":
		return r.layout.TimeZone
	case "Z", "UTC", "GMT":
		return time.UTC
	}
	hours := map[string]int{"CEST": 2, "CET": 1, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}[text]
	if hours != 0 {
		return time.FixedZone(text, hours*3600)
	}
	for _, form := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(form, text); err == nil {
			_, seconds := t.Zone()
			return time.FixedZone("", seconds)
		}
	}
	return nil
}
