package main

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

// perform returns the method's own error in the reply. Its error is for a call
// that could not be made.
func (c call) perform(ctx context.Context, system *sandbox.System) (answer reply, err error) {
	service, name, _ := strings.Cut(c.Method, ".")
	method := reflect.ValueOf(system).Elem().FieldByName(service).MethodByName(name)
	if !method.IsValid() {
		return reply{}, errors.New("this build has no such method")
	}
	args := []reflect.Value{reflect.ValueOf(ctx)}
	for i, text := range c.Args {
		arg, err := argument(method.Type().In(i+1), text)
		if err != nil {
			return reply{}, err
		}
		args = append(args, arg)
	}
	results := method.Call(args)
	if failure, failed := results[len(results)-1].Interface().(error); failed {
		if refusal, ok := errors.AsType[*onramp.Error](failure); ok {
			answer.Code = refusal.Code
		}
		answer.Error = failure.Error()
		return answer, nil
	}
	answer.Result, err = json.Marshal(results[0].Interface())
	return answer, err
}

// argument decodes text as the type. For an edit of a customer, text holds the
// fields to change.
func argument(as reflect.Type, text json.RawMessage) (reflect.Value, error) {
	if as == reflect.TypeFor[[]func(*sandbox.Customer)]() {
		edit := func(c *sandbox.Customer) { _ = json.Unmarshal(text, c) } // checked on the next line
		return reflect.ValueOf(edit), json.Unmarshal(text, new(sandbox.Customer))
	}
	value := reflect.New(as)
	return value.Elem(), json.Unmarshal(text, value.Interface())
}
