// Package playground lets a newcomer click through a sandbox. Its pages play the
// customer and the cashier, order a card, make providers fail, and move the
// clock. They also sign people in to the console, with a role of their choice.
//
// Mount it only on a sandbox: whoever has its link can take any staff role.
//
// [Demo] fills a sandbox with a month of business, to have something to look at.
package playground

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/sandboxhttp"
)

const maxFormBytes = 16 << 10

// Config sets up a [Playground]. Only Logger is optional.
type Config struct {
	// Control moves the clock, and issues the tokens that people sign in with.
	Control *sandboxhttp.Server
	// ConsoleURL is where the host has mounted the console, such as "/console/".
	ConsoleURL string
	// Logger is told the cause of each failure. It defaults to [slog.Default].
	Logger *slog.Logger
}

// Playground is an [http.Handler], which a host mounts under any prefix with
// [http.StripPrefix]. It is safe for concurrent use.
type Playground struct {
	system  *sandbox.System
	config  Config
	site    *webui.Site
	handler http.Handler
	// paying keeps two tabs from paying for one order at once.
	paying sync.Mutex
}

// New returns the playground of a system, or an error that lists every bad setting.
func New(system *sandbox.System, config Config) (*Playground, error) {
	site, err := webui.NewSite("playground", config.Logger)
	if err := errors.Join(err,
		checkSystem(system),
		check.That(config.Control != nil, "Control", "is required"),
		check.That(strings.HasSuffix(config.ConsoleURL, "/"), "ConsoleURL", "is required, and must end in a slash"),
	); err != nil {
		return nil, err
	}
	p := &Playground{system: system, config: config, site: site}
	p.handler = site.Handler(p.serve)
	return p, nil
}

func checkSystem(system *sandbox.System) error {
	return check.That(system != nil && system.Core != nil, "system", "must come from sandbox.New")
}

// ServeHTTP serves the playground's pages.
func (p *Playground) ServeHTTP(w http.ResponseWriter, r *http.Request) { p.handler.ServeHTTP(w, r) }

// visit is one request from someone who has opened the playground's link.
type visit struct {
	*Playground
	*sandbox.System
	w   http.ResponseWriter
	r   *http.Request
	ctx context.Context
}

// room is a page, and the moves that its forms can make.
type room struct {
	show  func() (webui.Page, error)
	moves map[string]move
}

// move changes something, and returns where to go next and what to say there.
type move func() (href string, outcome webui.Notice, err error)

func (p *Playground) serve(w http.ResponseWriter, r *http.Request, page string) {
	if !p.admit(w, r, page) {
		return
	}
	v := &visit{Playground: p, System: p.system, w: w, r: r, ctx: r.Context()}
	if err := v.enter(page); err != nil {
		p.site.Refuse(w, r, p.frame(), err)
	}
}

func (v *visit) enter(name string) error {
	room, ok := map[string]room{
		"":          {v.cashPage, map[string]move{"slip": v.getSlip, "pay": v.payAtTill, "clock": v.moveClock}},
		"card":      {v.cardPage, map[string]move{"order": v.orderCard, "pay": v.payForCard, "step": v.stepCard, "clock": v.moveClock}},
		"providers": {v.providersPage, map[string]move{"outages": v.setOutages, "script": v.setScript, "clock": v.moveClock}},
		signInPage:  {v.signInPage, map[string]move{"sign-in": v.signIn}},
	}[name]
	if !ok {
		return webui.NoSuchPage()
	}
	status, notices := http.StatusOK, []webui.Notice(nil)
	if v.r.Method == http.MethodPost {
		if err := webui.ReadForm(v.w, v.r, maxFormBytes); err != nil {
			return err
		}
		move, ok := room.moves[v.param("do")]
		if !ok {
			return webui.NoSuchPage()
		}
		href, outcome, err := move()
		if err == nil {
			// Due work is done now, so that the next page shows its result.
			err = v.config.Control.Advance(v.ctx, 0)
		}
		if err == nil {
			webui.Announce(v.w, v.r, href, outcome)
			return nil
		}
		problem := v.site.Explain(v.r, err)
		status, notices = problem.Status, []webui.Notice{problem.Notice()}
	}
	page, err := room.show()
	if err == nil {
		page.Notices = append(notices, page.Notices...)
		v.site.Write(v.w, v.r, status, v.frame(), page)
	}
	return err
}

func (p *Playground) frame() webui.Frame {
	return webui.Frame{Menu: []webui.MenuGroup{
		{Links: []webui.Link{{Label: "Buy with cash", Href: cashHref}, {Label: "Order a card", Href: "card"}, {Label: "Make providers fail", Href: "providers"}}},
		{Title: "Elsewhere", Links: []webui.Link{{Label: "Console", Href: p.config.ConsoleURL}, {Label: "Choose a role", Href: signInPage}}},
	}}
}

func (v *visit) param(name string) string { return strings.TrimSpace(v.r.FormValue(name)) }

// here is the address of the page that was asked for.
func (v *visit) here() string {
	return webui.Href("./"+strings.TrimPrefix(v.r.URL.Path, "/"), "id", v.r.URL.Query().Get("id"))
}

// form posts a move to the page that it is on. After a refusal, it keeps what was typed.
func (v *visit) form(move string, fields []webui.Field, buttons ...webui.Button) webui.Form {
	form := webui.Form{Action: v.here(), Post: true, Hidden: map[string][]string{"do": {move}}, Fields: fields, Buttons: buttons}
	if v.param("do") == move {
		form.Fill(v.r.PostForm)
	}
	return form
}

// inConsole links to a resource in the console.
func (v *visit) inConsole(id string) webui.Link {
	return webui.Link{Label: "Open in the console", Href: webui.Href(v.config.ConsoleURL+"search", "q", id)}
}
