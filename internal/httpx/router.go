// Package httpx is the HTTP plumbing that the API and the sandbox's routes share:
// routing, strict decoding of bodies and queries, and errors as problem details.
package httpx

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Route is a method and a path, in which a segment like {id} matches any text.
type Route struct {
	Method  string
	Pattern string
	Handle  func(Request) (Reply, error)
}

// Request is a request that has matched a route.
type Request struct {
	*http.Request
	params map[string]string
}

// Param returns the path segment that the route's pattern calls {name}.
func (r Request) Param(name string) string { return r.params["{"+name+"}"] }

// Router serves the first route that matches. Unlike [http.ServeMux] it answers
// every miss with a problem, and never redirects, which would lose the prefix
// that a host has stripped.
type Router struct {
	Routes []Route
	// Log is told the cause of each 503, which the client is not.
	Log *slog.Logger
	// Fallback, if set, gets the paths that no route has.
	Fallback http.Handler
}

func (rt Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path := segments(r.URL.EscapedPath())
	var allowed []string
	for _, route := range rt.Routes {
		params, ok := match(route.Pattern, path)
		if !ok {
			continue
		}
		methods := []string{route.Method}
		if route.Method == http.MethodGet {
			methods = append(methods, http.MethodHead)
		}
		if slices.Contains(methods, r.Method) {
			rt.serve(w, Request{r, params}, route)
			return
		}
		allowed = append(allowed, methods...)
	}
	switch {
	case allowed != nil:
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		rt.Fail(w, r, check.Refuse(ErrMethodNotAllowed, "", "this path takes "+strings.Join(allowed, ", ")))
	case rt.Fallback != nil:
		rt.Fallback.ServeHTTP(w, r)
	default:
		rt.Fail(w, r, check.Refuse(onramp.ErrNotFound, "", "no such route"))
	}
}

func (rt Router) serve(w http.ResponseWriter, r Request, route Route) {
	reply, err := route.Handle(r)
	switch {
	case err != nil:
		rt.Fail(w, r.Request, err)
	case reply.Stream != nil:
		rt.stream(w, r.Request, reply)
	default:
		reply.write(w)
	}
}

func (rt Router) stream(w http.ResponseWriter, r *http.Request, reply Reply) {
	body := &download{to: w, reply: reply}
	switch err := reply.Stream(body); {
	case err == nil:
		_, _ = body.Write(nil) // an empty body has a header too
	case !body.started:
		rt.Fail(w, r, err)
	default:
		// The status has been sent. Only a broken connection can still keep the
		// client from taking half a file for the whole.
		rt.log(r, err)
		panic(http.ErrAbortHandler)
	}
}

func (rt Router) log(r *http.Request, err error) {
	if gone := r.Context().Err(); gone == nil || !errors.Is(err, gone) {
		rt.Log.ErrorContext(r.Context(), "request failed", "method", r.Method, "path", check.Tidy(r.URL.Path), "error", err)
	}
}

// Fail answers with the problem that err stands for.
func (rt Router) Fail(w http.ResponseWriter, r *http.Request, err error) {
	p := newProblem(err)
	switch p.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusRequestEntityTooLarge:
		w.Header().Set("Connection", "close") // or the server reads the rest before it answers
	case http.StatusServiceUnavailable:
		rt.log(r, err)
	}
	reply, _ := encode(p.Status, "application/problem+json", p) // a problem always encodes
	reply.write(w)
}

// segments splits a path before it unescapes it, so that %2F stays inside a
// segment. The leading slash is optional, as a stripped prefix may end in it.
// So is one trailing slash, which some vendors' clients send.
func segments(escaped string) []string {
	path := strings.Split(strings.TrimSuffix(strings.TrimPrefix(escaped, "/"), "/"), "/")
	for i, segment := range path {
		path[i], _ = url.PathUnescape(segment) // EscapedPath is always well formed
	}
	return path
}

func match(pattern string, path []string) (params map[string]string, ok bool) {
	if strings.Count(pattern, "/") != len(path) {
		return nil, false
	}
	for _, segment := range path {
		var want string
		want, pattern, _ = strings.Cut(strings.TrimPrefix(pattern, "/"), "/")
		switch {
		case strings.HasPrefix(want, "{") && segment != "":
			if params == nil {
				params = map[string]string{}
			}
			params[want] = segment
		case want != segment:
			return nil, false
		}
	}
	return params, true
}
