// Package issuertest checks a host's [cardorder.Issuer] against its contract, in
// one call. An issuer that breaks the contract can make two cards for one payment,
// or a card for an order that was refunded.
//
//	func TestIssuer(t *testing.T) {
//		issuertest.Run(t, issuertest.Config{Issuer: issuer, Accepted: good, Refused: bad, Cards: count})
//	}
//
// Run it against your card processor's test environment, never its live one.
package issuertest

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

// Config describes the issuer under test. Every field is required.
type Config struct {
	Issuer cardorder.Issuer
	// Accepted returns a request for which the issuer makes a card, and Refused one
	// that it refuses. The suite sets Key and OrderID.
	Accepted, Refused func() cardorder.CardRequest
	// Cards counts all the cards that the issuer has really made, by its own books.
	// Nobody else may make cards while the suite runs.
	Cards func(ctx context.Context) (int, error)
}

// Run checks each rule of the [cardorder.Issuer] contract in a subtest of its own.
// It makes about twenty cards.
func Run(t *testing.T, config Config) {
	t.Helper()
	if config.Issuer == nil || config.Accepted == nil || config.Refused == nil || config.Cards == nil {
		t.Fatal("issuertest: every field of Config is required")
	}
	for _, r := range rules() {
		t.Run(r.name, func(t *testing.T) {
			if err := r.verify(t.Context(), config); err != nil {
				t.Error(err)
			}
		})
	}
}

// rule is one part of the contract. Its check returns how many cards it should have made.
type rule struct {
	name  string
	check func(context.Context, Config) (cards int, err error)
}

func rules() []rule {
	return []rule{
		{"a card is found by its key", foundByKey},
		{"a repeated request gets the same card", repeated},
		{"concurrent requests make one card", concurrent},
		{"a known key is answered before the request is validated", knownKeyFirst},
		{"a refusal is final", refusalIsFinal},
		{"each key has its own outcome", separateKeys},
		{"a call that is cut short is no refusal", cutShort},
	}
}

func (r rule) verify(ctx context.Context, c Config) error {
	before, err := c.Cards(ctx)
	if err != nil {
		return fmt.Errorf("counting the cards: %w", err)
	}
	want, err := r.check(ctx, c)
	if err != nil {
		return err
	}
	after, err := c.Cards(ctx)
	if err != nil {
		return fmt.Errorf("counting the cards: %w", err)
	}
	if after-before != want {
		return fmt.Errorf("the issuer made %d cards, want %d", after-before, want)
	}
	return nil
}

// withNewKey gives a request a key and an order's id of the library's form and length.
func withNewKey(request cardorder.CardRequest) cardorder.CardRequest {
	request.Key, request.OrderID = "pay_"+rand.Text()[:25]+".1", "co_"+rand.Text()
	return request
}

// issue makes a request, and checks its outcome.
func (c Config) issue(ctx context.Context, request cardorder.CardRequest, want cardorder.Outcome) (cardorder.CardResult, error) {
	result, err := c.Issuer.IssueCard(ctx, request)
	switch {
	case err != nil:
		return result, fmt.Errorf("IssueCard: %w", err)
	case result.Outcome != want:
		return result, fmt.Errorf("IssueCard answered %+v, want the outcome %q", result, want)
	case want == cardorder.Issued && result.CardID == "":
		return result, errors.New("IssueCard made a card, but gave no CardID")
	}
	return result, nil
}

// replays checks that both methods answer a request's key with its first outcome.
func (c Config) replays(ctx context.Context, request cardorder.CardRequest, first cardorder.CardResult) error {
	found, findErr := c.Issuer.FindCard(ctx, request.Key)
	again, issueErr := c.Issuer.IssueCard(ctx, request)
	return errors.Join(sameAs(first, "FindCard", found, findErr), sameAs(first, "IssueCard", again, issueErr))
}

