// Package console is a web application for the staff who run onramp, as one
// [http.Handler]. It shows what is waiting for a person, explains each resource
// in plain words, and offers the actions that the resource and the person's
// role allow.
//
// A host mounts the handler under any prefix with [http.StripPrefix], and says
// who each request comes from. The pages need no JavaScript and load nothing
// from elsewhere. Every rule stays in the services, and the rules about roles in
// [httpapi.Role.May].
package console

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
)

// Config sets up the console. It is the API's own type, so that one value can
// serve both. Only Authenticate is required, and only staff and the backend are
// let in. A service that is nil has no screens.
type Config = httpapi.Config

// Link is an entry in the menu that leads to a page of the host's.
type Link = httpapi.Link

type console struct {
	Config
	core   *onramp.Core
	site   *webui.Site
	routes []route
	closed atomic.Pointer[closedDays]
}

// New returns the console of a core, or an error that lists every bad setting.
// The handler is safe for concurrent use, and keeps no sessions.
func New(core *onramp.Core, config Config) (http.Handler, error) {
	errs := []error{
		check.That(core != nil, "core", "is required"),
		check.That(config.Authenticate != nil, "Authenticate", "is required"),
	}
	for i, link := range config.Links {
		errs = append(errs, check.That(link.Label != "" && link.URL != "", fmt.Sprintf("Links[%d]", i), "needs a label and a URL"))
	}
	site, err := webui.NewSite("console", config.Logger)
	if err := errors.Join(append(errs, err)...); err != nil {
		return nil, err
	}
	config.Links = slices.Clone(config.Links)
	c := &console{Config: config, core: core, site: site}
	c.routes = c.mountedRoutes()
	return site.Handler(c.serve), nil
}
