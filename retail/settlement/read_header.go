package settlement

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxTitleLines is how far down the header row is looked for.
const maxTitleLines = 100

// findHeader returns the file's columns, and a splitter that stands after the
// header. The header is the first row that has the layout's columns, under any
// separator. Rows above it are titles.
func findHeader(text io.Reader, layout Layout) (*splitter, columns, error) {
	in := bufio.NewReader(text)
	separators := ",;\t|"
	var nearest miss
	for line, size := 1, 0; line <= maxTitleLines && size <= 2*maxLineBytes; line++ {
		raw, err := readLine(in, line)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, columns{}, err
		}
		size += len(raw)
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.TrimLeft(string(raw), `"`)), "sep="); ok && declared != "" {
			separators = declared[:1]
			continue
		}
		for _, separator := range []byte(separators) {
			header, err := newSplitter(bytes.NewReader(raw), separator).next()
			if err != nil {
				continue // a title need not be valid CSV
			}
			header.line = line
			found, missed := locate(header, layout.Columns)
			if missed.err == nil {
				rows := newSplitter(in, separator)
				rows.lines = line
				return rows, found, nil
			}
			if missed.found > nearest.found {
				nearest = missed
			}
		}
	}
	if nearest.err != nil {
		return nil, columns{}, nearest.err
	}
	return nil, columns{}, refuse(1, "no header row names the columns of the reference and the amount: add one, or name the columns in the layout")
}

// readLine returns the next line without its ending, or io.EOF.
func readLine(in *bufio.Reader, line int) ([]byte, error) {
	var raw []byte
	for {
		b, err := in.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && len(raw) > 0, b == '\n':
			return raw, nil
		case errors.Is(err, io.EOF):
			return nil, io.EOF
		case err != nil:
			return nil, readError(line, err)
		case b == 0:
			return nil, refuse(line, "the file is not text: save it as CSV")
		case b == '\r':
			next, err := in.Peek(1)
			if err == nil && next[0] == '\n' {
				continue
			} else if err != nil && !errors.Is(err, io.EOF) {
				return nil, readError(line, err)
			}
			return raw, nil
		case len(raw) == maxLineBytes:
			return nil, refuse(line, "the row is longer than %d KiB", maxLineBytes>>10)
		}
		raw = append(raw, b)
	}
}
