package settlement

import (
	"bytes"
	"encoding/csv"
	"errors"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// FuzzRead holds the reader to this: it refuses a file by line, or returns lines
// that can be stored, that add up to its total, and that say the same when they
// are saved as a clean file.
func FuzzRead(f *testing.F) {
	layouts := []Layout{{}}
	for _, text := range savedForms() {
		f.Add([]byte(text), uint8(0))
	}
	for _, s := range samples() {
		f.Add([]byte(s.text), uint8(len(layouts)))
		layouts = append(layouts, s.layout)
	}
	f.Fuzz(func(t *testing.T, data []byte, layout uint8) {
		got, err := readFile(t, bytes.NewReader(data), layouts[int(layout)%len(layouts)], "")
		if err != nil {
			refusal, ok := errors.AsType[*onramp.Error](err)
			if !ok || refusal.Param != "file" || !strings.HasPrefix(refusal.Message, "line ") || len(refusal.Message) > 1000 {
				t.Fatalf("the refusal is %q", err)
			}
			return
		}
		var saved bytes.Buffer
		rows := csv.NewWriter(&saved)
		_ = rows.Write([]string{"n", "reference", "amount"})
		var sum micros
		for _, lines := range got.chunks() {
			for _, l := range lines {
				if err := errors.Join(check.Required("reference", l.Reference), check.Time("date", l.Date)); err != nil {
					t.Fatalf("%+v: %v", l, err)
				}
				sum += micros(l.Units) * whole / 100
				_ = rows.Write([]string{"1", "'" + l.Reference, l.amount("").String()})
			}
		}
		if rows.Flush(); sum != got.total {
			t.Fatalf("the lines add up to %d, and the total is %d", sum, got.total)
		}
		again, err := readFile(t, &saved, Layout{}, "")
		if err != nil {
			return // a layout can admit a reference that the default takes for a total
		}
		if again.lines == got.lines && again.linesDigest != got.linesDigest {
			t.Fatal("the clean file says something else")
		}
	})
}
