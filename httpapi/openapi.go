package httpapi

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/onramp/onramp/internal/httpx"
)

//go:embed openapi.json
var openAPIFile string

// describe returns the OpenAPI file with only the paths that are mounted. All
// the methods of a path belong to one service.
func describe(mounted []httpx.Route) ([]byte, error) {
	var file struct {
		OpenAPI    json.RawMessage            `json:"openapi"`
		Info       json.RawMessage            `json:"info"`
		Servers    json.RawMessage            `json:"servers"`
		Security   json.RawMessage            `json:"security"`
		Tags       json.RawMessage            `json:"tags"`
		Paths      map[string]json.RawMessage `json:"paths"`
		Components json.RawMessage            `json:"components"`
	}
	if err := json.Unmarshal([]byte(openAPIFile), &file); err != nil {
		return nil, fmt.Errorf("httpapi: openapi.json: %w", err)
	}
	all := file.Paths
	file.Paths = map[string]json.RawMessage{}
	for _, route := range mounted {
		file.Paths[route.Pattern] = all[route.Pattern]
	}
	return json.Marshal(file)
}

func (a *api) openAPI(call) (httpx.Reply, error) {
	return httpx.Reply{Status: http.StatusOK, ContentType: "application/json", Body: a.description}, nil
}
