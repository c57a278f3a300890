package cardorder_test

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

const (
	day         = 24 * time.Hour
	watchEnded  = "no longer watched"
	firstReread = 5 * time.Second
)

// watched returns an order whose customer was told that the transaction is pending.
func (s shop) watched(tx sandbox.ChainTransaction, edits ...func(*person)) order {
	s.T.Helper()
	tx.Pending = true
	o := s.do(s.attach(s.open(edits...), s.mine(tx)))
	s.answers(onramp.ErrPaymentPending, s.confirm(o))
	return o
}

func (s shop) finalize(o order) {
	s.T.Helper()
	s.ok(s.World.SetFinal(s.ctx(), o.TransactionHash, true))
}

func payment() sandbox.ChainTransaction {
	return sandbox.ChainTransaction{Transfers: euros(wallet, "30.23")}
}

func TestWorkerSettlesAndAClientMayPoll(t *testing.T) {
	each(t, func(s shop) {
		for name, c := range map[string]struct {
			tx     sandbox.ChainTransaction
			edit   func(*person)
			status cardorder.Status
			poll   onramp.ErrorCode
			events string
			warns  bool
		}{
			"paid":       {payment(), nil, ready, "", "ready", false},
			"unverified": {payment(), noPhone, unconfirmed, "", "transactionComplete confirmationRequired", false},
			"reverted":   {sandbox.ChainTransaction{Reverted: true}, nil, failed, onramp.ErrPaymentFailed, "failed", false},
			"too little": {sandbox.ChainTransaction{Transfers: euros(wallet, "1")}, nil, pending, onramp.ErrPaymentInsufficient, "", true},
			"mismatch":   {sandbox.ChainTransaction{}, nil, pending, onramp.ErrPaymentMismatch, "", true},
		} {
			s.run(name, func(s shop) {
				o := s.watched(c.tx, c.edit)
				s.Wait(time.Minute)
				s.refuses(onramp.ErrPaymentPending, "transactionHash", s.confirm(o))
				s.finalize(o)
				s.Wait(time.Minute)
				s.is(o, c.status)

				written := s.commits.String()
				s.answers(c.poll, s.confirm(o))
				s.Wait(time.Hour)
				flowtest.Equal(s.T, "nothing more is written", s.commits.String(), written)
				flowtest.Equal(s.T, "warned", strings.Contains(s.log.String(), watchEnded+`" id=`+o.ID), c.warns)
				s.history(o, strings.TrimSpace("created updated "+c.events))
			})
		}
	})
}

func TestWatchBacksOffAndEndsAfterADay(t *testing.T) {
	each(t, func(s shop) {
		var asked atomic.Int64
		s = s.onChain(func(uint64, string) (cardorder.Receipt, error) {
			asked.Add(1)
			return cardorder.Receipt{}, onramp.ErrNotFound
		})
		asksAfter := func(wait time.Duration) {
			s.T.Helper()
			asked.Store(0)
			s.Wait(wait - time.Millisecond)
			flowtest.Equal(s.T, "questions before "+wait.String(), asked.Load(), 0)
			s.Wait(time.Millisecond)
			flowtest.Equal(s.T, "questions at "+wait.String(), asked.Load(), 1)
		}
		o := s.watched(payment())
		for _, seconds := range []time.Duration{5, 10, 20, 40, 80, 160, 320, 600, 600} {
			asksAfter(seconds * time.Second)
		}
		s.Wait(o.CreatedAt.Add(day - time.Minute).Sub(s.Clock.Now()))
		asksAfter(time.Minute)
		s.Wait(60 * day)
		flowtest.Equal(s.T, "questions after a day", asked.Load(), 1)
		flowtest.Equal(s.T, "the order", s.get(o), o)
		flowtest.Equal(s.T, "warnings", strings.Count(s.log.String(), watchEnded), 1)

		s.answers(onramp.ErrPaymentPending, s.confirm(o)) // a customer who comes back starts another day
		asksAfter(firstReread)
	})
}

func TestWatchOutlastsAnOutage(t *testing.T) {
	each(t, func(s shop) {
		for _, provider := range []sandbox.Provider{sandbox.ProviderChain, sandbox.ProviderCustomers} {
			o := s.watched(payment())
			s.finalize(o)
			s.down(provider, true)
			s.Wait(time.Hour)
			s.is(o, pending)
			s.down(provider, false)
			s.with().Wait(time.Minute) // as after a restart
			s.is(o, ready)
		}
	})
}

func TestWatchFollowsASpedUpTransaction(t *testing.T) {
	each(t, func(s shop) {
		o, unasked := s.watched(payment()), s.open()
		faster := s.mine(payment())
		s.do(s.attach(o, faster), s.attach(unasked, s.pay(unasked)))
		s.Wait(firstReread)
		flowtest.Equal(s.T, "paid by", s.do(s.confirm(o)).TransactionHash, faster)
		s.history(o, "created updated updated ready")
		s.is(unasked, pending)
	})
}

func TestCancelEndsTheWatch(t *testing.T) {
	each(t, func(s shop) {
		o := s.do(s.cancel(s.watched(payment())))
		s.finalize(o)
		s.Wait(time.Hour)
		flowtest.Equal(s.T, "the order", s.get(o), o)
	})
}

func TestOrderWithNoHashIsAbandoned(t *testing.T) {
	each(t, func(s shop) {
		for setting, after := range map[time.Duration]time.Duration{0: 30 * day, time.Hour: time.Hour} {
			s := s.with(func(w *wiring) { w.CardOrders.AbandonAfter = setting })
			idle, hashed, paid := s.open(), s.do(s.attach(s.open(), s.mine(payment()))), s.paid()
			s.Wait(after - time.Millisecond)
			s.is(idle, pending)
			s.Wait(time.Millisecond)
			s.history(idle, "created cancelled")
			s.is(hashed, pending)
			s.is(paid, ready)

			s.do(s.attach(s.open(hasWallet), hashed.TransactionHash)) // the sender takes it away
			s.Wait(0)
			s.is(hashed, cancelled)
		}
	})
}
