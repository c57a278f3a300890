package settlement

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"

	"github.com/onramp/onramp/internal/check"
)

// The limits of a file. An import stops reading as soon as one is passed.
const (
	// maxFileBytes is the size of the largest file.
	maxFileBytes = 1 << 30
	// maxLines is the most payments and reversals in one file.
	maxLines = 2_000_000
	// maxLineBytes is the size of the longest row.
	maxLineBytes = 64 << 10

	// maxReferenceBytes bounds the sum of a file's references, which are held in memory.
	maxReferenceBytes = 128 << 20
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

var errTooLarge = errors.New("the file is too large")

// cappedReader fails once it has read more than its limit.
type cappedReader struct {
	io.Reader
	left int64
}

func (c *cappedReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if c.left -= int64(n); c.left < 0 {
		return 0, errTooLarge
	}
	return n, err
}

// readError tells a file that is too large from an upload that broke off.
func readError(line int, err error) error {
	if errors.Is(err, errTooLarge) {
		return refuse(line, "the file is larger than %d MiB", maxFileBytes>>20)
	}
	return check.Unavailable(fmt.Errorf("read the file: %w", err))
}

// openText returns a file's text without its byte order mark. UTF-16 becomes
// UTF-8 here. Windows-1252 has no mark, so tidy converts it cell by cell.
func openText(file io.Reader) (io.Reader, error) {
	raw := bufio.NewReader(file)
	start, err := raw.Peek(64)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, readError(1, err)
	}
	if what := notText(start); what != "" {
		return nil, refuse(1, "the file is %s: save it as CSV", what)
	}
	switch zero := bytes.IndexByte(start, 0); {
	case bytes.HasPrefix(start, []byte("\xef\xbb\xbf")):
		_, err := raw.Discard(3)
		return raw, err
	case bytes.HasPrefix(start, []byte("\xfe\xff")), zero == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM).NewDecoder().Reader(raw), nil
	case bytes.HasPrefix(start, []byte("\xff\xfe")), zero == 1:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM).NewDecoder().Reader(raw), nil
	}
	return raw, nil
}

// notText names the formats that are most often uploaded by mistake.
func notText(start []byte) string {
	for _, format := range []struct{ magic, what string }{
		{"PK\x03\x04", "a workbook or a zip archive"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook"},
		{"<?xml", "an XML workbook or document"},
		{"<html", "a web page"},
		{"<!DOCTYPE", "a web page"},
		{"%PDF", "a PDF"},
		{"\x1f\x8b", "compressed with gzip"},
		{"\xff\xfe\x00\x00", "UTF-32 text"},
		{"\x00\x00\xfe\xff", "UTF-32 text"},
	} {
		if bytes.HasPrefix(start, []byte(format.magic)) {
			return format.what
		}
	}
	return ""
}

// tidy returns a cell's value as UTF-8, without the padding and the markers of
// text that spreadsheets add: ="007" and '007 are both 007.
func tidy(cell []byte) string {
	if !utf8.Valid(cell) {
		cell, _ = charmap.Windows1252.NewDecoder().Bytes(cell) // every byte has a meaning, so it cannot fail
	}
	cell = bytes.TrimFunc(cell, isPadding)
	if len(cell) >= 3 && bytes.HasPrefix(cell, []byte(`="`)) && cell[len(cell)-1] == '"' {
		cell = cell[2 : len(cell)-1]
	}
	return string(bytes.TrimFunc(bytes.TrimPrefix(cell, []byte("'")), isPadding))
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
