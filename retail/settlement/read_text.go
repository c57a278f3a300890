package settlement

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	encodings "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/onramp/onramp/internal/check"
)

// The limits of a file's text. An import stops reading as soon as one is passed.
const (
	maxFileBytes = 1 << 30
	maxRowBytes  = 64 << 10
	// headBytes is how much of a file's start is searched for its header and its decimal mark.
	headBytes = 2 * maxRowBytes
)

// refuse returns the error for a file that cannot be read.
func refuse(line int, format string, args ...any) error {
	return check.Invalid("file", "line %d: %s", line, fmt.Sprintf(format, args...))
}

// quote shows a cell in a message, shortened if it is long.
func quote(cell string) string {
	const most = 60
	if len(cell) > most {
		cell = strings.ToValidUTF8(cell[:most], "") + "…"
	}
	return strconv.Quote(cell)
}

var errNotText = errors.New("the file is not text: save it as CSV in UTF-8")

// readError tells a bad file from an upload that broke off.
func readError(line int, err error) error {
	if errors.Is(err, errNotText) {
		return refuse(line, "%v", err)
	}
	return check.Unavailable(fmt.Errorf("read the file: %w", err))
}

// lineEnds turns each CR LF and each lone CR into LF, which package csv does not.
type lineEnds struct {
	io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	kept := p[:0]
	for _, b := range p[:n] {
		switch {
		case b == 0:
			return len(kept), errNotText
		case b == '\r':
			kept = append(kept, '\n')
		case b != '\n' || !l.afterCR:
			kept = append(kept, b)
		}
		l.afterCR = b == '\r'
	}
	return len(kept), err
}

// openText decodes a file. It returns the whole lines at its start, and its text from the start.
func openText(file io.Reader) (head string, text io.Reader, err error) {
	decoded := transform.NewReader(file, encodings.BOMOverride(transform.Nop))
	buffered := bufio.NewReaderSize(&lineEnds{Reader: decoded}, headBytes)
	start, err := buffered.Peek(headBytes)
	if err == nil {
		start = start[:bytes.LastIndexByte(start, '\n')+1]
	} else if !errors.Is(err, io.EOF) {
		return "", nil, readError(1+bytes.Count(start, []byte("\n")), err)
	}
	return string(start), buffered, nil
}

// row is one record of a file.
type row struct {
	// line is where the row starts, counting from 1.
	line  int
	cells []string
}

// cell returns the value in a column, or "" if the row has no such column.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// joined returns the values in some columns, run together.
func (r row) joined(columns ...int) (text string) {
	for _, column := range columns {
		text += r.cell(column)
	}
	return text
}

// rows splits text into rows.
type rows struct {
	csv *csv.Reader
	// room bounds a row, which package csv does not.
	room *io.LimitedReader
	// above counts the lines that csv has not seen.
	above, last int
}

func newRows(text io.Reader, separator rune, above int) *rows {
	r := &rows{room: &io.LimitedReader{R: text}, above: above, last: above}
	r.csv = csv.NewReader(r.room)
	r.csv.Comma, r.csv.FieldsPerRecord, r.csv.ReuseRecord = separator, -1, true
	// Spreadsheets write ="007", which only lazy quotes admit. See checkQuotes for what those hide.
	r.csv.LazyQuotes, r.csv.TrimLeadingSpace = true, separator != '\t'
	return r
}

// next returns the next row, which is valid until the one after, or io.EOF.
func (r *rows) next() (row, error) {
	const readAhead = 4096 // the buffer of package csv
	r.room.N = maxRowBytes + readAhead
	cells, err := r.csv.Read()
	switch {
	case r.room.N == 0:
		return row{}, refuse(r.last+1, "the row is longer than %d KiB, or a quotation mark is never closed", maxRowBytes>>10)
	case r.csv.InputOffset() > maxFileBytes:
		return row{}, refuse(r.last+1, "the file is larger than %d MiB", maxFileBytes>>20)
	case errors.Is(err, io.EOF):
		return row{}, io.EOF
	case err != nil:
		return row{}, readError(r.last+1, err)
	}
	line, _ := r.csv.FieldPos(0)
	r.last = r.above + line
	for i, cell := range cells {
		cells[i] = tidy(cell)
	}
	return row{r.last, cells}, nil
}

// tidy returns a cell's value without the padding and the markers of text that
// spreadsheets add: ="007" and '007 are both 007.
func tidy(cell string) string {
	cell = strings.TrimFunc(cell, isPadding)
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.HasSuffix(inner, `"`) {
		cell = strings.TrimSuffix(inner, `"`)
	}
	return strings.TrimFunc(strings.TrimPrefix(cell, "'"), isPadding)
}

func isPadding(r rune) bool {
	return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
}

// plain reduces a name to its letters and digits, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// among reports whether a word is in a list that has a space before and after each of its own.
func among(word, list string) bool { return word != "" && strings.Contains(list, " "+word+" ") }
