// Package sandboxhttp serves the routes that script a [sandbox.System] over
// HTTP: they make customers and staff, mine transactions, take providers down
// and move the clock. It also
// issues the bearer tokens that the sandbox's callers sign in with.
//
// Mount it only on a sandbox. Its backend can issue a token for any caller.
//
// The tokens' seed and the clock's offset are kept in the system's store, so a
// restarted server, or a second one on the same store, sees the same world.
package sandboxhttp

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/sandbox"
)

// requestTimeout leaves a move of the clock time to wait for a slow webhook.
const requestTimeout = 2 * time.Minute

// Config sets up a [Server]. The zero value is ready to use.
type Config struct {
	// APIKey is the backend's bearer token. It defaults to a random key that is
	// the same for every server on the store; see [Server.APIKey].
	APIKey string
}

// Server scripts one sandbox. It is safe for concurrent use.
type Server struct {
	system *sandbox.System
	clock  *sharedClock
	tokens tokens
	log    *slog.Logger
}

// New returns the server of a system, and sets the system's clock ahead by the
// offset in its store.
func New(ctx context.Context, system *sandbox.System, config Config) (*Server, error) {
	if system == nil || system.Clock == nil || !(*kernel.Core)(system.Core).Built() {
		return nil, check.Invalid("system", "must come from sandbox.New")
	}
	core := (*kernel.Core)(system.Core)
	st := core.BareStore() // the server answers during a migration too
	tokens, err := loadTokens(ctx, st, config.APIKey)
	s := &Server{system: system, clock: &sharedClock{clock: system.Clock, offset: setting{st, "clock"}}, tokens: tokens, log: core.Log()}
	if err := cmp.Or(err, s.clock.sync(ctx)); err != nil {
		return nil, check.Unavailable(err)
	}
	return s, nil
}

// Handler serves /healthz and the routes under /sandbox, and passes every other
// request to next, which may be nil. Before each request it catches up with any
// move of the clock by another server.
func (s *Server) Handler(next http.Handler) http.Handler {
	router := httpx.Router{Routes: s.routes(), Fallback: next, Log: s.log}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := s.clock.sync(r.Context()); err != nil {
			router.Fail(w, r, err)
			return
		}
		router.ServeHTTP(w, r)
	})
}

func (s *Server) routes() []httpx.Route {
	backend := func(method, pattern string, handle func(httpx.Request) (httpx.Reply, error)) httpx.Route {
		return httpx.Route{Method: method, Pattern: pattern, Handle: func(r httpx.Request) (httpx.Reply, error) {
			switch s.Caller(bearer(r.Request)).Role {
			case httpapi.RoleBackend:
				ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
				defer cancel()
				r.Request = r.WithContext(ctx)
				return handle(r)
			case "":
				return httpx.Reply{}, check.Refuse(httpx.ErrUnauthenticated, "", "the request has no valid credentials")
			}
			return httpx.Reply{}, check.Refuse(httpx.ErrForbidden, "", "this route is for the backend")
		}}
	}
	return []httpx.Route{
		{Method: http.MethodGet, Pattern: "/healthz", Handle: s.health},
		backend(http.MethodPost, "/sandbox/customers", s.addCustomer),
		backend(http.MethodGet, "/sandbox/customers/{id}", s.getCustomer),
		backend(http.MethodPatch, "/sandbox/customers/{id}", s.updateCustomer),
		backend(http.MethodGet, "/sandbox/networks/{provider}", s.getNetwork),
		backend(http.MethodPost, "/sandbox/staff", s.addStaff),
		backend(http.MethodPut, "/sandbox/providers/{name}", s.setDown),
		backend(http.MethodPost, "/sandbox/coupons", s.addCoupon),
		backend(http.MethodPost, "/sandbox/chain/transactions", s.mine),
		backend(http.MethodPatch, "/sandbox/chain/transactions/{hash}", s.setFinal),
		backend(http.MethodPost, "/sandbox/clock", s.advance),
	}
}

func (s *Server) health(r httpx.Request) (httpx.Reply, error) {
	return httpx.OK(map[string]string{"status": "ok"}, s.system.Core.Ready(r.Context()))
}
