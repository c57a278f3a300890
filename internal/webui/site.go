package webui

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"log/slog"
	"net/http"
	"net/url"
	"path"
	"strings"
)

//go:embed templates/*.html
var templateFiles embed.FS

//go:embed style.css
var stylesheet string

// Site writes pages, and guards the requests for them.
type Site struct {
	name      string
	log       *slog.Logger
	templates *template.Template
	policy    string
	origins   *http.CrossOriginProtection
}

// NewSite returns a site with this name. The logger may be nil.
func NewSite(name string, log *slog.Logger) (*Site, error) {
	templates, err := template.ParseFS(templateFiles, "templates/*.html")
	// The style is in the page, so that a page is one request that nothing caches.
	hash := sha256.Sum256([]byte(stylesheet))
	return &Site{
		name: name, log: cmp.Or(log, slog.Default()), templates: templates, origins: http.NewCrossOriginProtection(),
		policy: "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) +
			"'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
	}, err
}

// Handler returns a handler that sets the security headers, refuses changes
// that another site sends, and passes on the rest with the name of the page
// asked for. The root's name is empty. Any prefix must have been stripped.
func (s *Site) Handler(serve func(w http.ResponseWriter, r *http.Request, page string)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", s.policy)
		header.Set("Cache-Control", "no-store")
		header.Set("X-Frame-Options", "DENY")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")

		page := strings.TrimPrefix(r.URL.EscapedPath(), "/")
		switch target := canonical(r, page); {
		case r.Method != http.MethodGet && r.Method != http.MethodHead && r.Method != http.MethodPost:
			header.Set("Allow", "GET, HEAD, POST")
			s.Refuse(w, r, Frame{}, Problem{http.StatusMethodNotAllowed, "That request is not supported", "Use the links and forms on the pages."})
		case s.origins.Check(r) != nil:
			s.Refuse(w, r, Frame{}, Problem{http.StatusForbidden, "That form came from another site",
				"Nothing was changed. Open the page here, and submit the form again."})
		case target != "":
			Redirect(w, target)
		case r.Method == http.MethodPost:
			serve(w, r, page)
		default:
			// FormValue would read even a GET's multipart body, of any size, onto the disk.
			bodiless := *r
			bodiless.Body = http.NoBody
			serve(w, &bodiless, page)
		}
	})
}

// canonical returns where to send a request whose slash would break relative
// links: the root without one, or a page with one. Otherwise it returns "".
func canonical(r *http.Request, page string) string {
	query := ""
	if r.URL.RawQuery != "" {
		query = "?" + r.URL.RawQuery
	}
	if name, found := strings.CutSuffix(page, "/"); found && name != "" && !strings.Contains(name, "/") {
		return "../" + name + query
	}
	whole, err := url.ParseRequestURI(r.RequestURI)
	if err == nil && r.URL.Path == "" && whole.Path != "" && !strings.HasSuffix(whole.Path, "/") {
		return "./" + path.Base(whole.EscapedPath()) + "/" + query
	}
	return ""
}

// Redirect sends the browser to a relative link. [http.Redirect] would resolve
// the link against a path that has lost its prefix.
func Redirect(w http.ResponseWriter, href string) {
	w.Header().Set("Location", href)
	w.WriteHeader(http.StatusSeeOther)
}

// Write sends a page.
func (s *Site) Write(w http.ResponseWriter, r *http.Request, status int, frame Frame, page Page) {
	frame.Name = s.name
	page.Notices = append(takeFlash(w, r), page.Notices...)
	var body bytes.Buffer
	err := s.templates.ExecuteTemplate(&body, "page", struct {
		Frame
		Page
		Current, Home string
		Style         template.CSS
	}{frame, page, cmp.Or(page.Section, page.Parent.Href), home(r), template.CSS(stylesheet)})
	if err != nil {
		s.log.ErrorContext(r.Context(), "a page could not be written", "site", s.name, "error", err)
		http.Error(w, "The page could not be written.", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // the browser has gone
}

// home links to the root, also from a mistyped address that is further down.
func home(r *http.Request) string {
	return cmp.Or(strings.Repeat("../", strings.Count(strings.TrimPrefix(r.URL.EscapedPath(), "/"), "/")), "./")
}

// Refuse sends a page that says what went wrong, and what to do.
func (s *Site) Refuse(w http.ResponseWriter, r *http.Request, frame Frame, err error, remedies ...Link) {
	problem := s.Explain(r, err)
	if home(r) != "./" {
		frame.Menu, frame.Search = nil, false // their links would miss
	}
	s.Write(w, r, problem.Status, frame, Page{
		Title: problem.Title, Lead: problem.Text, Layout: Narrow, Actions: append(remedies, Link{Label: "Go to the start", Href: home(r)}),
	})
}

// ReadForm parses a posted form of at most limit bytes, in memory.
func ReadForm(w http.ResponseWriter, r *http.Request, limit int64) error {
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	err := r.ParseForm()
	if err == nil {
		err = r.ParseMultipartForm(limit)
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return Problem{http.StatusRequestEntityTooLarge, "That is too much to send", "Nothing was changed. Go back, and send less."}
	}
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return Problem{http.StatusBadRequest, "That request could not be read", "Nothing was changed. Go back, and try again."}
	}
	return nil
}
