package world

import (
	"context"
	"maps"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/webhook"
)

// Subscribers returns the name of each subscriber, and the prefix of the events
// that it takes.
func (r Rules) Subscribers() map[string]string {
	if !r.Webhooks {
		return nil
	}
	return map[string]string{"everything": "", "ledger": "transaction."}
}

func (p providers) subscribe(core *onramp.Core) error {
	var config webhook.Config
	for _, name := range slices.Sorted(maps.Keys(p.Rules.Subscribers())) {
		config.Subscribers = append(config.Subscribers, webhook.Subscriber{
			Name: name, Events: []string{p.Rules.Subscribers()[name] + "*"}, Handler: p.listener(name),
		})
	}
	_, err := webhook.New(core, config)
	return err
}

func (p providers) listener(name string) webhook.Func {
	return func(ctx context.Context, event onramp.Event) error {
		_, err := serve(ctx, p, name, event.ID, func(Trip) (bool, error) {
			p.Books.Enter(Entry{Heard: &Hearing{Subscriber: name, EventID: event.ID}})
			return true, nil
		})
		return err
	}
}
