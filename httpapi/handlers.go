package httpapi

import (
	"cmp"
	"context"
	"net/http"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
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
		body, err := bodyOf[B](c)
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

// auditBody is the input that every staff action takes.
type auditBody struct {
	Note     string `json:"note"`
	Override *bool  `json:"override"`
}

func (b auditBody) audit(c call) onramp.Audit {
	return onramp.Audit{Actor: c.caller.ID, Note: b.Note, Override: b.Override != nil && *b.Override}
}

func (b auditBody) hasOverride() bool { return b.Override != nil }

// bodyOf decodes a request's body, and refuses an override that the action or the caller does not have.
func bodyOf[B any](c call) (B, error) {
	body, err := httpx.Body[B](c.Request)
	if audited, ok := any(body).(interface{ hasOverride() bool }); ok && err == nil && audited.hasOverride() {
		err = cmp.Or(
			check.That(c.action.Override, "override", "is unknown: this action takes none"),
			check.That(c.caller.Role != RoleCustomer, "override", "is for staff"))
	}
	return body, err
}

// audited serves a staff action that takes no input of its own.
func audited[T any](act func(context.Context, string, onramp.Audit) (T, error)) handler {
	return taking(func(c call, body auditBody) (T, error) { return act(c.Context(), c.Param("id"), body.audit(c)) })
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
