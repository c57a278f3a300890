package webhook

import (
	"context"
	"errors"
	"net/http"
	"reflect"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// ErrPermanent is for a function to return or wrap when trying again cannot
// help. The delivery is dead at once, as it is when an endpoint answers 410.
var ErrPermanent = errors.New("refused for good")

// Handler takes a subscriber's events. It is an [Endpoint], a [Func] or the
// result of [Typed].
type Handler interface {
	receiver(*http.Client) (receiver, []error)
}

// receiver is a Handler that is ready for use.
type receiver struct {
	receive Func
	// resource, if set, is the only type that receive can decode.
	resource onramp.ResourceType
}

// Func is a [Handler] in the host's own process. It is called concurrently, and
// may get an event more than once. An error, a panic or outlasting the core's
// ProviderTimeout is a failed attempt. The error's text is stored and logged.
type Func func(ctx context.Context, event onramp.Event) error

func (f Func) receiver(*http.Client) (receiver, []error) { //nolint:unparam // Handler sets the signature
	return receiver{receive: f}, nil
}

// Typed returns a [Func] that also gets the event's resource, such as a
// cashin.CashIn. It never gets an event about another type of resource, and [New]
// refuses a pattern such as "deposit.*" that asks for one.
func Typed[T onramp.Resource](handle func(ctx context.Context, event onramp.Event, resource T) error) Handler {
	return typed[T](handle)
}

type typed[T onramp.Resource] func(context.Context, onramp.Event, T) error

func (handle typed[T]) receiver(*http.Client) (receiver, []error) {
	if reflect.TypeFor[T]().Kind() != reflect.Struct {
		return receiver{}, []error{check.Invalid("Handler", "must be a function that takes its resource by value")}
	}
	var zero T
	r := receiver{resource: zero.ResourceType(), receive: func(ctx context.Context, event onramp.Event) error {
		resource, err := onramp.EventData[T](event)
		if err != nil {
			return err
		}
		return handle(ctx, event, resource)
	}}
	for _, name := range onramp.EventNames() {
		if name.ResourceType() == r.resource {
			return r, nil
		}
	}
	return r, []error{check.Invalid("Handler", "takes a type of resource that no event carries")}
}
