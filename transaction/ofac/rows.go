package ofac

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/onramp/onramp/internal/check"
)

// maxFileBytes is many times the size of the real list.
const maxFileBytes = 64 << 20

// readRows visits each row of one of the Treasury's files. They have no header,
// start each row with an entry's number, and may end in the byte 0x1A.
//
// It is strict, because a row that is misread could hide an address.
func readRows(file io.Reader, name string, columns int, visit func(id int, row []string) error) error {
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileBytes+1))
	if err != nil {
		return check.Invalid(name, "cannot be read: %v", err)
	} else if len(data) > maxFileBytes {
		return check.Invalid(name, "must be at most 64 MiB")
	}
	rows := csv.NewReader(bytes.NewReader(bytes.TrimRight(data, "\x1a\r\n")))
	rows.FieldsPerRecord, rows.ReuseRecord = -1, true
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return check.Invalid(name, "is cut short, or is not the file as published: %v", err)
		}
		if strings.TrimSpace(strings.Join(row, "")) == "" {
			continue
		}
		id, err := strconv.Atoi(strings.TrimSpace(row[0]))
		if err != nil || len(row) != columns {
			line, _ := rows.FieldPos(0)
			return check.Invalid(name, "is not the file as published: line %d must have %d columns between commas, starting with an entry's number",
				line, columns)
		}
		if err := visit(id, row); err != nil {
			return err
		}
	}
}
