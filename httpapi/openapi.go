package httpapi

import (
	"net/http"

	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/openapi"
)

// describe returns the OpenAPI file of some routes.
func describe(routes []route) ([]byte, error) {
	described := make([]openapi.Route, len(routes))
	for i, r := range routes {
		described[i] = openapi.Route{Method: r.method, Pattern: r.pattern, Action: r.action}
		for _, role := range r.needs.roles() {
			described[i].Roles = append(described[i].Roles, string(role))
		}
	}
	return openapi.Describe(described)
}

func (a *api) openAPI(call) (httpx.Reply, error) {
	return httpx.Reply{Status: http.StatusOK, ContentType: "application/json", Body: a.description}, nil
}
