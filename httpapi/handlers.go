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

// plain serves an action that takes no input.
func plain[T any](act func(context.Context, string) (T, error)) handler {
	return func(c call) (httpx.Reply, error) {
		if err := httpx.NoBody(c.Request); err != nil {
			return httpx.Reply{}, err
		}
		return httpx.OK(act(c.Context(), c.Param("id")))
	}
}

// audited serves an action whose event records the caller and an optional note.
func audited[T any](act func(context.Context, string, onramp.Audit) (T, error)) handler {
	return func(c call) (httpx.Reply, error) {
		body, err := httpx.Body[struct {
			Note string `json:"note"`
		}](c.Request)
		if err != nil {
			return httpx.Reply{}, err
		}
		return httpx.OK(act(c.Context(), c.Param("id"), onramp.Audit{Actor: c.caller.ID, Note: body.Note}))
	}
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
