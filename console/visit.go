package console

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

// maxFormBytes bounds a form that holds no file.
const maxFormBytes = 64 << 10

// visit is one request from a signed-in member of staff.
type visit struct {
	*console
	w      http.ResponseWriter
	r      *http.Request
	ctx    context.Context
	caller httpapi.Caller
	now    time.Time
}

// screen is a page, and what can be done on it.
type screen struct {
	webui.Page
	// status is that of the reply: 200 by default.
	status int
	// href is the page's own address, and subject a few facts that identify it
	// when an action is confirmed.
	href    string
	subject []webui.Fact
	actions []action
	// version changes whenever the subject does. history is its latest events, if
	// it has any, newest first.
	version string
	history onramp.Page[onramp.Event]
}

func (c *console) serve(w http.ResponseWriter, r *http.Request, page string) {
	v := &visit{console: c, w: w, r: r, now: c.core.Now()}
	err := v.signIn()
	if err == nil {
		err = v.route(page)
	}
	if err == nil {
		return
	}
	var signIn []webui.Link
	for _, link := range c.Links {
		if link.ReturnParam != "" && v.caller.Role == "" {
			signIn = append(signIn, webui.Link{Label: link.Label, Href: v.hrefOfLink(link), Tone: webui.Primary})
		}
	}
	c.site.Refuse(w, r, v.frame(), err, signIn...)
}

func (v *visit) signIn() error {
	caller, err := v.Authenticate(v.r)
	if caller.Role == httpapi.RoleBackend {
		caller.ID = cmp.Or(caller.ID, string(httpapi.RoleBackend))
	}
	switch {
	case err != nil:
		return fmt.Errorf("authenticate: %v", err) //nolint:errorlint // whatever its code, the cause is for the log alone
	case caller.Role == "" || strings.TrimSpace(caller.ID) == "":
		// A host that has set its own challenge, such as Basic, keeps it.
		v.w.Header().Set("WWW-Authenticate", cmp.Or(v.w.Header().Get("WWW-Authenticate"), "Bearer"))
		return webui.Problem{Status: http.StatusUnauthorized, Title: "You are not signed in", Text: "Sign in as a member of staff, and open this page again."}
	case !caller.Role.May(httpapi.PermissionReadOperations):
		return webui.Problem{Status: http.StatusForbidden, Title: "The console is for staff", Text: "Sign in as a member of staff, and open this page again."}
	}
	v.caller, v.ctx = caller, onramp.WithActor(v.r.Context(), caller.ID)
	return nil
}

func (v *visit) route(page string) error {
	i := slices.IndexFunc(v.routes, func(r route) bool { return r.page == page })
	if i < 0 {
		return webui.NoSuchPage()
	}
	route := v.routes[i]
	if !v.may(route.needs) {
		return v.forbidden()
	}
	if v.posted() {
		if err := webui.ReadForm(v.w, v.r, cmp.Or(route.maxBytes, maxFormBytes)); err != nil {
			return err
		}
	}
	if route.serve != nil {
		return route.serve(v)
	}
	s, err := route.show(v)
	if err != nil {
		return err
	}
	if v.posted() || v.param("do") != "" {
		return v.act(s, route.show)
	}
	v.show(s)
	return nil
}

// show sends a screen, with a button for each action that is open to the caller.
func (v *visit) show(s screen) {
	for _, a := range s.actions {
		if a.allowed && v.mayTake(a.Action) {
			s.Actions = append(s.Actions, webui.Link{Label: a.Label, Href: a.href(s), Tone: a.tone})
		}
	}
	v.site.Write(v.w, v.r, cmp.Or(s.status, http.StatusOK), v.frame(), s.Page)
}

func (v *visit) frame() webui.Frame {
	var frame webui.Frame
	if v.caller.Role != "" {
		frame = webui.Frame{Menu: v.menu(), Search: true, Query: v.r.URL.Query().Get("q"), Person: v.caller.ID, Role: webui.Words(v.caller.Role)}
	}
	if len(v.Links) > 0 {
		group := webui.MenuGroup{Title: "Elsewhere"}
		for _, link := range v.Links {
			group.Links = append(group.Links, webui.Link{Label: link.Label, Href: v.hrefOfLink(link)})
		}
		frame.Menu = append(frame.Menu, group)
	}
	return frame
}

// hrefOfLink lets a sign-in return to the page that was opened.
func (v *visit) hrefOfLink(link Link) string {
	target, err := url.Parse(link.URL)
	if err != nil || link.ReturnParam == "" || v.caller.Role != "" {
		return link.URL
	}
	query := target.Query()
	query.Set(link.ReturnParam, v.r.RequestURI)
	target.RawQuery = query.Encode()
	return target.String()
}

func (v *visit) may(permission httpapi.Permission) bool { return v.caller.Role.May(permission) }

func (v *visit) mayTake(a staff.Action) bool { return v.may(httpapi.Permission(a.Needs)) }

func (v *visit) forbidden() error {
	return webui.Problem{
		Status: http.StatusForbidden, Title: "Your role does not allow this",
		Text: fmt.Sprintf("You are signed in with the %s role. Ask a colleague whose role allows it.", v.caller.Role),
	}
}

func (v *visit) posted() bool { return v.r.Method == http.MethodPost }

// param returns a field of the form or of the query, without spaces around it.
func (v *visit) param(name string) string { return strings.TrimSpace(v.r.FormValue(name)) }

// settled returns a panel, or its heading and an apology if it could not be
// read. One part that fails does not take the whole page away.
func (v *visit) settled(panel webui.Panel, err error) webui.Panel {
	if err == nil {
		return panel
	}
	problem := v.site.Explain(v.r, err)
	return webui.Panel{Title: panel.Title, Filter: panel.Filter, Problem: problem.Title + ". " + problem.Text}
}
