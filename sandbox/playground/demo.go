package playground

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

const (
	day      = 24 * time.Hour
	demoDays = 30
)

// Demo fills a system that has no events with the 30 days that end now: a few
// hundred purchases, card orders, settlement files, payouts, and the exceptions that
// wait for a person. It reports whether it did. A system that has events is left alone.
//
// It ends with [sandbox.ProviderScanner] down and one customer's KYC
// [sandbox.KYCUnanswered], so that a scan and some cash wait for a provider.
//
// Demo turns the system's clock back, and moves it forward again as it calls the
// services. So call it before the worker runs, and before anything else uses the
// store. The books, settlement files and payouts are left out if the system lacks them.
func Demo(ctx context.Context, system *sandbox.System) (filled bool, err error) {
	if err := checkSystem(system); err != nil {
		return false, err
	}
	events, err := system.Core.Events(ctx, onramp.EventListParams{Paging: onramp.Paging{Limit: 1}})
	if err != nil || len(events.Data) > 0 {
		return false, err
	}
	m := &month{System: system, ctx: ctx, random: rand.New(rand.NewPCG(1, 1)), end: system.Clock.Now()}
	m.planTrade()
	m.planExceptions()
	m.planCardExceptions()
	m.planOutages()
	m.planBooks()
	m.planPayouts()
	if err := m.run(); err != nil {
		return false, fmt.Errorf("the demo stopped part of the way: %w", err)
	}
	return true, nil
}

// DemoSubscriber returns a webhook subscriber to add to a system before [Demo].
// It takes the outcomes of transactions, and refuses those of refunds for good,
// so that the demo has dead webhooks.
func DemoSubscriber() webhook.Subscriber {
	return webhook.Subscriber{
		Name:   "accounting",
		Events: []string{string(onramp.EventTransactionCompleted), string(onramp.EventTransactionFailed), string(onramp.EventTransactionRefundCompleted)},
		Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
			if event.Name == onramp.EventTransactionRefundCompleted {
				return fmt.Errorf("the simulated subscriber cannot book a refund: %w", webhook.ErrPermanent)
			}
			return nil
		}),
	}
}

// month is the demo's plan, and its state while it runs.
type month struct {
	*sandbox.System
	ctx    context.Context
	random *rand.Rand
	end    time.Time
	steps  []step
	// err is the first error. The step that met it is the last to run.
	err error

	regulars []string
	// messages numbers the tills' references.
	messages int
	// cash is what the tills have taken, for the networks' files.
	cash []retail.Deposit
}

type step struct {
	ago time.Duration
	do  func()
}

// at plans a step for some time before the end.
func (m *month) at(ago time.Duration, do func()) {
	if ago > 0 {
		m.steps = append(m.steps, step{ago, do})
	}
}

func (m *month) run() error {
	slices.SortStableFunc(m.steps, func(a, b step) int { return cmp.Compare(b.ago, a.ago) })
	behind := m.steps[0].ago
	m.Clock.Advance(-behind)
	defer func() { m.Clock.Advance(behind) }() // after an error too
	for _, step := range append(m.steps, step{0, func() {}}) {
		m.Clock.Advance(behind - step.ago)
		behind = step.ago
		step.do()
		if m.work(); m.err != nil {
			break
		}
	}
	return m.err
}

func (m *month) work() { m.check(m.Core.RunDue(m.ctx)) }

func (m *month) check(err error) { m.err = cmp.Or(m.err, err) }

// did keeps the error of a call whose result is not needed.
func (m *month) did(_ any, err error) { m.check(err) }

func by(role httpapi.Role, note string) onramp.Audit {
	return onramp.Audit{Actor: string(role) + "-2", Note: note}
}
