package settlement

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

var errNotADate = errors.New("is not a date and time in a form that the layout reads")

// calendar reads the dates of one file.
type calendar struct {
	form     string
	zone     *time.Location
	from, to time.Time

	// Most rows repeat the day of the row before.
	lastText string
	lastDay  time.Time
}

// read joins a row's date, time of day and zone. The first may hold all three.
func (c *calendar) read(date, clock, zone string) (time.Time, error) {
	if t, ok := c.serial(date); ok && clock == "" {
		return t, nil
	}
	if colon := strings.IndexByte(date, ':'); colon >= 0 {
		start := len(strings.TrimRight(date[:colon], "0123456789"))
		if clock == "" {
			clock = date[start:]
		}
		date = strings.TrimRight(date[:start], "Tt ,")
	}
	day, err := c.day(date)
	if err != nil {
		return time.Time{}, err
	}
	sinceMidnight, suffix, ok := parseClock(clock)
	if suffix != "" {
		zone = suffix
	}
	location, known := c.location(zone)
	if !ok || !known {
		return time.Time{}, errNotADate
	}
	return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, int(sinceMidnight.Seconds()), 0, location).UTC(), nil
}

// serial reads a spreadsheet's count of days, or Unix time.
func (c *calendar) serial(text string) (time.Time, bool) {
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if strings.Trim(whole+fraction, "0123456789") != "" {
		return time.Time{}, false
	}
	n, err := strconv.ParseFloat(whole+"."+fraction, 64)
	switch {
	case err != nil:
	case len(whole) == 5:
		return time.Date(1899, time.December, 30, 0, 0, int(n*86400+0.5), 0, c.zone).UTC(), true
	case len(whole) == 10:
		return time.Unix(int64(n), 0).UTC(), true
	case len(whole) == 13:
		return time.UnixMilli(int64(n)).UTC(), true
	}
	return time.Time{}, false
}

func (c *calendar) day(text string) (time.Time, error) {
	if text == c.lastText && text != "" {
		return c.lastDay, nil
	}
	day, err := time.Parse(c.form, text)
	if err != nil || c.form == "" {
		if day, err = c.usualDay(text); err != nil {
			return time.Time{}, err
		}
	}
	c.lastText, c.lastDay = text, day
	return day, nil
}

// usualDay reads a date in any usual form. 01/02/2026 has two readings, and
// only one of them can be within two weeks of a daily file's period.
func (c *calendar) usualDay(text string) (time.Time, error) {
	const near = 13 * 24 * time.Hour
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), " ")
	readings, nearby := map[time.Time]bool{}, map[time.Time]bool{}
	for _, form := range []string{
		"2006 1 2", "20060102", "1 2 2006", "2 1 2006", "1 2 06", "2 1 06",
		"2 Jan 2006", "2 Jan 06", "Jan 2 2006", "2 January 2006", "January 2 2006", "Mon 2 Jan 2006", "Monday January 2 2006",
	} {
		if day, err := time.Parse(form, text); err == nil {
			readings[day] = true
			if day.After(c.from.Add(-near)) && day.Before(c.to.Add(near)) {
				nearby[day] = true
			}
		}
	}
	if len(nearby) == 1 {
		readings = nearby
	}
	if len(readings) > 1 {
		return time.Time{}, errors.New("could have the day or the month first: write it as 2026-01-31, or set the layout's DateForm")
	}
	for day := range readings {
		return day, nil
	}
	return time.Time{}, errNotADate
}

// parseClock reads a time of day such as "8:11:21 AM", and returns any zone after it.
func parseClock(text string) (sinceMidnight time.Duration, zone string, ok bool) {
	if text == "" {
		return 0, "", true
	}
	rest := strings.TrimLeft(text, "0123456789:.")
	clock, form := text[:len(text)-len(rest)], "15:04"
	zone = strings.ToUpper(strings.TrimSpace(rest))
	half := ""
	if strings.HasPrefix(zone, "AM") || strings.HasPrefix(zone, "PM") {
		half, zone, form = zone[:2], strings.TrimSpace(zone[2:]), "3:04"
	}
	if strings.Count(clock, ":") == 2 {
		form += ":05"
	}
	if half != "" {
		form += "PM"
	}
	t, err := time.Parse(form, clock+half)
	return t.Sub(time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC)), zone, err == nil
}

// location reads an offset, or the abbreviation of a zone in which files of dollars are written.
func (c *calendar) location(zone string) (*time.Location, bool) {
	var hours int
	switch strings.ToUpper(zone) {
	case "":
		return c.zone, true
	case "Z", "UTC", "GMT":
		return time.UTC, true
	case "CEST":
		hours = 2
	case "CET":
		hours = 1
	case "EDT":
		hours = -4
	case "EST", "CDT":
		hours = -5
	case "CST", "MDT":
		hours = -6
	case "MST", "PDT":
		hours = -7
	case "PST", "AKDT":
		hours = -8
	case "AKST":
		hours = -9
	case "HST":
		hours = -10
	default:
		for _, form := range []string{"-07:00", "-0700", "-07", "-0700 MST"} {
			if t, err := time.Parse(form, zone); err == nil {
				_, seconds := t.Zone()
				return time.FixedZone("", seconds), true
			}
		}
		return nil, false
	}
	return time.FixedZone(zone, hours*3600), true
}
