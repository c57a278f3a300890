package httpx

import (
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// form is what a Go type takes as input, in the words of an error.
type form string

const (
	object  form = "an object"
	array   form = "an array"
	text    form = "a string"
	boolean form = "true or false"
	integer form = "a whole number"
	float   form = "a number"
	amount  form = `a decimal like "200.00"`
	instant form = "an RFC 3339 time like 2026-01-31T09:30:00Z"
)

func (f form) expected(path string) error { return check.Invalid(path, "must be %s", f) }

func formOf(t reflect.Type) form {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[decimal.Decimal]():
		return amount
	case t == reflect.TypeFor[time.Time]():
		return instant
	case kind == reflect.String:
		return text
	case kind == reflect.Bool:
		return boolean
	case kind == reflect.Int:
		return integer
	case kind == reflect.Float64:
		return float
	case kind == reflect.Slice:
		return array
	}
	return object
}

// allocate returns the value behind a pointer that it makes, or else v itself.
func allocate(v reflect.Value) reflect.Value {
	if v.Kind() != reflect.Pointer {
		return v
	}
	v.Set(reflect.New(v.Type().Elem()))
	return v.Elem()
}

// fieldNamed finds a struct's field by the exact name in its json tag.
func fieldNamed(t reflect.Type, path, name string) (reflect.StructField, error) {
	var known []string
	for _, field := range reflect.VisibleFields(t) {
		tag, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if tag == "" || tag == "-" {
			continue
		} else if tag == name {
			return field, nil
		}
		known = append(known, tag)
	}
	if known == nil {
		return reflect.StructField{}, check.Invalid(path, "is unknown: this route takes no input")
	}
	return reflect.StructField{}, check.Invalid(path, "is unknown: the names here are %s", strings.Join(known, ", "))
}

// parse sets a field from its text in a body or a query.
func parse(path, input string, into reflect.Value) error {
	form, ok := formOf(into.Type()), false
	switch form {
	case text:
		into.SetString(input)
		ok = true
	case amount:
		d, err := onramp.ParseAmount(input)
		if fault := (*onramp.Error)(nil); errors.As(err, &fault) {
			return check.Invalid(path, "%s", fault.Message)
		}
		into.Set(reflect.ValueOf(d))
		ok = err == nil
	case boolean:
		b, err := strconv.ParseBool(input)
		into.SetBool(b)
		ok = err == nil
	case integer:
		n, err := strconv.Atoi(strings.TrimSpace(input))
		into.SetInt(int64(n))
		ok = err == nil
	case float:
		f, err := strconv.ParseFloat(strings.TrimSpace(input), 64)
		into.SetFloat(f)
		ok = err == nil && !math.IsNaN(f) && !math.IsInf(f, 0)
	case instant:
		t, err := parseTime(input)
		into.Set(reflect.ValueOf(t))
		ok = err == nil
	}
	if !ok {
		return form.expected(path)
	}
	return nil
}

// parseTime also takes what RFC 3339 allows and Go does not, lower case and a
// space for the T, and the space that an offset's unescaped + becomes in a URL.
func parseTime(input string) (time.Time, error) {
	input = strings.ToUpper(strings.TrimSpace(input))
	if date := len(time.DateOnly); len(input) > date && input[date] == ' ' {
		input = input[:date] + "T" + input[date+1:]
	}
	t, err := time.Parse(time.RFC3339, strings.Replace(input, " ", "+", 1))
	return t.UTC(), err
}
