package playground

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
)

const (
	signInPage = "sign-in"
	// keyCookie holds the key from the link, and staffCookie the token of the chosen role.
	keyCookie   = "onramp_sandbox_key"
	staffCookie = "onramp_sandbox_staff"
	// nextCookie holds the console's page to return to. The sign-in link may have to be opened in between.
	nextCookie = "onramp_sandbox_next"
)

// keyHolder owns the key. Its role has no permission, so the key is of no use in the API.
func keyHolder() httpapi.Caller { return httpapi.Caller{Role: "playground", ID: "key"} }

// SignInLink returns the link that opens the playground, relative to where it is
// mounted. The link holds a secret, and works for every server on the store.
//
// The page "sign-in" also takes "next", the console's page to open afterwards.
func (p *Playground) SignInLink() string {
	return webui.Href(signInPage, "key", p.config.Control.Token(keyHolder()))
}

// Authenticate returns the owner of a request's bearer token or, without one,
// whoever signed in through the playground. It is meant for the console's
// Config.Authenticate, and never fails. Do not give it to the API, which has no
// defence against forms that another site posts with the cookie.
func (p *Playground) Authenticate(r *http.Request) (httpapi.Caller, error) {
	if r.Header.Get("Authorization") != "" {
		return p.config.Control.Authenticate(r)
	}
	return p.bearerOf(r, staffCookie), nil
}

func (p *Playground) bearerOf(r *http.Request, cookieName string) httpapi.Caller {
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return httpapi.Caller{}
	}
	return p.config.Control.Caller(cookie.Value)
}

// admit reports whether the request has the key in its cookie. Otherwise it answers.
func (p *Playground) admit(w http.ResponseWriter, r *http.Request, page string) bool {
	if next := r.URL.Query().Get("next"); page == signInPage && next != "" {
		setCookie(w, r, nextCookie, url.QueryEscape(next))
	}
	if key := r.URL.Query().Get("key"); page == signInPage && p.config.Control.Caller(key) == keyHolder() {
		setCookie(w, r, keyCookie, key)
		webui.Redirect(w, signInPage) // which takes the key out of the address bar
		return false
	}
	if p.bearerOf(r, keyCookie) == keyHolder() {
		return true
	}
	p.site.Refuse(w, r, webui.Frame{}, webui.Problem{
		Status: http.StatusForbidden, Title: "Open the sign-in link first",
		Text: "The sandbox printed a link when it started. Open that link in this browser.",
	})
	return false
}

func setCookie(w http.ResponseWriter, r *http.Request, name, value string) {
	http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: "/", HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode})
}

func (v *visit) signInPage() (webui.Page, error) {
	page := webui.Page{
		Title: "Choose a role", Section: signInPage, Layout: webui.Narrow,
		Lead: "This is a sandbox: its providers are simulated, and no money moves. Each role sees and does different things in the console, and you can change yours at any time.",
	}
	for _, role := range []struct {
		httpapi.Role
		does string
	}{
		{httpapi.RoleOperator, "Settles stray cash and refunds, retries, pauses, and keeps the books."},
		{httpapi.RoleCompliance, "Holds, approves and rejects purchases, freezes money, and erases personal data."},
		{httpapi.RoleSupport, "Looks things up for customers. Changes nothing, and sees no code and no review."},
	} {
		button := webui.Button{Label: "Sign in as " + string(role.Role), Name: "role", Value: string(role.Role), Tone: webui.Primary}
		form := v.form("sign-in", nil, button)
		form.Inline = true
		page.Main = append(page.Main, webui.Panel{Title: webui.Words(role.Role), Hint: role.does, Forms: []webui.Form{form}})
	}
	return page, nil
}

func (v *visit) signIn() (string, webui.Notice, error) {
	role := httpapi.Role(v.param("role"))
	if err := check.That(role.Staff(), "role", "must be support, operator or compliance"); err != nil {
		return "", webui.Notice{}, err
	}
	setCookie(v.w, v.r, staffCookie, v.config.Control.Token(httpapi.Caller{Role: role, ID: staffName(role)}))
	return v.pageToReturnTo(), webui.Notice{}, nil
}

// pageToReturnTo is the console's page that sent the person here, or else its home.
func (v *visit) pageToReturnTo() string {
	cookie, err := v.r.Cookie(nextCookie)
	if err != nil {
		return v.config.ConsoleURL
	}
	setCookie(v.w, v.r, nextCookie, "")
	next, _ := url.QueryUnescape(cookie.Value) // what cannot be read leads home
	opened, err := url.Parse(next)
	if err != nil {
		return v.config.ConsoleURL
	}
	// Every page is directly below the console's root, so only its name and query are taken.
	page := url.PathEscape(opened.Path[strings.LastIndexByte(opened.Path, '/')+1:])
	return strings.TrimSuffix(v.config.ConsoleURL+page+"?"+opened.Query().Encode(), "?")
}

// staffName is what the audit trail calls the sandbox's person of a role.
func staffName(role httpapi.Role) string { return string(role) + "-1" }