func sameAs(first cardorder.CardResult, method string, got cardorder.CardResult, err error) error {
	switch {
	case err != nil:
		return fmt.Errorf("%s of a known key: %w", method, err)
	case got.Outcome != first.Outcome || got.CardID != first.CardID:
		return fmt.Errorf("%s of a known key answered %+v, but its first outcome was %+v", method, got, first)
	}
	return nil
}

func foundByKey(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Accepted())
	if result, err := c.Issuer.FindCard(ctx, request.Key); !errors.Is(err, onramp.ErrNotFound) {
		return 0, errors.Join(fmt.Errorf("FindCard of an unused key answered %+v, want onramp.ErrNotFound", result), err)
	}
	first, err := c.issue(ctx, request, cardorder.Issued) // the look-up must not have used the key up
	if err != nil {
		return 0, err
	}
	found, err := c.Issuer.FindCard(ctx, request.Key)
	return 1, sameAs(first, "FindCard", found, err)
}

func repeated(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Accepted())
	first, err := c.issue(ctx, request, cardorder.Issued)
	if err != nil {
		return 0, err
	}
	forAnotherOrder := request // as after a backup is restored
	forAnotherOrder.OrderID = withNewKey(request).OrderID
	return 1, cmp.Or(c.replays(ctx, request, first), c.replays(ctx, forAnotherOrder, first))
}

// concurrent lets any call but the last fail, since an error only says "unknown".
func concurrent(ctx context.Context, c Config) (int, error) {
	const rounds, callers = 10, 8
	for range rounds {
		request, start := withNewKey(c.Accepted()), make(chan struct{})
		var results [callers]cardorder.CardResult
		var errs [callers]error
		var wg sync.WaitGroup
		for i := range callers {
			wg.Go(func() {
				<-start
				results[i], errs[i] = c.Issuer.IssueCard(ctx, request)
			})
		}
		close(start)
		wg.Wait()
		last, err := c.issue(ctx, request, cardorder.Issued)
		for i, result := range results {
			if errs[i] == nil {
				err = cmp.Or(err, sameAs(last, "a concurrent IssueCard", result, nil))
			}
		}
		if err != nil {
			return 0, err
		}
	}
	return rounds, nil
}

func knownKeyFirst(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Accepted())
	first, err := c.issue(ctx, request, cardorder.Issued)
	if err != nil {
		return 0, err
	}
	invalid := c.Refused()
	invalid.Key, invalid.OrderID = request.Key, request.OrderID
	return 1, c.replays(ctx, invalid, first)
}

func refusalIsFinal(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Refused())
	first, err := c.issue(ctx, request, cardorder.Refused)
	if err != nil {
		return 0, err
	}
	corrected := c.Accepted()
	corrected.Key, corrected.OrderID = request.Key, request.OrderID
	return 0, c.replays(ctx, corrected, first)
}

// separateKeys is an order's second attempt, whose key differs only in its last character.
func separateKeys(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Refused())
	if _, err := c.issue(ctx, request, cardorder.Refused); err != nil {
		return 0, err
	}
	second := c.Accepted()
	second.Key, second.OrderID = strings.TrimSuffix(request.Key, "1")+"2", request.OrderID
	_, err := c.issue(ctx, second, cardorder.Issued)
	return 1, err
}

// cutShort allows a refusal only if the key then stays refused.
func cutShort(ctx context.Context, c Config) (int, error) {
	request := withNewKey(c.Accepted())
	ended, cancel := context.WithCancel(ctx)
	cancel()
	if first, err := c.Issuer.IssueCard(ended, request); err == nil && first.Outcome == cardorder.Refused {
		return 0, c.replays(ctx, request, first)
	}
	first, err := c.issue(ctx, request, cardorder.Issued)
	if err != nil {
		return 0, err
	}
	if found, err := c.Issuer.FindCard(ended, request.Key); errors.Is(err, onramp.ErrNotFound) || err == nil && found.CardID != first.CardID {
		return 0, errors.New("FindCard denied a card because its context had ended, and a refund would follow")
	}
	return 1, nil
}
