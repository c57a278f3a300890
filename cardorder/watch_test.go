package cardorder_test

import (
	"context"
	"fmt"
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
	grace       = 15 * time.Minute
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
		}{
			"paid":       {payment(), nil, ready, "", "ready"},
			"unverified": {payment(), noPhone, unconfirmed, "", "transactionComplete confirmationRequired"},
			"reverted":   {sandbox.ChainTransaction{Reverted: true}, nil, failed, onramp.ErrPaymentFailed, "failed"},
			"too little": {sandbox.ChainTransaction{Transfers: euros(wallet, "1")}, nil, pending, onramp.ErrPaymentInsufficient, ""},
			"mismatch":   {sandbox.ChainTransaction{}, nil, pending, onramp.ErrPaymentMismatch, ""},
		} {
			s.run(name, func(s shop) {
				o := s.watched(c.tx, c.edit)
				s.refuses(onramp.ErrPaymentPending, "transactionHash", s.confirm(o)) // a quick poll writes nothing
				s.Wait(time.Minute)
				s.finalize(o)
				s.Wait(time.Minute)
				s.is(o, c.status)

				written := s.commits.String()
				s.answers(c.poll, s.confirm(o))
				s.Wait(time.Hour)
				flowtest.Equal(s.T, "nothing more is written", s.commits.String(), written)
				s.history(o, strings.TrimSpace("created updated "+c.events))
			})
		}
	})
}

func TestWatchBacksOffAndEndsAfterADay(t *testing.T) {
	inMemory(t, func(s shop) {
		var asked atomic.Int64
		s = s.onChain(func(uint64, string) (cardorder.Receipt, error) {
			asked.Add(1)
			return cardorder.Receipt{}, onramp.ErrNotFound
		})
		asksAfter := func(wait time.Duration) { // or up to a tenth sooner
			s.T.Helper()
			asked.Store(0)
			s.Wait(wait - wait/10 - time.Millisecond)
			flowtest.Equal(s.T, "questions well before "+wait.String(), asked.Load(), 0)
			s.Wait(wait/10 + time.Millisecond)
			flowtest.Equal(s.T, "questions by "+wait.String(), asked.Load(), 1)
		}
		o, began := s.watched(payment()), s.Clock.Now()
		for _, seconds := range []time.Duration{5, 10, 20, 40, 80, 160, 320, 600, 600} {
			asksAfter(seconds * time.Second)
		}
		s.Wait(began.Add(day - time.Minute).Sub(s.Clock.Now()))
		s.history(o, "created updated")
		asksAfter(10 * time.Minute)
		s.Wait(20 * day)
		flowtest.Equal(s.T, "questions after a day", asked.Load(), 1)
		flowtest.Equal(s.T, "the order", s.get(o), o)
		s.history(o, "created updated watchEnded")
		flowtest.Equal(s.T, "the event names the hash", strings.Contains(s.History(o.ID)[2].Note, o.TransactionHash), true)

		s.answers(onramp.ErrPaymentPending, s.confirm(o)) // a customer who comes back starts another day
		asksAfter(firstReread)
	})
}

func TestOnlyAnswersCountTowardsGivingUp(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.watched(payment())
		s.down(sandbox.ProviderChain, true)
		s.Wait(25 * time.Hour)
		s.Wait(25 * time.Hour)
		s.down(sandbox.ProviderChain, false)
		s.Wait(25 * time.Hour) // the first answer since the outage
		s.finalize(o)
		s.Wait(time.Hour)
		s.history(o, "created updated ready")
	})
}

func TestWorkerLooksUpAHashThatNobodyConfirms(t *testing.T) {
	each(t, func(s shop) {
		o := s.do(s.attach(s.open(), s.mine(payment())))
		s.Wait(grace - time.Millisecond)
		s.is(o, pending)
		s.Wait(time.Millisecond)
		flowtest.Equal(s.T, "a late confirmation", s.do(s.confirm(o)).Status, ready)
		s.books(o.TransactionHash, appliedInFull)
	})
}

