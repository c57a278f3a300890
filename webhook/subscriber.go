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
	receiver
	name     string
	view     onramp.View
	patterns []pattern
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
	s := &subscriber{name: config.Name, view: config.View}
	faults := []error{
		checkName("Name", config.Name),
		check.That(s.view == onramp.DeveloperView || s.view == onramp.CustomerView, "View", "must be DeveloperView or CustomerView"),
		check.That(config.Handler != nil, "Handler", "is required"),
	}
	if config.Handler != nil {
		var handlerFaults []error
		s.receiver, handlerFaults = config.Handler.receiver(client)
		faults = append(faults, handlerFaults...)
	}
	for i, text := range config.Events {
		p := newPattern(text)
		s.patterns = append(s.patterns, p)
		faults = append(faults, s.checkPattern(fmt.Sprintf("Events[%d]", i), p))
	}
	return s, faults
}

func checkName(param, name string) error {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
	return check.That(name != "" && len(name) <= 64 && strings.Trim(name, allowed) == "",
		param, "must be 1 to 64 ASCII letters, digits, hyphens and underscores")
}

// checkPattern refuses what would otherwise fail in silence, or only at the
// first event.
func (s *subscriber) checkPattern(param string, p pattern) error {
	matched := slices.DeleteFunc(onramp.EventNames(), func(name onramp.EventName) bool { return !p.matches(name) })
	if i := slices.IndexFunc(matched, func(name onramp.EventName) bool { return !s.takes(name) }); i >= 0 {
		return check.Invalid(param, "matches %s, but the handler takes only events about a %s", matched[i], s.resource)
	}
	return cmp.Or(
		check.That(len(matched) > 0, param, "matches no event"),
		check.That(slices.ContainsFunc(matched, s.sees), param, "matches only events that are kept from customers"),
	)
}

func (s *subscriber) sees(name onramp.EventName) bool {
	return s.view == onramp.DeveloperView || !name.DeveloperOnly()
}

func (s *subscriber) wants(name onramp.EventName) bool {
	asked := len(s.patterns) == 0 || slices.ContainsFunc(s.patterns, func(p pattern) bool { return p.matches(name) })
	return asked && s.takes(name) && s.sees(name)
}
