package webhook

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/null"
)

// Subscriber is one receiver of events.
type Subscriber struct {
	// Name identifies the subscriber in the store, in logs and in metrics, so it
	// must stay the same across restarts. It is 1 to 64 ASCII letters, digits,
	// hyphens and underscores.
	Name string
	// Events are event names in which * stands for any text, as in "deposit.*"
	// or "*.expired". With none, the subscriber gets all that its handler takes.
	Events []string
	// View is the developer's by default. In the customer's, events carry no
	// trace of a review, and those that are developer-only are not sent.
	View onramp.View
	// Handler is an [Endpoint], a [Func] or the result of [Typed].
	Handler Handler
}

// subscriber is a Subscriber that has been checked.
type subscriber struct {
	interest
	receive  Func
	callName string // for write.Invoke
}

// interest says which events a subscriber gets. It is stored in the roster.
type interest struct {
	Name     string      `json:"name"`
	View     onramp.View `json:"view,omitempty"`
	Patterns []pattern   `json:"patterns,omitempty"`
	// Resource, if set, is the only type that the handler can decode.
	Resource onramp.ResourceType `json:"resource,omitempty"`
}

func newSubscribers(configs []Subscriber, client *http.Client) ([]*subscriber, error) {
	var subscribers []*subscriber
	var errs []error
	for i, config := range configs {
		taken := slices.ContainsFunc(configs[:i], func(other Subscriber) bool { return other.Name == config.Name })
		s, faults := newSubscriber(config, client)
		for _, fault := range append(faults, check.That(!taken, "Name", "is that of an earlier subscriber")) {
			errs = append(errs, check.Under(fmt.Sprintf("Subscribers[%d]", i), fault))
		}
		subscribers = append(subscribers, s)
	}
	return subscribers, errors.Join(errs...)
}

func newSubscriber(config Subscriber, client *http.Client) (*subscriber, []error) {
	s := &subscriber{interest: interest{Name: config.Name, View: config.View}, callName: "subscriber " + config.Name}
	faults := []error{
		checkName("Name", config.Name),
		check.That(s.View == onramp.DeveloperView || s.View == onramp.CustomerView, "View", "must be DeveloperView or CustomerView"),
		check.Provider("Handler", config.Handler),
	}
	if !null.Is(config.Handler) {
		r, handlerFaults := config.Handler.receiver(client)
		s.receive, s.Resource, faults = r.receive, r.resource, append(faults, handlerFaults...)
	}
	for i, text := range config.Events {
		p := newPattern(text)
		s.Patterns = append(s.Patterns, p)
		faults = append(faults, s.checkPattern(fmt.Sprintf("Events[%d]", i), p))
	}
	return s, faults
}

func checkName(param, name string) error {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
	return check.That(name != "" && len(name) <= 64 && strings.Trim(name, allowed) == "",
		param, "must be 1 to 64 ASCII letters, digits, hyphens and underscores")
}

// checkPattern refuses what would otherwise fail in silence.
func (in interest) checkPattern(param string, p pattern) error {
	matched := slices.DeleteFunc(onramp.EventNames(), func(name onramp.EventName) bool { return !p.matches(name) })
	taken := slices.DeleteFunc(slices.Clone(matched), func(name onramp.EventName) bool { return !in.takes(name) })
	if len(matched) > 0 && len(taken) == 0 {
		return check.Invalid(param, "matches %s, but the handler takes only events about a %s", matched[0], in.Resource)
	}
	return cmp.Or(
		check.That(len(taken) > 0, param, "matches no event"),
		check.That(slices.ContainsFunc(taken, in.sees), param, "matches only events that are kept from customers"),
	)
}

func (in interest) takes(name onramp.EventName) bool {
	return in.Resource == "" || in.Resource == name.ResourceType()
}

func (in interest) sees(name onramp.EventName) bool {
	return in.View == onramp.DeveloperView || !name.DeveloperOnly()
}

func (in interest) wants(name onramp.EventName) bool {
	asked := len(in.Patterns) == 0 || slices.ContainsFunc(in.Patterns, func(p pattern) bool { return p.matches(name) })
	return asked && in.takes(name) && in.sees(name)
}

func (in interest) equal(other interest) bool {
	return in.Name == other.Name && in.View == other.View && in.Resource == other.Resource && slices.Equal(in.Patterns, other.Patterns)
}
