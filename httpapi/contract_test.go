package httpapi_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/golden"
	"github.com/onramp/onramp/sandbox/playground"
)

// contract is the OpenAPI file with every object closed, so that a field which
// it does not document fails. The published file leaves replies open to growth.
var contract = sync.OnceValues(func() (*openapi3.T, error) {
	for _, file := range []string{"image/png", "image/svg+xml", "text/csv"} {
		openapi3filter.RegisterBodyDecoder(file, openapi3filter.FileBodyDecoder)
	}
	description, err := httpapi.Description()
	if err != nil {
		return nil, err
	}
	doc, err := openapi3.NewLoader().LoadFromData(description)
	if err != nil {
		return nil, err
	}
	for _, schema := range doc.Components.Schemas {
		closeObjects(schema)
	}
	return doc, nil
})

func closeObjects(ref *openapi3.SchemaRef) {
	if schema := ref.Value; ref.Ref == "" && len(schema.Properties) > 0 {
		schema.AdditionalProperties.Has = new(false)
		for _, property := range schema.Properties {
			closeObjects(property)
		}
	}
}

// documented finds a request's operation in the file.
func documented(doc *openapi3.T, r *http.Request) (*routers.Route, map[string]string) {
	segments := strings.Split(r.URL.EscapedPath(), "/")
	for pattern, item := range doc.Paths.Map() {
		params := map[string]string{}
		matches := slices.EqualFunc(strings.Split(pattern, "/"), segments, func(want, got string) bool {
			params[strings.Trim(want, "{}")] = got
			return want == got || strings.HasPrefix(want, "{")
		})
		if operation := item.Operations()[r.Method]; matches && operation != nil {
			return &routers.Route{Spec: doc, Path: pattern, PathItem: item, Method: r.Method, Operation: operation}, params
		}
	}
	return nil, nil
}

// checkContract fails the test unless the file describes the reply, and also the
// request if that was acted on.
func checkContract(t *testing.T, r *http.Request, got reply, sloppy bool) {
	t.Helper()
	doc := flowtest.Must(contract())(t)
	route, params := documented(doc, r)
	if route == nil {
		miss := got.status == http.StatusMethodNotAllowed || got.text("detail") == "no such route"
		if err := doc.Components.Schemas["Problem"].Value.VisitJSON(got.json); !miss || err != nil {
			t.Fatalf("%s %s is not in openapi.json, yet answered %s (%v)", r.Method, r.URL, got, err)
		}
		return
	}
	options := &openapi3filter.Options{
		AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, IncludeResponseStatus: true, SkipSettingDefaults: true,
	}
	input := &openapi3filter.RequestValidationInput{Request: r, PathParams: params, Route: route, Options: options}
	acted := got.status < 400 || got.status == http.StatusConflict || got.status == http.StatusUnprocessableEntity
	if err := openapi3filter.ValidateRequest(t.Context(), input); err != nil && acted && !sloppy {
		t.Fatalf("%s %s was accepted, against openapi.json: %v", r.Method, r.URL, err)
	}
	for name := range r.URL.Query() {
		if acted && route.Operation.Parameters.GetByInAndName("query", name) == nil {
			t.Fatalf("the OpenAPI file lacks the parameter %s of %s", name, route.Path)
		}
	}
	if err := openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: got.status, Header: got.header, Body: io.NopCloser(bytes.NewReader(got.raw)), Options: options,
	}); err != nil {
		t.Fatalf("%s %s answered %s, against openapi.json: %v", r.Method, r.URL, got, err)
	}
	if code := got.text("code"); got.status >= 400 && !strings.Contains(*route.Operation.Responses.Status(got.status).Value.Description, "`"+code+"`") {
		t.Fatalf("the OpenAPI file lacks %s as a %d of %s %s", code, got.status, r.Method, route.Path)
	}
}

func TestTheFileAndItsExamplesAreValid(t *testing.T) {
	if err := flowtest.Must(contract())(t).Validate(t.Context(), openapi3.EnableSchemaFormatValidation()); err != nil {
		t.Fatal(err)
	}
}

// With ONRAMP_UPDATE set, this writes the file.
func TestThePublishedFileIsCurrent(t *testing.T) {
	var want bytes.Buffer
	flowtest.Equal(t, "indenting", json.Indent(&want, append(flowtest.Must(httpapi.Description())(t), '\n'), "", " "), nil)
	if golden.Updating() {
		flowtest.Equal(t, "writing the file", os.WriteFile("openapi.json", want.Bytes(), 0o644), nil)
	}
	if !bytes.Equal(flowtest.Must(os.ReadFile("openapi.json"))(t), want.Bytes()) {
		t.Error("openapi.json is out of date: run this test with ONRAMP_UPDATE=1")
	}
}

func TestAnOverrideIsTakenOnlyWhereItIsDeclaredAndOnlyFromStaff(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	held, _ := aHeldTransaction(e, owner)
	order, _ := aFreeOrder(e, owner)
	override := object{"override": true}
	e.ok(400, compliance, "POST /v0.9/transactions/"+held+"/reject", override).has("param", "override")
	e.ok(400, customer(owner), "POST /api/v1/order/"+order+"/cancel", override).has("param", "override")
	e.ok(200, operator, "POST /api/v1/order/"+order+"/cancel", override)
}

// The demo reaches states that no other test here arranges, and its events carry
// every resource in each of them.
func TestEveryEventOfTheDemoFitsTheFile(t *testing.T) {
	e := newEnv(t)
	flowtest.Must(playground.Demo(t.Context(), e.System))(t)
	samples := map[onramp.EventName]int{}
	for event, err := range e.Core.AllEvents(t.Context(), onramp.EventListParams{}) {
		if samples[flowtest.Must(event, err)(t).Name]++; samples[event.Name] <= 3 {
			e.get(operator, "/events?resource="+event.ResourceID)
			e.get(support, "/events?resource="+event.ResourceID)
		}
	}
	if len(samples) < 30 {
		t.Errorf("the demo has only these events: %v", samples)
	}
}

func TestTheContractRefusesAnUndocumentedField(t *testing.T) {
	e := newEnv(t)
	cashIn := e.ok(201, backend, "POST /v0.9/cash-ins", cashInBody(e.Customer()))
	schema := flowtest.Must(contract())(t).Components.Schemas["CashIn"].Value
	cashIn.at("depositInstructions").(object)["extra"] = "x"
	if schema.VisitJSON(cashIn.json) == nil {
		t.Error("a nested field that the OpenAPI file lacks was accepted")
	}
}
