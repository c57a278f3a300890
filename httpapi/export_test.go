package httpapi

// Route is a row of the route table.
type Route struct {
	Method, Pattern string
	Needs           Permission
	Roles           []Role
}

// Routes returns the whole route table, mounted or not.
func Routes() []Route {
	var routes []Route
	for _, r := range new(api).routes() {
		routes = append(routes, Route{r.method, r.pattern, r.needs, r.needs.roles()})
	}
	return routes
}

// Description returns the OpenAPI file of the whole route table.
func Description() ([]byte, error) { return describe(new(api).routes()) }
