package backoffice

import (
	"bytes"
	"encoding/json"
	"strings"
)

// erased stands in for text that has to keep its place.
const erased = "[erased]"

// redact blanks the values at these dotted paths of a JSON object. Text becomes
// erased and an object becomes empty; what is null or absent stays so. It works
// on the JSON, not on a type, so that fields which only a newer build knows survive.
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

// Blank does to a stored record's text what redact does to an event's.
func Blank(texts ...*string) {
	for _, text := range texts {
		if *text != "" {
			*text = erased
		}
	}
}
