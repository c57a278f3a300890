// Package openapi builds the API's OpenAPI file from its routes, and from one
// JSON file here for each subject.
//
// A subject's file holds only what the code cannot tell: prose, query
// parameters, schemas, and the errors that are particular to a route. The rest
// is generated: roles, path parameters, a staff action's note and override, the
// errors that every route has, the schemas of pages and lists, and the names of
// events.
package openapi

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
)

//go:embed *.json
var files embed.FS

// Route is what the code says of an operation.
type Route struct {
	Method, Pattern string
	// Roles is empty for a route that is open to all.
	Roles []string
	// Action is zero unless the route is a staff action.
	Action staff.Action
}

// object is a JSON object of the OpenAPI file.
type object = map[string]any

// subject is one of the files.
type subject struct {
	// Header and SecuritySchemes are in common.json alone.
	Header, SecuritySchemes object
	Tag                     object
	// Resources names the schemas that an event may carry.
	Resources []string
	// Operations is keyed by method and path, as in "GET /deposits/{id}".
	Operations map[string]operation
	// Codes gives the meaning of each error code.
	Codes      map[onramp.ErrorCode]string
	Parameters object
	Schemas    map[string]object
}

// document is all the subjects together.
type document struct {
	subject
	tags []object
}

// Describe returns the OpenAPI file of the given routes.
func Describe(routes []Route) ([]byte, error) {
	d, err := load()
	if err != nil {
		return nil, err
	}
	paths := map[string]object{}
	for _, r := range routes {
		if paths[r.Pattern] == nil {
			paths[r.Pattern] = object{}
		}
		if paths[r.Pattern][strings.ToLower(r.Method)], err = d.expand(r); err != nil {
			return nil, fmt.Errorf("openapi: %s %s: %w", r.Method, r.Pattern, err)
		}
	}
	var resources []object
	for _, name := range d.Resources {
		resources = append(resources, d.schema(name))
	}
	d.property("Event", "event")["enum"] = onramp.EventNames()
	d.property("Event", "data")["oneOf"] = resources
	d.property("Problem", "code")["enum"] = slices.Sorted(maps.Keys(d.Codes))

	file := object{"tags": d.tags, "paths": paths, "components": object{
		"securitySchemes": d.SecuritySchemes, "parameters": d.Parameters, "schemas": d.Schemas, "responses": d.commonResponses(),
	}}
	maps.Copy(file, d.Header)
	return json.Marshal(file)
}

func load() (*document, error) {
	d := new(document)
	entries, err := files.ReadDir(".")
	for _, entry := range entries {
		// Decoding adds to the maps that the earlier files filled.
		earlier := d.Resources
		d.Tag, d.Resources = nil, nil
		text, readErr := files.ReadFile(entry.Name())
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		if err := errors.Join(readErr, decoder.Decode(&d.subject)); err != nil {
			return nil, fmt.Errorf("openapi: %s: %w", entry.Name(), err)
		}
		d.tags, d.Resources = append(d.tags, d.Tag), append(earlier, d.Resources...)
		for line, op := range d.Operations {
			if op.tag == "" {
				op.tag, _ = d.Tag["name"].(string)
				d.Operations[line] = op
			}
		}
	}
	return d, err
}

func (d *document) property(schema, name string) object {
	return d.Schemas[schema]["properties"].(object)[name].(object)
}

// schema refers to a schema. A name such as DepositPage or PauseList that no
// file defines is a page, or an unpaged list, of the schema that it starts with.
func (d *document) schema(name string) object {
	if d.Schemas[name] == nil {
		if item, ok := strings.CutSuffix(name, "Page"); ok {
			d.Schemas[name] = object{"type": "object", "required": []string{"data", "hasMore", "nextCursor"}, "properties": object{
				"data":       object{"type": "array", "items": d.schema(item)},
				"hasMore":    object{"type": "boolean"},
				"nextCursor": object{"type": "string", "nullable": true, "description": "Null on the last page."},
				"unreadable": object{"type": "array", "items": object{"type": "string"}, "description": "The ids of damaged records that were left out of the page."},
			}}
		} else if item, ok := strings.CutSuffix(name, "List"); ok {
			d.Schemas[name] = object{"type": "object", "required": []string{"data"}, "properties": object{"data": object{"type": "array", "items": d.schema(item)}}}
		}
	}
	return ref("schemas", name)
}

func ref(section, name string) object { return object{"$ref": "#/components/" + section + "/" + name} }
