package cardorder_test

import (
	"context"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// restored returns a shop whose library has forgotten what happens in do, as
// after a backup is restored. The issuer and the chain remember.
func (s shop) restored(do func(), customize ...func(*wiring)) shop {
	s.T.Helper()
	backup := memory.New()
	for _, kind := range kernel.Kinds() {
		for _, record := range flowtest.Must(s.Store.List(s.ctx(), store.Query{Kind: kind.Name, Limit: 1000}))(s.T) {
			s.ok(backup.Commit(s.ctx(), []store.Write{{Record: record}}))
		}
	}
	do()
	return s.with(append(customize, func(w *wiring) { w.Core.Store = backup })...)
}

func TestRefundAfterARestoreFindsTheCard(t *testing.T) {
	inMemory(t, func(s shop) {
		for name, end := range map[string]func(shop, order) call{"refund": shop.refund, "wide cancel": shop.cancel} {
			s.run(name, func(s shop) {
				o := s.paid(noPhone, issuing(sandbox.Refuse))
				s = s.restored(func() {
					s.Edit(o.CustomerID, func(c *person) { c.PhoneVerified = true })
					s.do(s.verify(o))
					s.answers(onramp.ErrCardRefused, s.card(o, pin()))
					s.Edit(o.CustomerID, issuing(sandbox.Succeed))
					s.do(s.card(o, pin()))
				}, wideCancel)
				s.answers(onramp.ErrInvalidTransition, end(s, o))
				s.is(o, created)
				s.books(o.TransactionHash, appliedInFull)
			})
		}
	})
}

func TestReturnAfterARestoreFindsTheCard(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.do(s.attach(s.open(), s.mine(payment())))
		s = s.restored(func() { s.do(s.confirm(o), s.card(o, pin())) })
		s.do(s.cancel(o))
		s.Wait(grace)
		p := s.payment(o.TransactionHash)

		s.down(sandbox.ProviderIssuer, true)
		s.refuses(onramp.ErrUnavailable, "", s.giveBack(p, false))
		s.down(sandbox.ProviderIssuer, false)
		s.answers(onramp.ErrOverrideRequired, s.giveBack(p, false))
		s.history(o, "created updated cancelled contradicted")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), []string{p.ID})
		s.returnsOnlyOverridden(p)
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), nil)
	})
}

func TestPaymentWhoseOrderHasACardBuysNoOther(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.do(s.attach(s.open(), s.mine(payment())))
		s = s.restored(func() { s.do(s.confirm(o), s.card(o, pin())) })
		s.do(s.cancel(o))
		s.Wait(grace)
		p, next := s.payment(o.TransactionHash), s.open()
		s.answers(onramp.ErrOverrideRequired, s.giveBack(p, false)) // which finds the card

		s.allows(p, "return freeze")
		s.answers(onramp.ErrTransactionHashUsed, s.apply(p, next))
		s.answers(onramp.ErrTransactionHashUsed, s.confirm(s.do(s.attach(next, p.TransactionHash))))
		s.Wait(grace)
		s.is(next, pending)
		flowtest.Equal(s.T, "the payment's order", s.payment(p.TransactionHash).OrderID, o.ID)
	})
}

func TestRefundWaitsForTheIssuer(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.paid()
		s.down(sandbox.ProviderIssuer, true)
		s.refuses(onramp.ErrUnavailable, "", s.refund(o))
	})
}

func TestRefusalThatTheWorkerFindsFreesTheNextAttempt(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.paid(issuing(sandbox.Refuse))
		s.answers(onramp.ErrUnavailable, s.through(func(_ request, usual func() (result, error)) (result, error) {
			_, _ = usual()
			return result{}, context.DeadlineExceeded
		}).card(o, pin()))
		s.Wait(firstReread)
		s.Edit(o.CustomerID, issuing(sandbox.Succeed))
		flowtest.Equal(s.T, "the corrected attempt", s.do(s.card(o, pin())).Status, created)
	})
}

func TestOnePaymentMakesOneCardAcrossARestore(t *testing.T) {
	inMemory(t, func(s shop) {
		for name, refusals := range map[string]int{"at the first attempt": 0, "after a refusal": 1} {
			s.run(name, func(s shop) {
				id, hash := s.Customer(hasWallet), s.send(wallet, "30.23")
				buy := func(s shop) order {
					o := s.do(s.create(params{CustomerID: id}))
					s.do(s.attach(o, hash), s.confirm(o))
					for range refusals {
						s.Edit(id, issuing(sandbox.Refuse))
						s.answers(onramp.ErrCardRefused, s.card(o, pin()))
						s.Edit(id, issuing(sandbox.Succeed))
					}
					return s.do(s.card(o, pin()))
				}
				var lost order
				again := buy(s.restored(func() { lost = buy(s) }))
				flowtest.Equal(s.T, "the card", again.Card.ID, lost.Card.ID)
				flowtest.Equal(s.T, "cards", s.cards(again), 1)
			})
		}
	})
}

func TestPaymentOfALostOrderIsNotReturnedBesideItsCard(t *testing.T) {
	inMemory(t, func(s shop) {
		id, hash := s.Customer(hasWallet), s.send(wallet, "30.23")
		var lost order
		s = s.restored(func() {
			lost = s.do(s.create(params{CustomerID: id}))
			lost = s.do(s.attach(lost, hash), s.confirm(lost), s.card(lost, pin()))
		}, scanning)
		s.Wait(grace)
		p := s.payment(hash)
		s.answers(onramp.ErrOverrideRequired, s.giveBack(p, false))
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), []string{p.ID})

		o := s.do(s.create(params{CustomerID: id}))
		flowtest.Equal(s.T, "the new order's card", s.do(s.apply(p, o), s.card(o, pin())).Card.ID, lost.Card.ID)
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), nil)
	})
}
