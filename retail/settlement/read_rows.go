package settlement

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// row is one record of a file. Its bytes are reused for the next.
type row struct {
	// line is where the row starts, counting from 1.
	line int
	text []byte
	ends []int // of each cell in text
}

func (r *row) width() int { return len(r.ends) }

// cell returns the value in a column, or "" if the row has no such column.
func (r *row) cell(column int) string {
	if column < 0 || column >= len(r.ends) {
		return ""
	}
	return tidy(r.text[r.start(column):r.ends[column]])
}

func (r *row) start(column int) int {
	if column == 0 {
		return 0
	}
	return r.ends[column-1]
}

// filled returns the values that are not empty, from a column on.
func (r *row) filled(from int) []string {
	var values []string
	for column := from; column < r.width(); column++ {
		if value := r.cell(column); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// splitter cuts text into rows. Package encoding/csv cannot do this job: it has
// no limit on a row, does not end one at a lone CR, and accepts ="007" only in
// a mode in which an unclosed quote silently swallows the rows after it.
type splitter struct {
	in        *bufio.Reader
	separator byte
	lines     int // that have ended
	afterCR   bool
	row       row
}

func newSplitter(text io.Reader, separator byte) *splitter {
	return &splitter{in: bufio.NewReaderSize(text, 32<<10), separator: separator}
}

// next returns the next row, or io.EOF.
func (s *splitter) next() (*row, error) {
	r := &s.row
	r.line, r.text, r.ends = s.lines+1, r.text[:0], r.ends[:0]
	// wasQuoted is set for the rest of a cell that opened with a quote.
	var quoted, wasQuoted bool
	for size, previous := 0, byte(0); ; size++ {
		b, err := s.readByte()
		switch {
		case errors.Is(err, io.EOF) && quoted:
			return nil, refuse(r.line, "a quotation mark is never closed")
		case errors.Is(err, io.EOF) && size > 0, b == '\n' && !quoted:
			r.ends = append(r.ends, len(r.text))
			return r, nil
		case errors.Is(err, io.EOF):
			return nil, io.EOF
		case err != nil:
			return nil, readError(r.line, err)
		case size == maxLineBytes:
			return nil, refuse(r.line, "the row is longer than %d KiB, or a quotation mark is never closed", maxLineBytes>>10)
		case b == 0:
			return nil, refuse(r.line, "the file is not text: save it as CSV")
		case b == s.separator && !quoted:
			r.ends, wasQuoted = append(r.ends, len(r.text)), false
		case b == '"' && quoted:
			quoted = false
		case b == '"' && wasQuoted && previous == '"':
			r.text, quoted = append(r.text, '"'), true
		case b == '"' && !wasQuoted && len(bytes.TrimLeft(r.text[r.start(r.width()):], " ")) == 0:
			quoted, wasQuoted = true, true
		case wasQuoted && !quoted && b > ' ':
			return nil, refuse(r.line, "text follows a closing quotation mark")
		default:
			r.text = append(r.text, b)
		}
		previous = b
	}
}

// readByte gives each of CR LF, CR and LF as one LF.
func (s *splitter) readByte() (byte, error) {
	b, err := s.in.ReadByte()
	if s.afterCR && b == '\n' {
		b, err = s.in.ReadByte()
	}
	if s.afterCR = b == '\r'; s.afterCR || b == '\n' {
		s.lines++
		return '\n', err
	}
	return b, err
}
