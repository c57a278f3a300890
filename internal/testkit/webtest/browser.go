// Package webtest is a browser for tests of the pages that package webui
// writes. It calls a handler directly, keeps cookies, resolves relative links
// and follows redirects.
package webtest

import (
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
)

// Browser is one person's session.
type Browser struct {
	// Header is sent with every request.
	Header  http.Header
	t       testing.TB
	handler http.Handler
	jar     *cookiejar.Jar
}

// New returns a browser with no cookies.
func New(t testing.TB, handler http.Handler) *Browser {
	jar, _ := cookiejar.New(nil) // it never fails
	return &Browser{Header: http.Header{}, t: t, handler: handler, jar: jar}
}

// Page is a reply, after any redirects.
type Page struct {
	Status int
	URL    *url.URL
	Header http.Header
	HTML   string
	b      *Browser
}

// Get opens a path.
func (b *Browser) Get(path string) Page {
	b.t.Helper()
	return Page{URL: &url.URL{Scheme: "http", Host: "onramp.test"}, b: b}.Follow(path)
}

func (b *Browser) send(method string, target *url.URL, contentType string, body io.Reader) Page {
	b.t.Helper()
	for range 5 {
		request := httptest.NewRequestWithContext(b.t.Context(), method, target.RequestURI(), body)
		request.Host = target.Host
		maps.Copy(request.Header, b.Header)
		request.Header.Set("Content-Type", contentType)
		for _, cookie := range b.jar.Cookies(target) {
			request.AddCookie(cookie)
		}
		recorder := httptest.NewRecorder()
		b.handler.ServeHTTP(recorder, request)
		b.jar.SetCookies(target, (&http.Response{Header: recorder.Header()}).Cookies())
		page := Page{recorder.Code, target, recorder.Header(), recorder.Body.String(), b}
		if page.Header.Get("Location") == "" {
			return page
		}
		method, target, body = http.MethodGet, page.resolve(page.Header.Get("Location")), nil
	}
	b.t.Fatalf("%s redirects without end", target)
	return Page{}
}

func (p Page) resolve(href string) *url.URL {
	p.b.t.Helper()
	target, err := p.URL.Parse(href)
	if err != nil {
		p.b.t.Fatal(err)
	}
	return target
}

// Follow opens a link, which may be relative to the page.
func (p Page) Follow(href string) Page {
	p.b.t.Helper()
	return p.b.send(http.MethodGet, p.resolve(href), "", nil)
}

var (
	tags  = regexp.MustCompile(`<[^>]*>`)
	links = regexp.MustCompile(`(?s)<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>`)
)

func words(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(markup, " "))), " ")
}

// Body returns the page without its head.
func (p Page) Body() string {
	if _, body, found := strings.Cut(p.HTML, "</head>"); found {
		return body
	}
	return p.HTML
}

// Text returns what a person reads on the page.
func (p Page) Text() string { return words(p.Body()) }

// Link is a link's words, and where it leads.
type Link struct {
	Words string
	URL   *url.URL
}

// Links returns the page's links, in order.
func (p Page) Links() (all []Link) {
	for _, match := range links.FindAllStringSubmatch(p.Body(), -1) {
		all = append(all, Link{words(match[2]), p.resolve(html.UnescapeString(match[1]))})
	}
	return all
}

// Link returns the last link with these words, which passes over the menu's, or nil.
func (p Page) Link(words string) (target *url.URL) {
	for _, link := range p.Links() {
		if link.Words == words {
			target = link.URL
		}
	}
	return target
}

// Click follows the link with these words.
func (p Page) Click(words string) Page {
	p.b.t.Helper()
	target := p.Link(words)
	if target == nil {
		p.b.t.Fatalf("%s has no link %q:\n%s", p.URL, words, p.Text())
	}
	return p.Follow(target.String())
}

// Shows ends the test unless the page has this status, and each of the phrases.
func (p Page) Shows(status int, phrases ...string) Page {
	p.b.t.Helper()
	text := p.Text()
	for _, phrase := range append(phrases, "") {
		if p.Status != status || !strings.Contains(text, phrase) {
			p.b.t.Fatalf("%s: got %d, want %d and %q:\n%s", p.URL, p.Status, status, phrase, text)
		}
	}
	return p
}

// Lacks fails the test if the page has any of the phrases, even in its markup.
func (p Page) Lacks(phrases ...string) Page {
	p.b.t.Helper()
	body, text := p.Body(), p.Text()
	for _, phrase := range phrases {
		if strings.Contains(body, phrase) || strings.Contains(text, phrase) {
			p.b.t.Errorf("%s has %q:\n%s", p.URL, phrase, text)
		}
	}
	return p
}
