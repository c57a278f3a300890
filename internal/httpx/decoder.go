package httpx

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/check"
)

// Nullable is a field for which null means "none" instead of "absent".
type Nullable[T any] struct {
	Given bool
	Value *T
}

func (n *Nullable[T]) give() reflect.Value {
	n.Given = true
	return reflect.ValueOf(&n.Value).Elem()
}

// decoder fills a Go value from JSON tokens. [json.Unmarshal] will not do: it
// ignores the case of names, keeps the last of two duplicates, and replaces bad
// UTF-8. The decoder goes only where the Go type leads, which bounds its depth.
type decoder struct {
	data   []byte
	tokens *json.Decoder
}

// value reads the next value, and reports whether it was other than null.
func (d decoder) value(path string, into reflect.Value) (present bool, err error) {
	if n, ok := into.Addr().Interface().(interface{ give() reflect.Value }); ok {
		into = n.give()
	}
	token, err := d.next(path)
	if err != nil || token == nil {
		return false, err
	}
	into = allocate(into)
	form := formOf(into.Type())
	switch token := token.(type) {
	case json.Delim:
		if token == '{' && form == object {
			return true, d.object(path, into)
		} else if token == '[' && form == array {
			return true, d.array(path, into)
		}
	case string:
		if form == text || form == amount || form == instant {
			return true, parse(path, token, into)
		}
	case json.Number:
		if form == amount || form == integer || form == float {
			return true, parse(path, token.String(), into)
		}
	case bool:
		if form == boolean {
			into.SetBool(token)
			return true, nil
		}
	}
	return false, form.expected(path)
}

// object fills a struct or a map.
func (d decoder) object(path string, into reflect.Value) error {
	if into.Kind() == reflect.Map {
		into.Set(reflect.MakeMap(into.Type()))
	}
	for seen := map[string]bool{}; d.tokens.More(); {
		token, err := d.next(path)
		if err != nil {
			return err
		}
		name, _ := token.(string) // json.Decoder allows nothing else here
		below := check.Tidy(name)
		if path != "" {
			below = path + "." + below
		}
		if seen[name] {
			return check.Invalid(below, "is a duplicate key")
		}
		seen[name] = true
		if err := d.member(below, name, into); err != nil {
			return err
		}
	}
	_, err := d.next(path)
	return err
}

func (d decoder) member(path, name string, parent reflect.Value) error {
	if parent.Kind() == reflect.Map {
		entry := reflect.New(parent.Type().Elem()).Elem()
		present, err := d.value(path, entry)
		if present {
			parent.SetMapIndex(reflect.ValueOf(name), entry)
		}
		return err
	}
	field, err := fieldNamed(parent.Type(), path, name)
	if err != nil {
		return err
	}
	_, err = d.value(path, parent.FieldByIndex(field.Index))
	return err
}

func (d decoder) array(path string, into reflect.Value) error {
	into.Set(reflect.MakeSlice(into.Type(), 0, 0))
	for i := 0; d.tokens.More(); i++ {
		below, item := fmt.Sprintf("%s[%d]", path, i), reflect.New(into.Type().Elem()).Elem()
		if present, err := d.value(below, item); err != nil {
			return err
		} else if !present {
			return check.Invalid(below, "must not be null")
		}
		into.Set(reflect.Append(into, item))
	}
	_, err := d.next(path)
	return err
}

// next returns a token. Its errors quote none of the body, which may hold a PIN.
func (d decoder) next(path string) (json.Token, error) {
	start := d.tokens.InputOffset()
	token, err := d.tokens.Token()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, check.Invalid(path, "the body ends before its JSON does")
	case err != nil:
		return nil, check.Invalid(path, "the body is not valid JSON after byte %d", start)
	}
	if s, ok := token.(string); ok && strings.Contains(s, "\uFFFD") && replaced(d.data[start:d.tokens.InputOffset()]) {
		return nil, check.Invalid(path, "the text is not valid UTF-8")
	}
	return token, nil
}

// escape matches a surrogate pair, else half of one as its group, else any
// other escape.
var escape = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)|\\.`)

// replaced reports whether decoding a JSON string put U+FFFD for something else.
func replaced(literal []byte) bool {
	for _, found := range escape.FindAllSubmatch(literal, -1) {
		if found[1] != nil {
			return true
		}
	}
	return !utf8.Valid(literal)
}
