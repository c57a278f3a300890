package kernel

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// A quoted URL may hold spaces, as the query of one that a host put together by hand does.
var urls = regexp.MustCompile(`"[a-zA-Z][a-zA-Z0-9+.-]*://(?:[^"\\]|\\.)*"|[a-zA-Z][a-zA-Z0-9+.-]*://[^\s"]*`)

// CutURLs cuts every URL in a text down to its host, since a path, a query or a
// user name may hold a key or a customer's name.
func CutURLs(text string) string {
	if !strings.Contains(text, "://") {
		return text
	}
	return urls.ReplaceAllStringFunc(text, func(match string) string {
		if unquoted, quoted := strings.CutPrefix(match, `"`); quoted {
			return `"` + hostOf(strings.TrimSuffix(unquoted, `"`)) + `"`
		}
		return hostOf(match)
	})
}

// hostOf does not parse, because a URL is often in an error for being malformed.
func hostOf(address string) string {
	_, rest, ok := strings.Cut(address, "://")
	if !ok {
		return "…"
	}
	authority := rest[:strings.IndexAny(rest+"/", "/?# ")]
	host := authority[strings.LastIndex(authority, "@")+1:]
	if _, port, ok := strings.Cut(host[strings.LastIndex(host, "]")+1:], ":"); ok && strings.Trim(port, "0123456789:,.;)") != "" {
		return "…" // a password with a slash in it, and not a port
	}
	return host
}

// WithoutURLs returns an error that matches what err matches, with every URL in its
// text cut down to its host.
func WithoutURLs(err error) error {
	if err == nil {
		return nil
	}
	whole := err.Error()
	text := whole
	if request, ok := errors.AsType[*url.Error](err); ok && request != nil { // its URL may lack a scheme
		text = strings.ReplaceAll(text, strconv.Quote(request.URL), strconv.Quote(hostOf(request.URL)))
	}
	if text = CutURLs(text); text == whole {
		return err
	}
	return reworded{text, err}
}

type reworded struct {
	text  string
	cause error
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }

// SafeLogger returns a logger that cuts every URL in a line down to its host.
func SafeLogger(log *slog.Logger) *slog.Logger { return slog.New(safeHandler{log.Handler()}) }

type safeHandler struct{ slog.Handler }

func (h safeHandler) Handle(ctx context.Context, line slog.Record) error {
	safe := slog.NewRecord(line.Time, line.Level, CutURLs(line.Message), line.PC)
	line.Attrs(func(attr slog.Attr) bool {
		safe.AddAttrs(safeAttr(attr))
		return true
	})
	return h.Handler.Handle(ctx, safe)
}

func (h safeHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	safe := make([]slog.Attr, len(attrs))
	for i, attr := range attrs {
		safe[i] = safeAttr(attr)
	}
	return safeHandler{h.Handler.WithAttrs(safe)}
}

func (h safeHandler) WithGroup(name string) slog.Handler {
	return safeHandler{h.Handler.WithGroup(name)}
}

func safeAttr(attr slog.Attr) slog.Attr {
	switch value := attr.Value.Resolve().Any().(type) {
	case string:
		return slog.String(attr.Key, CutURLs(value))
	case error:
		return slog.Any(attr.Key, WithoutURLs(value))
	}
	return attr
}
