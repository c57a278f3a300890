package httpapi

import (
	"context"
	"net/http"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/retail/barcode"
)

// show answers with a resource, as the caller may see it.
func show[T any](find func(call) (T, error)) handler {
	return func(c call) (httpx.Reply, error) {
		resource, err := find(c)
		return httpx.OK(Redact(c.caller.Role, resource), err)
	}
}

// list answers with a page of resources, as the caller may see them.
func list[T any](find func(call) (onramp.Page[T], error)) handler {
	return func(c call) (httpx.Reply, error) {
		page, err := find(c)
		for i, resource := range page.Data {
			page.Data[i] = Redact(c.caller.Role, resource)
		}
		return httpx.OK(page, err)
	}
}

// byID answers with the resource that the path names, on a route that no customer has.
func byID[T any](get func(context.Context, string) (T, error)) handler {
	return show(func(c call) (T, error) { return get(c.Context(), c.Param("id")) })
}

// report answers with what a service has only one of.
func report[T any](get func(context.Context) (T, error)) handler {
	return func(c call) (httpx.Reply, error) {
		if err := httpx.NoQuery(c.Request); err != nil {
			return httpx.Reply{}, err
		}
		return httpx.OK(get(c.Context()))
	}
}

// taking serves an action whose input is a body of type B.
func taking[B, T any](act func(call, B) (T, error)) handler {
	return show(func(c call) (resource T, err error) {
		body, err := httpx.Body[B](c.Request)
		if err != nil {
			return resource, err
		}
		return act(c, body)
	})
}

// plain serves an action that takes no input.
func plain[T any](act func(context.Context, string) (T, error)) handler {
	return taking(func(c call, _ struct{}) (T, error) { return act(c.Context(), c.Param("id")) })
}

// noteBody is the input of an action whose event records why it was taken.
type noteBody struct {
	Note string `json:"note"`
}

func (b noteBody) audit(c call) onramp.Audit { return onramp.Audit{Actor: c.caller.ID, Note: b.Note} }

// overrideBody is the input of an action that a safety check may refuse.
type overrideBody struct {
	noteBody
	Override bool `json:"override"`
}

func (b overrideBody) audit(c call) onramp.Audit {
	audit := b.noteBody.audit(c)
	audit.Override = b.Override
	return audit
}

// audited serves an action that takes an optional note.
func audited[T any](act func(context.Context, string, onramp.Audit) (T, error)) handler {
	return taking(func(c call, body noteBody) (T, error) { return act(c.Context(), c.Param("id"), body.audit(c)) })
}

// overridable serves an action that takes an optional note and override.
func overridable[T any](act func(context.Context, string, onramp.Audit) (T, error)) handler {
	return taking(func(c call, body overrideBody) (T, error) { return act(c.Context(), c.Param("id"), body.audit(c)) })
}

func drawPNG(find func(call) (string, error)) handler { return draw(find, barcode.PNG, "image/png") }

func drawSVG(find func(call) (string, error)) handler {
	return draw(find, barcode.SVG, "image/svg+xml")
}

// draw answers with the barcode of a resource's code.
func draw(find func(call) (string, error), render func(string, barcode.Options) ([]byte, error), contentType string) handler {
	return func(c call) (httpx.Reply, error) {
		code, err := find(c)
		if err != nil {
			return httpx.Reply{}, err
		}
		image, err := render(code, barcode.Options{})
		return httpx.Reply{Status: http.StatusOK, ContentType: contentType, Body: image}, err
	}
}
