package backoffice

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// erased stands in for text that has to keep its place.
const erased = "[erased]"

// Personal is the stored form of a resource that belongs to a customer.
type Personal interface {
	write.Row
	// Unsettled says in a few words what is still open, owed or frozen, or "".
	Unsettled(now time.Time) string
}

// personalData returns the fields of a resource that has any beyond its events'
// notes. Its method lists the same fields on every record, whether they are set or not.
func personalData(row Personal) []Field {
	if row, ok := row.(interface{ PersonalData() []Field }); ok {
		return row.PersonalData()
	}
	return nil
}

// Field is one piece of personal data: where the record keeps it, and its dotted
// path in the JSON of the resource's events.
type Field struct {
	path  string
	erase func()
}

// Text is personal text, which becomes "[erased]".
func Text(path string, text *string) Field { return Field{path, func() { Blank(text) }} }

// Pairs is a host's metadata, which becomes empty.
func Pairs(path string, pairs *map[string]string) Field { return Field{path, func() { *pairs = nil }} }

// Blank erases text that is set.
func Blank(text *string) {
	if *text != "" {
		*text = erased
	}
}

// eraser erases one kind of resource.
type eraser struct {
	kind  string
	scan  func(u *write.Unit, query store.Query) (rows []Personal, last string, err error)
	paths []string
}

// Erasable adds resources of type T to erasure.
func Erasable[T any, P interface {
	write.RowOf[T]
	Personal
}](core *kernel.Core) {
	e := eraser{kind: P(new(T)).Place().Kind, scan: func(u *write.Unit, query store.Query) (personal []Personal, last string, err error) {
		rows, last, err := write.ScanAll[T, P](u, query)
		for _, row := range rows {
			personal = append(personal, row)
		}
		return personal, last, err
	}}
	for _, field := range personalData(P(new(T))) {
		e.paths = append(e.paths, field.path)
	}
	kernel.Register(core, e)
}

// sideEraser is what ErasesBeside registers.
type sideEraser func(u *write.Unit, eventID string) error

// ErasesBeside has erasure call f for each event that it redacts, for a service
// that keeps text of its own about events.
func ErasesBeside(core *kernel.Core, f func(u *write.Unit, eventID string) error) {
	kernel.Register(core, sideEraser(f))
}

// redact blanks the values at these paths of an event's JSON. Text becomes erased
// and an object becomes empty; what is null or absent stays so.
func redact(data json.RawMessage, paths []string) (_ json.RawMessage, err error) {
	for _, path := range paths {
		if data, err = blank(data, path); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func blank(value json.RawMessage, path string) (json.RawMessage, error) {
	isObject := bytes.HasPrefix(value, []byte("{"))
	switch {
	case path == "" && isObject:
		return json.RawMessage("{}"), nil
	case path == "" && len(value) > len(`""`) && value[0] == '"':
		return json.Marshal(erased)
	case !isObject:
		return value, nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(value, &fields); err != nil {
		return nil, err
	}
	name, rest, _ := strings.Cut(path, ".")
	blanked, err := blank(fields[name], rest)
	if err != nil || bytes.Equal(blanked, fields[name]) {
		return value, err
	}
	fields[name] = blanked
	return json.Marshal(fields)
}
