package webui

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
)

// flashCookie carries the outcome of a form to the page that follows it, which
// keeps that page's address fit to share. With no Path, a browser files the
// cookie under the site's own prefix.
const flashCookie = "onramp_outcome"

// Announce redirects to a page, which shows the notice once. Its tone is Good by default.
func Announce(w http.ResponseWriter, r *http.Request, href string, notice Notice) {
	if notice.Title != "" {
		value := url.Values{"tone": {string(notice.Tone)}, "title": {notice.Title}, "text": {notice.Text}, "label": {notice.Link.Label}, "href": {notice.Link.Href}}
		setFlash(w, r, value.Encode(), 30)
	}
	Redirect(w, href)
}

// takeFlash returns what Announce left, and clears it.
func takeFlash(w http.ResponseWriter, r *http.Request) []Notice {
	cookie, err := r.Cookie(flashCookie)
	if err != nil || r.Method != http.MethodGet {
		return nil
	}
	setFlash(w, r, "", -1)
	value, _ := url.ParseQuery(cookie.Value) // what cannot be read is left out
	if strings.TrimSpace(value.Get("title")) == "" {
		return nil
	}
	notice := Notice{Tone: cmp.Or(Tone(value.Get("tone")), Good), Title: value.Get("title"), Text: value.Get("text")}
	if href := value.Get("href"); href != "" {
		notice.Link = Link{Label: value.Get("label"), Href: "./" + href} // whoever set the cookie, the link stays on this site
	}
	return []Notice{notice}
}

func setFlash(w http.ResponseWriter, r *http.Request, value string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: flashCookie, Value: value, MaxAge: seconds, HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode,
	})
}
