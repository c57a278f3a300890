package ofac

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/onramp/onramp/internal/check"
)

// maxFileBytes is many times the size of the real list.
const maxFileBytes = 64 << 20

var rowStart = regexp.MustCompile(`^\s*"?(\d{1,9})"?\s*,`)

// row is one row of the Treasury's files.
type row struct {
	Row
	// second and last are columns: a name and its remarks, or twice a comment.
	second, last string
	// misquoted says that a quote was not escaped. The columns are then in doubt,
	// so last holds all of them but the entry's number.
	misquoted bool
}

// readRows visits each row of one of the Treasury's files. They have no header,
// start each row with an entry's number, and may end in the byte 0x1A.
//
// Each row is parsed alone, so that a stray quote cannot swallow the next one.
func readRows(file io.Reader, name string, columns int, visit func(row) error) error {
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileBytes+1))
	if err != nil {
		return check.Invalid(name, "cannot be read: %v", err)
	} else if len(data) > maxFileBytes {
		return check.Invalid(name, "must be at most 64 MiB")
	}
	for rest, line := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), 1; rest != ""; {
		text := firstRow(rest)
		if strings.Trim(text, ", \t\r\n\x1a") != "" {
			r, err := parseRow(text, Row{File: name, Line: line}, columns)
			if err == nil {
				err = visit(r)
			}
			if err != nil {
				return err
			}
		}
		rest, line = rest[len(text):], line+strings.Count(text, "\n")
	}
	return nil
}

// firstRow returns the first line, and the further lines of a quoted column.
func firstRow(text string) string {
	length, quotes := 0, 0
	for line := range strings.Lines(text) {
		if length > 0 && (quotes%2 == 0 || rowStart.MatchString(line)) {
			break
		}
		length, quotes = length+len(line), quotes+strings.Count(line, `"`)
	}
	return text[:length]
}

func parseRow(text string, place Row, columns int) (row, error) {
	start, trimmed := rowStart.FindStringSubmatch(text), strings.TrimRight(text, "\x1a\r\n")
	fields, err := csv.NewReader(strings.NewReader(trimmed)).Read()
	switch {
	case start == nil, err == nil && len(fields) < columns:
		return row{}, check.Invalid(place.File, "is not the file as published: line %d must have %d columns between commas, starting with an entry's number",
			place.Line, columns)
	case err != nil && trimmed == text:
		return row{}, check.Invalid(place.File, "is cut short in line %d: download it again", place.Line)
	}
	place.Entry, _ = strconv.Atoi(start[1])
	if err == nil && strings.Join(fields[columns:], "") == "" {
		return row{Row: place, second: fields[1], last: fields[columns-1]}, nil
	}
	rest := strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(trimmed, start[0]), `"`), `"`)
	second, _, _ := strings.Cut(rest, `",`)
	return row{Row: place, second: second, last: rest, misquoted: true}, nil
}