func TestEveryUnansweredConfirmIsFollowedUpInSeconds(t *testing.T) {
	inMemory(t, func(s shop) {
		for _, provider := range []sandbox.Provider{sandbox.ProviderChain, sandbox.ProviderCustomers} {
			o := s.do(s.attach(s.open(), s.mine(payment())))
			s.down(provider, true)
			s.answers(onramp.ErrUnavailable, s.confirm(o))
			for range 8 { // until the worker has backed off
				s.Wait(10 * time.Minute)
			}
			s.answers(onramp.ErrUnavailable, s.confirm(o))
			s.down(provider, false)
			s.Wait(firstReread)
			s.is(o, ready)
		}

		o := s.do(s.attach(s.open(), s.mine(payment())))
		ctx, hangUp := context.WithCancel(s.ctx())
		defer hangUp()
		s.answers(onramp.ErrUnavailable, func() (order, error) {
			return s.onChain(func(uint64, string) (cardorder.Receipt, error) {
				hangUp()
				return cardorder.Receipt{}, context.Canceled
			}).CardOrders.ConfirmPayment(ctx, o.ID)
		})
		s.Wait(firstReread)
		s.is(o, ready)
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

func TestWatchOutlivesTheHashsPlaceOnTheOrder(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FREE", share("1"))
		for name, c := range map[string]struct {
			letGo  func(shop, order) []call
			reason cardorder.PaymentReason
		}{
			"cancelled":  {func(s shop, o order) []call { return []call{s.cancel(o)} }, cardorder.PaymentReasonOrderClosed},
			"replaced":   {func(s shop, o order) []call { return []call{s.attach(o, s.mine(sandbox.ChainTransaction{}))} }, cardorder.PaymentReasonUnclaimed},
			"paid twice": {func(s shop, o order) []call { return []call{s.attach(o, s.pay(o)), s.confirm(o)} }, cardorder.PaymentReasonOrderClosed},
			"made free":  {func(s shop, o order) []call { return []call{s.coupon(o, "FREE")} }, cardorder.PaymentReasonOrderClosed},
		} {
			s.run(name, func(s shop) {
				o := s.watched(payment())
				s.do(c.letGo(s, o)...)
				s.finalize(o)
				s.Wait(time.Hour)
				s.books(o.TransactionHash, owed(c.reason, "30.23"))
				p := s.payment(o.TransactionHash)
				flowtest.Equal(s.T, "whose", []string{p.OrderID, p.CustomerID, p.Sender}, []string{o.ID, o.CustomerID, wallet})
				s.paymentHistory(p, "unapplied")
			})
		}
	})
}

func TestUnpaidOrderIsAbandoned(t *testing.T) {
	each(t, func(s shop) {
		for setting, after := range map[time.Duration]time.Duration{0: 30 * day, time.Hour: time.Hour} {
			s := s.with(func(w *wiring) { w.CardOrders.AbandonAfter = setting })
			idle, short, paid := s.open(), s.do(s.attach(s.open(), s.send(wallet, "1"))), s.paid()
			s.Wait(after - time.Millisecond)
			s.is(idle, pending)
			s.Wait(time.Millisecond)
			s.history(idle, "created cancelled")
			s.is(short, cancelled)
			s.books(short.TransactionHash, owed(cardorder.PaymentReasonInsufficient, "1.00"))
			s.is(paid, ready)
		}
	})
}

func TestACustomersOpenWatchesAreBounded(t *testing.T) {
	inMemory(t, func(s shop) {
		var asked atomic.Int64
		s = s.with(func(w *wiring) {
			chain := w.CardOrders.Chain
			w.CardOrders.Chain = chainFunc(func(chainID uint64, hash string) (cardorder.Receipt, error) {
				asked.Add(1)
				return chain.Receipt(context.Background(), chainID, hash)
			})
		})
		slow := s.watched(payment())
		noisy, replaced := s.do(s.create(params{CustomerID: slow.CustomerID})), s.send(wallet, "5")
		s.do(s.attach(noisy, replaced))
		for i := range 100 {
			s.do(s.attach(noisy, fmt.Sprintf("0x%064x", i+1)))
		}
		s.Wait(grace)
		s.books(replaced, owed(cardorder.PaymentReasonInsufficient, "5.00")) // a displaced watch still asks once

		asked.Store(0)
		s.Wait(time.Hour)
		flowtest.Equal(s.T, "hashes that are still asked about", asked.Load(), 10)
		s.finalize(slow)
		s.Wait(time.Hour)
		s.is(slow, ready) // the oldest watch, but its order awaited it
	})
}

func TestManyOrdersShareTheBoundAndAConfirmationWatchesAgain(t *testing.T) {
	inMemory(t, func(s shop) {
		first := s.watched(payment())
		for i := range 10 {
			s.do(s.attach(s.do(s.create(params{CustomerID: first.CustomerID})), fmt.Sprintf("0x%064x", i+1)))
		}
		s.Wait(time.Minute)
		s.history(first, "created updated watchEnded")
		s.answers(onramp.ErrPaymentPending, s.confirm(first))
		s.Wait(time.Minute)
		s.finalize(first)
		s.Wait(time.Minute)
		s.is(first, ready)
	})
}

func TestAbandonmentWaitsForAHashThatMayYetPay(t *testing.T) {
	inMemory(t, func(s shop) {
		slow, lost := s.watched(payment()), s.watched(payment())
		s.Wait(2 * time.Hour)
		s.is(slow, pending)
		s.finalize(slow)
		s.Wait(day)
		s.Wait(time.Hour)
		s.is(slow, ready)
		s.history(lost, "created updated watchEnded cancelled")
	}, func(w *wiring) { w.CardOrders.AbandonAfter = time.Hour })
}
