package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

// story is one customer's day, told as it happens.
type story struct {
	*sandbox.System
	out        io.Writer
	customerID string
	lastEvent  string
}

func (s *story) title(text string) { fmt.Fprintf(s.out, "\n%s\n\n", text) }

func (s *story) say(format string, args ...any) { fmt.Fprintf(s.out, "   "+format+"\n", args...) }

// events prints the events that have been committed since it was last called.
func (s *story) events(ctx context.Context) error {
	page, err := s.Core.Events(ctx, onramp.EventListParams{})
	if err != nil {
		return err
	}
	for _, event := range slices.Backward(page.Data) {
		if event.ID > s.lastEvent {
			s.lastEvent = event.ID
			s.say("    event  %s", event.Name)
		}
	}
	return nil
}

func usdcWallet() onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_customer"}}
}
