package cardorder_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// quiet is when "no such card" is believed: the provider's deadline and a minute.
const quiet = 80 * time.Second

func TestWorkerFindsACardWhoseAnswerWasLost(t *testing.T) {
	each(t, func(s shop) {
		for name, spoil := range map[string]func(hangUp func()) (result, error){
			"time-out":        func(func()) (result, error) { return result{}, context.DeadlineExceeded },
			"panic":           func(func()) (result, error) { panic("bug") },
			"no outcome":      func(func()) (result, error) { return result{}, nil },
			"no id":           func(func()) (result, error) { return result{Outcome: cardorder.Issued}, nil },
			"refusal, failed": func(func()) (result, error) { return result{Outcome: cardorder.Refused}, onramp.ErrCardRefused },
			"caller hangs up": func(hangUp func()) (result, error) { hangUp(); return result{}, context.Canceled },
		} {
			s.run(name, func(s shop) {
				o := s.paid()
				ctx, hangUp := context.WithCancel(s.ctx())
				defer hangUp()
				_, err := s.through(func(_ request, usual func() (result, error)) (result, error) {
					_, _ = usual()
					return spoil(hangUp)
				}).CardOrders.CreateCard(ctx, o.ID, cardorder.CreateCardParams{PIN: pin()})
				_ = flowtest.Refused(s.T, err, onramp.ErrUnavailable)
				flowtest.Equal(s.T, "passes for a refusal", errors.Is(err, onramp.ErrCardRefused), false)
				s.refuses(onramp.ErrInProgress, "", s.card(o, pin()))
				s.Wait(firstReread)
				s.history(o, "created updated ready cardCreated")
				flowtest.Equal(s.T, "cards", s.cards(o), 1)
			})
		}
	})
}

func TestIssuerThatHangsIsLeftAtTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shop{flowtest.New(t, flowtest.Memory(t)), new(tape), new(tape)}
		o, release, began := s.paid(), make(chan struct{}), time.Now()
		s.answers(onramp.ErrUnavailable, s.through(func(_ request, usual func() (result, error)) (result, error) {
			<-release
			return usual()
		}).card(o, pin()))
		flowtest.Equal(t, "wait", time.Since(began), 20*time.Second)
		close(release)
		synctest.Wait()
		s.Wait(time.Minute)
		s.is(o, created)
	})
}

func TestAttemptIsClearedOnlyOnceNoCardCanCome(t *testing.T) {
	each(t, func(s shop) {
		o := s.inDoubt(sandbox.StayPending)
		s.Wait(quiet - time.Millisecond)
		s.refuses(onramp.ErrInProgress, "", s.refund(o))
		s.down(sandbox.ProviderIssuer, true)
		s.Wait(2 * day)
		s.refuses(onramp.ErrInProgress, "", s.refund(o))
		s.down(sandbox.ProviderIssuer, false)
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "the order", s.get(o), o)

		s.Edit(o.CustomerID, issuing(sandbox.Succeed))
		s.do(s.card(o, pin()))
		flowtest.Equal(s.T, "cards", s.cards(o), 1)
	})
}

// giveUp makes an attempt that the worker clears, and returns a function that
// lets its request land after all.
func (s shop) giveUp(o order) (land func() (cardID string)) {
	s.T.Helper()
	s.answers(onramp.ErrUnavailable, s.through(func(_ request, usual func() (result, error)) (result, error) {
		land = func() string { return flowtest.Must(usual())(s.T).CardID }
		return result{}, context.DeadlineExceeded
	}).card(o, pin()))
	s.Wait(quiet)
	return land
}

func TestRequestThatLandsAfterItWasGivenUp(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid()
		late := s.giveUp(o)()
		flowtest.Equal(s.T, "the next attempt's card", s.do(s.card(o, pin())).Card.ID, late)
		flowtest.Equal(s.T, "cards", s.cards(o), 1)

		o = s.paid()
		late = s.giveUp(o)()
		s.down(sandbox.ProviderIssuer, true)
		s.refuses(onramp.ErrUnavailable, "", s.refund(o))
		s.down(sandbox.ProviderIssuer, false)
		s.answers(onramp.ErrInvalidTransition, s.refund(o))
		flowtest.Equal(s.T, "the card in place of a refund", s.get(o).Card.ID, late)

		o = s.paid()
		s.giveUp(o)
		flowtest.Equal(s.T, "owed if it never lands", s.do(s.refund(o)).RefundDue.String(), "30.23")
	})
}

