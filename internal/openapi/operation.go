package openapi

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
)

// operation is what a subject's file says of one route.
type operation struct {
	OperationID, Summary, Description string
	// Parameters has the names of shared parameters, and whole parameter objects.
	Parameters []any
	// Body and Reply name schemas. The body of a staff action leaves out the note
	// and the override. Created makes the reply's status 201.
	Body, Reply string
	Created     bool
	// RequestBody and Responses are written out where they are not JSON.
	RequestBody, Responses object
	// Errors lists the codes that not every route has.
	Errors []onramp.ErrorCode

	tag string
}

// lookUp returns a route's entry. A staff action on one resource needs none: by
// default it answers like that resource's GET.
func (d *document) lookUp(r Route) (operation, error) {
	if op, ok := d.Operations[r.Method+" "+r.Pattern]; ok {
		return op, nil
	}
	get, ok := d.Operations["GET "+path.Dir(r.Pattern)]
	if !ok || r.Action.Name == "" {
		return get, errors.New("no file describes this route")
	}
	id := strings.ReplaceAll(r.Action.Name, "-", "_") + get.Reply
	return operation{OperationID: id, Reply: get.Reply, Errors: []onramp.ErrorCode{onramp.ErrInvalidTransition, onramp.ErrFrozen}, tag: get.tag}, nil
}

func (d *document) expand(r Route) (object, error) {
	op, err := d.lookUp(r)
	if err != nil {
		return nil, err
	}
	out := object{"tags": []string{op.tag}, "operationId": op.OperationID, "summary": cmp.Or(op.Summary, r.Action.Label), "description": op.Description}
	if len(r.Roles) == 0 {
		out["security"] = []object{}
	} else {
		out["description"] = strings.TrimSpace(op.Description + " Roles: " + strings.Join(r.Roles, ", ") + ".")
	}
	if parameters := d.parameters(r, op); len(parameters) > 0 {
		out["parameters"] = parameters
	}
	if r.Action.Name != "" {
		op.Body = d.actionBody(op.Body, r.Action.Override)
	}
	if op.Body != "" {
		op.RequestBody = object{"required": d.Schemas[op.Body]["required"] != nil, "content": content("application/json", d.schema(op.Body))}
	}
	if op.RequestBody != nil {
		out["requestBody"] = op.RequestBody
	}
	out["responses"], err = d.responses(r, op)
	return out, err
}

func (d *document) parameters(r Route, op operation) (parameters []any) {
	for segment := range strings.SplitSeq(r.Pattern, "/") {
		if name := strings.Trim(segment, "{}"); name != segment && d.Parameters[name] != nil {
			parameters = append(parameters, ref("parameters", name))
		}
	}
	for _, parameter := range op.Parameters {
		if name, shared := parameter.(string); shared {
			parameter = ref("parameters", name)
		}
		parameters = append(parameters, parameter)
	}
	return parameters
}

// actionBody adds a staff action's note and override to its schema, and returns
// that schema's name.
func (d *document) actionBody(name string, override bool) string {
	if name == "" {
		if name = "NoteInput"; override {
			name = "OverrideInput"
		}
		d.Schemas[name] = object{"type": "object", "additionalProperties": false}
	}
	properties := object{"note": object{"type": "string", "nullable": true, "maxLength": check.MaxNote, "description": "Why. It is recorded with the caller's name."}}
	if override {
		properties["override"] = object{
			"type": "boolean", "nullable": true,
			"description": "Goes ahead with an action that was refused with `override_required`. Send it only after checking what that refusal says.",
		}
	}
	schema := object{}
	maps.Copy(schema, d.Schemas[name])
	own, _ := schema["properties"].(object)
	maps.Copy(properties, own)
	schema["properties"], d.Schemas[name] = properties, schema
	return name
}

func (d *document) responses(r Route, op operation) (object, error) {
	responses := object{}
	maps.Copy(responses, op.Responses)
	if status := "200"; op.Reply != "" {
		if op.Created {
			status = "201"
		}
		responses[status] = object{"description": "Success.", "content": content("application/json", d.schema(op.Reply))}
	}
	if len(r.Roles) == 0 {
		return responses, nil
	}
	common := []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusServiceUnavailable}
	if strings.Contains(r.Pattern, "{id}") {
		common = append(common, http.StatusNotFound)
	}
	if r.Method != http.MethodGet {
		common = append(common, http.StatusRequestEntityTooLarge)
	}
	for _, status := range common {
		responses[strconv.Itoa(status)] = ref("responses", responseName(status))
	}
	codes := slices.Clone(op.Errors)
	if r.Action.Override {
		codes = append(codes, onramp.ErrOverrideRequired)
	}
	byStatus := map[int][]onramp.ErrorCode{}
	for _, code := range codes {
		if d.Codes[code] == "" {
			return nil, fmt.Errorf("no file gives the meaning of the code %s", string(code))
		}
		status := httpx.StatusOf(code)
		byStatus[status] = append(byStatus[status], code)
		responses[strconv.Itoa(status)] = d.problem(byStatus[status]...)
	}
	return responses, nil
}

// commonResponses are the errors that many routes share.
func (d *document) commonResponses() object {
	return object{
		responseName(http.StatusBadRequest):            d.problem(onramp.ErrInvalidArgument),
		responseName(http.StatusUnauthorized):          d.problem(httpx.ErrUnauthenticated),
		responseName(http.StatusForbidden):             d.problem(httpx.ErrForbidden),
		responseName(http.StatusNotFound):              d.problem(onramp.ErrNotFound),
		responseName(http.StatusRequestEntityTooLarge): d.problem(onramp.ErrInvalidArgument),
		responseName(http.StatusServiceUnavailable):    d.problem(onramp.ErrUnavailable, onramp.ErrCodeSpaceFull),
	}
}

func responseName(status int) string { return strings.ReplaceAll(http.StatusText(status), " ", "") }

func (d *document) problem(codes ...onramp.ErrorCode) object {
	var meanings []string
	for _, code := range codes {
		meanings = append(meanings, "`"+string(code)+"`: "+d.Codes[code])
	}
	return object{"description": strings.Join(meanings, " "), "content": content("application/problem+json", d.schema("Problem"))}
}

func content(mediaType string, schema object) object {
	return object{mediaType: object{"schema": schema}}
}
