package settlement

import (
	"cmp"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// calendar reads the dates of one file. They are only shown, so one that cannot
// be read for certain is left out.
type calendar struct {
	layout   Layout
	from, to time.Time
	// days and zones remember the first few distinct cells, which most rows repeat.
	days  map[string]time.Time
	zones map[string]*time.Location
}

const maxRemembered = 400

func newCalendar(layout Layout, from, to time.Time) calendar {
	zones := map[string]*time.Location{"": layout.TimeZone, "Z": time.UTC}
	for name, hours := range map[string]int{"CEST": 2, "CET": 1, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8} {
		zones[name] = time.FixedZone(name, hours*3600)
	}
	return calendar{layout, from, to, map[string]time.Time{}, zones}
}

func remembered[T any](known map[string]T, text string, read func(string) T) T {
	value, found := known[text]
	if !found && len(known) < maxRemembered && len(text) < 50 {
		value = read(text)
		known[strings.Clone(text)] = value
	}
	return value
}

// read joins a row's date, time of day and zone. The first may hold all three.
func (c calendar) read(date, clock, zone string) time.Time {
	if colon := strings.IndexByte(date, ':'); colon >= 0 {
		start := len(strings.TrimRight(date[:colon], "0123456789"))
		date, clock = strings.TrimRight(date[:start], "Tt ,"), cmp.Or(clock, date[start:])
	}
	suffix := strings.TrimLeft(clock, "0123456789:.")
	clock, suffix = cmp.Or(clock[:len(clock)-len(suffix)], "0:00"), strings.TrimSpace(suffix)
	form := "15:04:05"[:min(8, 2+3*strings.Count(clock, ":"))]
	if half := strings.ToUpper(suffix[:min(2, len(suffix))]); half == "AM" || half == "PM" {
		clock, form, suffix = clock+half, "3"+form[2:]+"PM", strings.TrimSpace(suffix[2:])
	}
	day, location := remembered(c.days, date, c.day), remembered(c.zones, cmp.Or(suffix, zone), readZone)
	at, err := time.Parse(form, clock)
	if err != nil || day.IsZero() || location == nil || check.Time("", day) != nil {
		return time.Time{}
	}
	return time.Date(day.Year(), day.Month(), day.Day(), at.Hour(), at.Minute(), at.Second(), 0, location).UTC()
}

// day reads the layout's form or a usual one. 01/02/2026 has two readings, and
// only one of them can be within two weeks of a daily file's period.
func (c calendar) day(text string) (day time.Time) {
	if day, err := time.Parse(c.layout.DateForm, text); err == nil && text != "" {
		return day
	}
	const near = 13 * 24 * time.Hour
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), " ")
	readings := map[time.Time]bool{}
	for _, form := range []string{"2006 1 2", "20060102", "1 2 2006", "2 1 2006", "1 2 06", "2 1 06", "2 Jan 2006", "2 Jan 06", "Jan 2 2006", "January 2 2006"} {
		if reading, err := time.Parse(form, text); err == nil && reading.After(c.from.Add(-near)) && reading.Before(c.to.Add(near)) {
			return reading
		} else if err == nil {
			day, readings[reading] = reading, true
		}
	}
	if len(readings) > 1 {
		return time.Time{}
	}
	return day
}

// readZone reads an offset or the name of a zone, or returns nil.
func readZone(text string) *time.Location {
	for _, form := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(form, text); err == nil {
			_, offset := t.Zone()
			return time.FixedZone("", offset)
		}
	}
	location, _ := time.LoadLocation(text)
	return location
}