func TestRefundAsksAgainAfterAnotherAttempt(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid()
		s.giveUp(o)
		beforeCommit := &flowtest.Interrupted{Store: s.Store, At: 2, Do: func() { s.giveUp(o)() }}
		s.answers(onramp.ErrInvalidTransition, s.with(beforeCommit.Wire).refund(o))
		s.is(o, created)
	})
}

// In each case the caller stalls with its request, and the order moves on meanwhile.
func TestLateAnswers(t *testing.T) {
	each(t, func(s shop) {
		stalled := func(o order, meanwhile func(), answer result) call {
			return s.through(func(request, func() (result, error)) (result, error) {
				s.Wait(quiet)
				meanwhile()
				return answer, nil
			}).card(o, pin())
		}
		issued, refusal := result{Outcome: cardorder.Issued, CardID: "card_late"}, result{Outcome: cardorder.Refused}

		o := s.paid()
		flowtest.Equal(s.T, "a card after the attempt was cleared", s.do(stalled(o, func() {}, issued)).Card.ID, "card_late")

		o = s.paid()
		s.answers("", stalled(o, func() { s.answers("", s.card(o, pin())) }, result{}))
		s.history(o, "created updated ready cardCreated")

		o = s.paid(issuing(sandbox.Refuse))
		s.answers(onramp.ErrCardRefused, stalled(o, func() {
			s.answers(onramp.ErrCardRefused, s.card(o, pin()))
			s.Edit(o.CustomerID, issuing(sandbox.TimeOut))
			s.answers(onramp.ErrUnavailable, s.card(o, pin()))
		}, refusal))
		s.refuses(onramp.ErrInProgress, "", s.refund(o)) // the old key's refusal says nothing of the new one
		s.Wait(time.Minute)
		s.is(o, created)

		refunded, carded := s.paid(), s.paid()
		s.answers(onramp.ErrInvalidTransition, stalled(refunded, func() { s.answers("", s.refund(refunded)) }, issued))
		s.answers("", stalled(carded, func() { s.answers("", s.card(carded, pin())) }, issued))
		s.history(refunded, "created updated ready cancelled contradicted")
		s.history(carded, "created updated ready cardCreated contradicted")
		refunded, carded = s.get(refunded), s.get(carded)
		flowtest.Equal(s.T, "the refunded order's card", refunded.Card.ID, "card_late")
		flowtest.Equal(s.T, "the second card", carded.Contradiction, "the issuer made a second card, card_late")
		flowtest.Equal(s.T, "what a customer sees", carded.CustomerView().Contradiction, "")
		s.returnsOnlyOverridden(s.payment(refunded.TransactionHash))

		o = s.paid()
		s.answers("", stalled(o, func() { s.answers("", s.card(o, pin())) }, refusal))
		s.history(o, "created updated ready cardCreated contradicted")

		o = s.paid(issuing(sandbox.Refuse))
		s.answers("", stalled(o, func() { s.answers(onramp.ErrCardRefused, s.card(o, pin())) }, issued))
		s.history(o, "created updated ready cardCreated contradicted")
	})
}

func TestStalledCallerSendsNothingAfterItsDeadline(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid()
		slowCommit := &flowtest.Interrupted{Store: s.Store, At: 4, Do: func() { s.Clock.Advance(quiet) }}
		s.answers(onramp.ErrUnavailable, s.with(slowCommit.Wire).card(o, pin()))
		s.Wait(time.Minute)
		s.do(s.refund(o))
		flowtest.Equal(s.T, "cards", s.cards(o), 0)
	})
}

func TestWorkThatAFastClockPlannedIsNotPutOff(t *testing.T) {
	inMemory(t, func(s shop) {
		doubted, watched := s.paid(issuing(sandbox.StayPending)), s.open()
		ahead := s.with(scanning, func(w *wiring) { w.Core.Clock = sandbox.NewClock(s.Clock.Now().Add(day)) })
		ahead.answers(onramp.ErrUnavailable, ahead.card(doubted, pin()))
		ahead.do(ahead.attach(watched, s.pay(watched)))
		ahead.Wait(0)

		s = s.with(scanning)
		unclaimed := s.send(wallet, "1")
		for range 4 {
			s.Wait(10 * time.Minute)
		}
		s.do(s.refund(doubted))
		s.is(watched, ready)
		s.books(unclaimed, owed(cardorder.PaymentReasonUnclaimed, "1.00"))
	})
}
