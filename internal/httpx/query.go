package httpx

import (
	"cmp"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/check"
)

// Query reads the request's query into a T, a flat struct with json tags. An
// unknown or repeated name is refused. So is an empty value, unless its tag says
// omitempty, because a filter left empty by mistake would select everything.
func Query[T any](r Request) (T, error) {
	var value T
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return value, check.Invalid("", "the query is malformed: %s", check.Tidy(err.Error()))
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if err := setParam(reflect.ValueOf(&value).Elem(), name, query[name]); err != nil {
			return value, err
		}
	}
	return value, nil
}

// NoQuery checks the query of a list that has no filters.
func NoQuery(r Request) error {
	_, err := Query[struct{}](r)
	return err
}

func setParam(parent reflect.Value, name string, inputs []string) error {
	field, err := fieldNamed(parent.Type(), check.Tidy(name), name)
	if err := cmp.Or(err, check.That(len(inputs) == 1, name, "must be given once"), check.Text(name, inputs[0])); err != nil {
		return err
	}
	if inputs[0] == "" {
		return check.That(strings.HasSuffix(field.Tag.Get("json"), ",omitempty"), name, "must not be empty")
	}
	return parse(name, inputs[0], allocate(parent.FieldByIndex(field.Index)))
}
